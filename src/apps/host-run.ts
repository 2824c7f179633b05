import type { Wrapper } from "../emit/axi-wrapper.js";
import { type HostDesign, hostFiles } from "../emit/host/host.js";
import type { Declared } from "../emit/host/numbers.js";
import { bitLength } from "../numbers/integers.js";
import { Rational } from "../numbers/rational.js";
import { counted } from "../spec/suggest.js";
import type { Context, Files, RtlRun, Table } from "./app.js";

/** Compiling takes time with the lanes, and results do not depend on them. */
const MOST_SIMULATED_LANES = 64;
const END_DIGITS = 30;
const MOST_EXPONENT = 999;

/** A power of two, so that data of much the same size finds its model in the cache. */
const simulatedLanes = ({ layout }: Wrapper, items: number) =>
  layout.units.every(({ isFixed }) => isFixed)
    ? layout.lanes
    : Math.min(layout.lanes, MOST_SIMULATED_LANES, 2 ** Math.ceil(Math.log2(items)));

/** Exact, but for the end of a range, such as 1/3: that goes a hair outside, which the host takes as the end. */
function cellOf(value: Rational, { low, high }: Declared): string {
  const scaled = (places: number) => value.multiply(Rational.of(10n).power(places));
  const [isLow, isHigh] = [value.compare(low) === 0, value.compare(high) === 0];
  if (value.sign === 0) return "0";
  let places = 0;
  if (isLow || isHigh) places = Math.max(0, END_DIGITS - Math.floor(Math.log10(Math.abs(value.toNumber()))));
  else {
    const twos = bitLength(value.denominator & -value.denominator) - 1;
    places = Math.max(twos, Math.ceil((bitLength(value.denominator) - 1 - twos) / Math.log2(5)));
  }
  const digits = isHigh ? scaled(places).ceil() : scaled(places).floor();
  const point = Math.max(0, places - MOST_EXPONENT);
  const text = `${digits < 0n ? -digits : digits}`.padStart(point, "0");
  const whole = text.length - point;
  return `${digits < 0n ? "-" : ""}${text.slice(0, whole)}.${text.slice(whole)}e-${places - point}`;
}

/** The data as the host program reads it. */
export function hostCsv(
  inputs: readonly Declared[],
  { rows }: Table,
  spell?: (value: Rational, column: number) => string | undefined,
): string {
  const lines = [
    inputs.map(({ name }) => name),
    ...rows.map((row) => row.map((value, at) => spell?.(value, at) ?? cellOf(value, inputs[at]))),
  ];
  // An empty line is no row.
  return lines.map((cells) => `${cells.join(",") || "-"}\n`).join("");
}

function readResults({ results }: HostDesign, input: Table, output: string): Table {
  const lines = output.split("\n").slice(1, -1);
  if (lines.length !== input.rows.length)
    throw new Error(`the host gave ${lines.length} rows for ${input.rows.length}`);
  const rows = lines.map((line, item) =>
    line.split(",").map((cell, at) => {
      const { name, array } = results[at];
      return array === undefined ? input.rows[item][input.columns.indexOf(name)] : (Rational.parse(cell) as Rational);
    }),
  );
  return { columns: results.map(({ name }) => name), rows };
}

/** `run --engine rtl`, for any kind. `loaded` names the configurations that the host will choose for this data. */
export function hostRun(
  design: HostDesign,
  rtl: Files,
  loaded: readonly string[],
  input: Table,
  context: Context,
): RtlRun {
  const items = input.rows.length;
  const used = design.configurations.filter(({ name }) => items > 0 && loaded.includes(name));
  const models = used.map(({ wrapper }) => {
    const lanes = simulatedLanes(wrapper, items);
    return { top: wrapper.name, files: wrapper.files, lanes: lanes < wrapper.layout.lanes ? lanes : undefined };
  });
  const notes = used.flatMap(({ name, wrapper }, at) => {
    const { lanes } = models[at];
    return lanes
      ? `simulating \`${name}\` with ${counted(lanes, "lane")}, not ${wrapper.layout.lanes}; the results are the same`
      : [];
  });
  return {
    files: new Map([...rtl, ...hostFiles(design, context)]),
    models,
    notes,
    input: hostCsv(design.inputs, input),
    parse: (output) => readResults(design, input, output),
  };
}
