import { z } from "zod";
import type { Constants } from "../../kernel/constants.js";
import { Rational } from "../../numbers/rational.js";
import type { Span } from "../../spec/diagnostic.js";
import type { SpecDocument } from "../../spec/document.js";
import type { Field } from "../../spec/field.js";
import { dictionary, list, mapping, openDocument, pair, scalar } from "../../spec/shape.js";
import { counted } from "../../spec/suggest.js";
import type { Context, Spec } from "../app.js";
import { commonSchema, readCommon, readSeed } from "../common.js";
import { LIMITS, type Pool, type Tranche } from "./pool.js";
import { readAssets } from "./read-assets.js";
import { readCurves, readTimes } from "./read-curves.js";
import { numberIn, within } from "./tables.js";

/** Those that give a fixed-point value on every clock. */
const GENERATOR_NAMES = ["compact-box-muller", "box-muller", "wallace"] as const;
const MONEY_FORMATS = ["integer", "single", "double", "single-double"] as const;
export type MoneyFormat = (typeof MONEY_FORMATS)[number];

const USUAL_PATHS = 100_000;
const MOST_SPREAD = 10;
/** Keeps every discount factor, and every product with one, well inside doubles. */
const MOST_DISCOUNT_EXPONENT = 100;

export interface CdoSpec extends Spec {
  readonly kind: "cdo";
  readonly seed: bigint;
  readonly paths: number;
  readonly pool: Pool;
  /** A year, compounded continuously. */
  readonly rate: number;
  /** Absent for as many as fit. */
  readonly cores?: number;
  readonly coresSpan: Span;
  readonly generator: (typeof GENERATOR_NAMES)[number];
  readonly money: MoneyFormat;
}

const numbers = (example: string) => list(scalar(example), example);
const oneOrMore = (example: string) => z.union([scalar(example), numbers(example)], { error: example });

const CURVE = "safe: [0.01, 0.02], or safe: { hazard: 0.01 }";
const ASSET = "{ notional: 1e6, recovery: 0.4, curve: safe, loadings: [0.5] }";
const curveSchema = z.union([numbers(CURVE), mapping({ hazard: scalar("hazard: 0.01") }, CURVE)], { error: CURVE });
const assetSchema = mapping(
  {
    name: scalar("name: Acme").optional(),
    notional: scalar("notional: 1e6"),
    recovery: scalar("recovery: 0.4"),
    curve: scalar("curve: safe"),
    loadings: oneOrMore("loadings: [0.5, 0.2]"),
  },
  ASSET,
);

export const cdoSchema = mapping({
  ...commonSchema.shape,
  seed: scalar("seed: 1").optional(),
  paths: scalar("paths: 100000").optional(),
  times: numbers("times: [1, 2, 3]"),
  curves: z.union([scalar("curves: curves.csv"), dictionary(curveSchema, CURVE)], {
    error: `curves: { ${CURVE} }, or a CSV file`,
  }),
  assets: z.union([scalar("assets: pool.csv"), list(assetSchema, ASSET)], {
    error: `assets: [${ASSET}], or a CSV file`,
  }),
  tranches: list(pair("[0.03, 0.07]"), "tranches: [[0, 0.03], [0.03, 0.07]]"),
  spreads: oneOrMore("spreads: [0.05, 0.01]").optional(),
  rate: scalar("rate: 0.03").optional(),
  cores: scalar("cores: 4").optional(),
  generator: z.enum(GENERATOR_NAMES).optional(),
  money: z.enum(MONEY_FORMATS).optional(),
});

function readTranches(root: Field<z.output<typeof cdoSchema>>, constants: Constants): Tranche[] {
  const [field, spreadsField, { problems }] = [root.get("tranches"), root.get("spreads"), root];
  const items = field.items();
  if (items.length > LIMITS.tranches)
    field.error(`there are ${items.length} tranches`, `give at most ${LIMITS.tranches}`);
  const spreads = (spreadsField.text ? items.map(() => spreadsField) : spreadsField.items()).map((item) =>
    within(
      numberIn(item, constants),
      "a spread",
      0,
      MOST_SPREAD,
      problems,
      "write 500 basis points as 0.05",
    )?.toNumber(),
  );
  if (spreads.length > 0 && spreads.length !== items.length)
    spreadsField.error(
      `${counted(spreads.length, "spread")} cannot serve ${counted(items.length, "tranche")}`,
      "give one for each, or one number for all",
    );
  return items.flatMap((item, at) => {
    const [attachment, detachment] = item
      .items()
      .map((end) =>
        within(
          numberIn(end, constants),
          "an end of a tranche",
          0,
          1,
          problems,
          "give a fraction of the pool's notional: 3% is 0.03",
        ),
      );
    if (!attachment || !detachment) return [];
    if (attachment.compare(detachment) >= 0)
      item.error("a tranche must detach above where it attaches", "for example, [0.03, 0.07]");
    return { attachment, detachment, spread: spreads[at] };
  });
}

export function readCdoSpec(document: SpecDocument, context: Context): CdoSpec {
  const root = openDocument(document, cdoSchema);
  const { problems } = root;
  const { name, constants, target } = readCommon(root, context);
  const timesYears = readTimes(root.get("times"), constants);
  const curves = readCurves(root.get("curves"), timesYears, constants, context);
  const assets = readAssets(root.get("assets"), [...curves.keys()], constants, context);
  if (assets.length > 0 && assets.every(({ recovery }) => recovery.compare(Rational.ONE) === 0))
    problems.warning(root.get("assets").keySpan, "every asset recovers in full, so the pool can lose nothing", {
      help: "`recovery` is the share that a default leaves",
    });
  const pool = { timesYears, curves: [...curves.values()], assets, tranches: readTranches(root, constants) };
  const paths = constants.integer(root.get("paths"), 2, LIMITS.paths) ?? USUAL_PATHS;
  const mostRate = Math.min(1, MOST_DISCOUNT_EXPONENT / (timesYears.at(-1) ?? 1));
  const rate = within(
    numberIn(root.get("rate"), constants),
    "`rate`",
    -mostRate,
    mostRate,
    problems,
    "write 3% as 0.03",
  );
  const settings = {
    seed: readSeed(root.get("seed"), constants),
    rate: rate?.toNumber() ?? 0,
    cores: constants.integer(root.get("cores"), 1, Math.min(LIMITS.cores, paths)),
    coresSpan: root.get("cores").span,
    generator: root.get("generator").choice ?? GENERATOR_NAMES[0],
    money: root.get("money").choice ?? MONEY_FORMATS[0],
  };
  constants.warnOfUnused();
  return problems.settle<CdoSpec>(
    target && { kind: "cdo", name, target, paths, pool, ...settings, warnings: problems.warnings },
  );
}
