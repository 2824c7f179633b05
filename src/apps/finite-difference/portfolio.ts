import type { ProblemParameter } from "../../kernel/formulas.js";
import { Rational } from "../../numbers/rational.js";
import type { SpecialisedDesign } from "../../partition/specialised/designs.js";
import type { LoadsFile } from "../../partition/specialised/format.js";
import type { LoadSchedule } from "../../partition/specialised/loads.js";
import type { Field } from "../../spec/field.js";
import type { Context, Files, Table } from "../app.js";

/** Options that one specialised core prices. */
export type OptionGroup = LoadsFile["groups"][number];

export function readPortfolio(
  field: Field,
  _parameters: readonly ProblemParameter[],
  _context: Context,
): Table | undefined {
  return field.isPresent ? field.error("a portfolio cannot be read yet") : undefined;
}

/** By exact equality of these parameters, in the order of their first rows. */
export function groupOptions({ columns, rows }: Table, parameters: readonly ProblemParameter[]): OptionGroup[] {
  const indices = parameters.map(({ name }) => columns.indexOf(name));
  const members = new Map<string, number[]>();
  for (const [at, row] of rows.entries()) {
    const key = indices.map((index) => row[index].toString()).join(" ");
    const group = members.get(key) ?? [];
    group.push(at + 1);
    members.set(key, group);
  }
  return [...members.values()].map((group) => {
    const row = rows[group[0] - 1];
    const values = parameters.map((parameter, k) => [parameter.name, exactText(parameter, row[indices[k]])]);
    const settings = ["specialise=true", ...values.map(([name, value]) => `parameters.${name}.value=${value}`)];
    return {
      parameters: Object.fromEntries(values),
      rows: group,
      arguments: settings.flatMap((setting) => ["--set", setting]),
    };
  });
}

/** Text that a spec reads back as the same number, and that needs no quoting in CSV. */
function exactText({ choices }: ProblemParameter, value: Rational): string {
  const word = [...(choices ?? [])].find(([, choice]) => choice.compare(value) === 0)?.[0];
  if (word !== undefined && /^\p{L}[\p{L}\d_-]*$/u.test(word)) return word;
  const decimal = String(value.toNumber());
  return Rational.parse(decimal)?.compare(value) === 0 ? decimal : value.toString();
}

export function loadFiles(
  groups: OptionGroup[],
  { loads, ...design }: LoadSchedule & Pick<SpecialisedDesign, "kind" | "regions">,
  staticSeconds: number | null,
): Files {
  const file: LoadsFile = {
    format: 1,
    ...design,
    staticSeconds,
    groups,
    loads: loads.map(({ first, count, ...load }) => {
      const { parameters, rows } = groups[load.group];
      return { ...load, parameters, rows: rows.slice(first, first + count) };
    }),
  };
  return new Map([
    ["loads.json", `${JSON.stringify(file, null, 2)}\n`],
    ["loads.csv", loadsCsv(file)],
  ]);
}

function loadsCsv({ groups, loads }: LoadsFile): string {
  const names = Object.keys(groups[0].parameters).map((name) => `parameters.${name}`);
  const header = ["group", "region", "startSeconds", "endSeconds", "doneSeconds", ...names, "rows"];
  const lines = loads.map(({ group, region, startSeconds, endSeconds, doneSeconds, parameters, rows }) => [
    group,
    region,
    ...[startSeconds, endSeconds, doneSeconds].map((seconds) => Number(seconds.toPrecision(12))),
    ...Object.values(parameters),
    rows.join(" "),
  ]);
  return [header, ...lines].map((cells) => `${cells.join(",")}\n`).join("");
}
