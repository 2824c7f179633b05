import { z } from "zod";
import type { Constants } from "../../kernel/constants.js";
import { GENERATORS } from "../../random/catalogue.js";
import type { Request } from "../../random/choice.js";
import type { GeneratorKind, Setting, Settings } from "../../random/generator.js";
import { MOST_LANES } from "../../random/lanes.js";
import { SEQUENCES } from "../../random/sequences/kinds.js";
import type { Span } from "../../spec/diagnostic.js";
import type { SpecDocument } from "../../spec/document.js";
import type { Field } from "../../spec/field.js";
import { mapping, openDocument, scalar } from "../../spec/shape.js";
import type { Context, Spec } from "../app.js";
import { commonSchema, readCommon, readSeed } from "../common.js";

export interface RandomSpec extends Spec {
  readonly kind: "random";
  readonly seed: bigint;
  readonly generator:
    | { readonly kind: GeneratorKind; readonly settings: Settings; readonly lanes: number }
    | { readonly request: Request };
  /** Of `generator`. */
  readonly span: Span;
}

/** So that `auto` never gives, unasked, a generator that repeats within seconds. */
const USUAL_PERIOD_LOG2 = 64;

const NAMED = [...GENERATORS, ...SEQUENCES];
const generatorSchema = z.enum(["auto", ...NAMED.map(({ name }) => name)]);
const baseShape = { ...commonSchema.shape, generator: generatorSchema, seed: scalar("seed: 1").optional() };

const needsSchema = mapping(
  {
    distribution: z.enum(["uniform", "gaussian"]).optional(),
    bitsPerClock: scalar("bitsPerClock: 64").optional(),
    samplesPerClock: scalar("samplesPerClock: 2").optional(),
    streams: scalar("streams: 8").optional(),
    period: scalar("period: 2^128").optional(),
    tailReach: scalar("tailReach: 8").optional(),
    accuracy: scalar("accuracy: 1e-3").optional(),
    nonLinear: z.enum(["true", "false"]).optional(),
  },
  "needs: { bitsPerClock: 64, streams: 8 }",
).optional();

const autoSchema = mapping({ ...baseShape, needs: needsSchema });

const settingSchema = (key: string, setting: Setting) =>
  (setting.type === "choice"
    ? z.enum(setting.choices)
    : scalar(`${key}: ${setting.usual ?? setting.least}`)
  ).optional();

/** The keys depend on the generator. */
const randomSchemaOf = (kind: GeneratorKind | undefined) =>
  kind
    ? mapping({
        ...Object.fromEntries(Object.entries(kind.settings).map(([key, each]) => [key, settingSchema(key, each)])),
        ...baseShape,
        lanes: scalar("lanes: 4").optional(),
      })
    : autoSchema;

export const schemasByGenerator = () => ({
  auto: autoSchema,
  ...Object.fromEntries(NAMED.map((kind) => [kind.name, randomSchemaOf(kind)])),
});

export function readRandomSpec(document: SpecDocument, context: Context): RandomSpec {
  const named = openDocument({ ...document, diagnostics: [] }, z.looseObject({ generator: generatorSchema }));
  const word = named.problems.settle(named.get("generator").choice);
  const kind = NAMED.find(({ name }) => name === word);
  const root = openDocument(document, randomSchemaOf(kind)) as Field<z.output<typeof autoSchema>>;
  const { name, constants, target } = readCommon(root, context);
  const generator = kind
    ? {
        kind,
        settings: readSettings(root, kind, constants),
        lanes: constants.integer(root.child("lanes"), 1, MOST_LANES) ?? 1,
      }
    : { request: readRequest(root.get("needs"), constants) };
  const seed = readSeed(root.get("seed"), constants);
  if (kind && "lanes" in generator && SEQUENCES.includes(kind)) refuseRandomKeys(root, kind, generator.lanes ?? 1);
  constants.warnOfUnused();
  const { warnings } = root.problems;
  return root.problems.settle<RandomSpec>(
    target && { kind: "random", name, target, seed, generator, span: root.get("generator").span, warnings },
  );
}

function refuseRandomKeys(root: Field<unknown>, { name, settings }: GeneratorKind, lanes: number): void {
  if (root.child("seed").isPresent) {
    const help = "start" in settings ? "give its first state as `start`" : "remove `seed`";
    root.child("seed").error(`${name} is a fixed sequence, and takes no \`seed\``, help);
  }
  if (lanes > 1) {
    const help = "parallel" in settings ? "write `parallel`, for consecutive points in each beat" : "remove `lanes`";
    root.child("lanes").error(`${name} is a fixed sequence, so its \`lanes\` would be identical`, help);
  }
}

function readNumber(field: Field<unknown>, constants: Constants, least: number, most: number): number | undefined {
  const value = constants.number(field.text)?.toNumber();
  if (value === undefined || (value >= least && value <= most)) return value;
  return field.error(`${field.title} must lie from ${least} to ${most}, not ${value}`);
}

/** A period such as 2^19937 - 1 is too large for a constant. */
function readPeriodLog2(field: Field<unknown>, constants: Constants): number | undefined {
  const power = /^2\s*(?:\^|\*\*)\s*(\d{1,9})(?:\s*-\s*1)?$/.exec(field.text?.value ?? "");
  if (power) return Number(power[1]);
  const period = readNumber(field, constants, 1, 2 ** 1000);
  return period && Math.log2(period);
}

function readSettings(root: Field<unknown>, { settings }: GeneratorKind, constants: Constants): Settings {
  const read = (field: Field, setting: Setting) => {
    if (setting.type === "choice") return field.text?.value;
    if (setting.type === "integer") return constants.integer(field, setting.least, setting.most);
    return readNumber(field, constants, setting.least, setting.most);
  };
  return Object.fromEntries(
    Object.entries(settings).map(([key, each]) => [key, read(root.child(key), each) ?? each.usual]),
  );
}

function readRequest(needs: Field<z.output<typeof needsSchema>>, constants: Constants): Request {
  const keysOf = {
    gaussian: ["tailReach", "accuracy", "samplesPerClock"],
    uniform: ["bitsPerClock", "nonLinear"],
  } as const;
  const implied = keysOf.gaussian.some((key) => needs.get(key).isPresent) ? "gaussian" : "uniform";
  const distribution =
    needs.get("distribution").choice === "gaussian"
      ? "gaussian"
      : needs.get("distribution").isPresent
        ? "uniform"
        : implied;
  for (const key of keysOf[distribution === "uniform" ? "gaussian" : "uniform"]) {
    if (needs.get(key).isPresent)
      needs.get(key).error(`\`${key}\` is no need of a ${distribution} source`, "remove it");
  }
  return {
    distribution,
    bitsPerClock: constants.integer(needs.get("bitsPerClock"), 1, 2 ** 16),
    samplesPerClock: constants.integer(needs.get("samplesPerClock"), 1, MOST_LANES),
    streams: constants.integer(needs.get("streams"), 1, 2 ** 16),
    periodLog2: readPeriodLog2(needs.get("period"), constants) ?? USUAL_PERIOD_LOG2,
    tailReach: readNumber(needs.get("tailReach"), constants, 1, 40),
    accuracy: readNumber(needs.get("accuracy"), constants, 1e-12, 1),
    isNonLinear: needs.get("nonLinear").choice === "true",
  };
}
