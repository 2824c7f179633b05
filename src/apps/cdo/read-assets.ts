import type { Constants } from "../../kernel/constants.js";
import { Rational } from "../../numbers/rational.js";
import type { Span } from "../../spec/diagnostic.js";
import type { Field } from "../../spec/field.js";
import { folded, nearMiss } from "../../spec/headers.js";
import { itemsOf } from "../../spec/notation.js";
import { counted, listWords, suggest } from "../../spec/suggest.js";
import type { Context } from "../app.js";
import { type Asset, LIMITS, type Placed } from "./pool.js";
import { HeadedTable, numberIn, within } from "./tables.js";

const [LEAST_NOTIONAL, MOST_NOTIONAL] = [1e-9, 1e18];
/** So that loadings such as 0.7071068 and 0.7071068 count as wholly systemic. */
const VARIANCE_TOLERANCE = 1e-6;
const COLUMNS = ["notional", "recovery", "curve"];

interface GivenAsset {
  readonly name?: string;
  readonly notional: Placed<Rational>;
  readonly recovery: Placed<Rational>;
  readonly curve: Placed<string>;
  readonly loadings: readonly Placed<Rational>[];
  span(): Span;
}

function inlineAsset(asset: Field<unknown>, constants: Constants): GivenAsset {
  const [curve, loadings] = [asset.child("curve"), asset.child<string[]>("loadings")];
  return {
    name: asset.child("name").text?.value,
    notional: numberIn(asset.child("notional"), constants),
    recovery: numberIn(asset.child("recovery"), constants),
    curve: { value: curve.text?.value, span: () => curve.span },
    loadings: (loadings.text ? [loadings] : loadings.items()).map((item) => numberIn(item, constants)),
    span: () => loadings.span,
  };
}

/** Each column whose name starts with `loading` gives factors, in order or by its number. A cell may hold several, with spaces between. */
function tabledAssets(field: Field<unknown>, context: Context): GivenAsset[] {
  const table = HeadedTable.named(field, COLUMNS, context);
  if (!table) return [];
  const { sheet, header, rows } = table;
  const names = header.cells.map((name) => folded(name));
  const loadingColumns = [...names.keys()].filter((at) => names[at].startsWith("loading"));
  const factorOf = (at: number) => Number(/^loadings?(\d+)$/.exec(names[at])?.[1]);
  if (loadingColumns.every((at) => factorOf(at) >= 0)) loadingColumns.sort((a, b) => factorOf(a) - factorOf(b));
  const missing = [
    ...COLUMNS.filter((name) => !names.includes(name)),
    ...(loadingColumns.length > 0 ? [] : ["loadings"]),
  ];
  if (missing.length > 0) {
    const help = "for example, name,notional,recovery,curve,loading1,loading2";
    field.problems.error(sheet.spanOf(header), `there is no column ${listWords(missing, "or")}`, { help });
    return [];
  }
  for (const [at, name] of names.entries()) {
    const span = sheet.spanOf(header, at);
    if (COLUMNS.includes(name) && names.indexOf(name) < at)
      field.problems.error(span, `there are two columns \`${name}\``, { help: "rename one" });
    if ([...COLUMNS, "name", ""].includes(name) || loadingColumns.includes(at)) continue;
    const severity = nearMiss("loading", [name.replace(/\d+$/, "")]) ? "error" : "warning";
    field.problems[severity](span, `the column \`${header.cells[at]}\` is not read`, {
      help: "if it is a factor, start its name with `loading`",
    });
  }
  const [notional, recovery, curve] = COLUMNS.map((name) => names.indexOf(name));
  table.learnNotation([notional, recovery, ...loadingColumns]);
  return rows.map((row) => ({
    name: row.cells[names.indexOf("name")],
    notional: table.number(row, notional),
    recovery: table.number(row, recovery),
    curve: { value: row.cells[curve], span: () => sheet.spanOf(row, curve) },
    loadings: loadingColumns.flatMap((at) =>
      (row.cells[at] === "" ? [""] : itemsOf(row.cells[at])).map((text) => table.number(row, at, text)),
    ),
    span: () => sheet.spanOf(row),
  }));
}

export function readAssets(
  field: Field<unknown>,
  curveNames: readonly string[],
  constants: Constants,
  context: Context,
): Asset[] {
  const { problems } = field;
  const given = field.text
    ? tabledAssets(field, context)
    : (field as Field<unknown[]>).items().map((item) => inlineAsset(item, constants));
  if (given.length > LIMITS.assets) {
    field.error(`there are ${given.length} assets`, `give at most ${LIMITS.assets}`);
    return [];
  }
  const factors = Math.max(0, ...given.map(({ loadings }) => loadings.length));
  if (factors > LIMITS.factors) field.error(`there are ${factors} factors`, `give at most ${LIMITS.factors}`);
  const short = given.find(({ loadings }) => loadings.length > 0 && loadings.length < factors);
  if (short) {
    const message = `this asset has ${counted(short.loadings.length, "loading")} and another has ${factors}; loadings left out are taken as 0`;
    problems.warning(short.span(), message, { help: "write the zeros out" });
  }
  const curveAt = new Map(curveNames.map((name, at) => [name, at]));
  const used = [...new Set(given.flatMap(({ curve }) => curve.value ?? []))].filter((name) => !curveAt.has(name));
  for (const name of used) {
    const alike = curveNames.filter((known) => known.toLowerCase() === name.toLowerCase());
    if (alike.length === 1) curveAt.set(name, curveNames.indexOf(alike[0]));
  }
  return given.map((asset) => {
    const { value: curve } = asset.curve;
    if (curve !== undefined && curveAt.size > 0 && !curveAt.has(curve))
      problems.error(asset.curve.span(), `there is no curve \`${curve}\``, { help: suggest(curve, curveNames) });
    const loadings = asset.loadings.map(({ value }) => value?.toNumber() ?? 0);
    const variance = loadings.reduce((sum, loading) => sum + loading ** 2, 0);
    if (variance > 1 + VARIANCE_TOLERANCE) {
      const message = `the squares of the loadings${asset.name ? ` of \`${asset.name}\`` : ""} sum to ${Number(variance.toPrecision(7))}, which is above 1`;
      problems.error(asset.span(), message, {
        help: `divide them by ${Math.ceil(1e4 * Math.sqrt(variance)) / 1e4} or more`,
      });
    }
    return {
      notional: within(asset.notional, "a notional", LEAST_NOTIONAL, MOST_NOTIONAL, problems) ?? Rational.ONE,
      recovery: within(asset.recovery, "a recovery", 0, 1, problems, "write 40% as 0.4") ?? Rational.of(0n),
      curve: curveAt.get(curve ?? "") ?? 0,
      loadings: Array.from({ length: Math.min(factors, LIMITS.factors) }, (_, at) => loadings[at] ?? 0),
    };
  });
}
