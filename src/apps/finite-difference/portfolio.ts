import type { ProblemParameter } from "../../kernel/formulas.js";
import { Rational } from "../../numbers/rational.js";
import type { SpecialisedDesign } from "../../partition/specialised/designs.js";
import type { LoadsFile } from "../../partition/specialised/format.js";
import type { LoadSchedule } from "../../partition/specialised/loads.js";
import type { Field } from "../../spec/field.js";
import type { Context, Files, Table } from "../app.js";
import { problemColumns } from "../problems.js";
import { readTable } from "../read-table.js";

/** Options that one specialised core prices. */
type OptionGroup = LoadsFile["groups"][number];

export function readPortfolio(
  field: Field,
  parameters: readonly ProblemParameter[],
  context: Context,
): Table | undefined {
  const path = field.text?.value;
  if (path === undefined) return undefined;
  return field.attempt(() => {
    const { file, text } = context.readRelative(path);
    const table = readTable(file, text, problemColumns(parameters));
    for (const warning of table.warnings ?? []) field.problems.add(warning);
    return table.rows.length > 0
      ? table
      : field.error(`${file} has no options`, "add a row for each, below the header");
  });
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
    const texts = parameters.map((parameter, k) => ({ name: parameter.name, ...textsOf(parameter, row[indices[k]]) }));
    const settings = ["specialise=true", ...texts.map(({ name, setting }) => `parameters.${name}.value=${setting}`)];
    return {
      parameters: Object.fromEntries(texts.map(({ name, cell }) => [name, cell])),
      rows: group,
      arguments: settings.flatMap((setting) => ["--set", setting]),
    };
  });
}

/** Both are exact. A cell needs no quoting in CSV, so it gives an unusual word's number; a spec takes only the word. */
function textsOf({ choices }: ProblemParameter, value: Rational): { cell: string; setting: string } {
  const decimal = String(value.toNumber());
  const number = Rational.parse(decimal)?.compare(value) === 0 ? decimal : value.toString();
  const word = [...(choices ?? [])].find(([, choice]) => choice.compare(value) === 0)?.[0];
  if (word === undefined) return { cell: number, setting: number };
  return /^\p{L}[\p{L}\d_-]*$/u.test(word)
    ? { cell: word, setting: word }
    : { cell: number, setting: JSON.stringify(word) };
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
