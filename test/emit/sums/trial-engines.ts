import { CircuitBuilder } from "../../../src/circuit/builder.js";
import { sentWords, sumWords } from "../../../src/emit/sums/words.js";
import { estimate } from "../../../src/estimators/area.js";
import { capacityOf } from "../../../src/numbers/format.js";
import { seededRandom } from "../../../src/numbers/random.js";
import { pipelineAtRate } from "../../../src/precision/rate.js";
import { artix } from "../../circuit/trial-circuits.js";

const wordOf = (port, width, signed = true) => ({ port, format: { width, signed, fraction: 0 } });
const SCALARS = [wordOf("s0", 9), wordOf("s1", 5, false)];
const VALUES = wordOf("values", 10);
const TECHNOLOGY = { dspWidths: artix.dspWidths, addersPerStage: 1, lutMultiplierWidth: 4 };

/** A term is an axis, the name of a scalar, or `next`. A negative width is that of a signed output. */
const withDefaults = (shape) => ({ rule: "trapezoidal", axes: 2, fraction: 7, widths: [-14], ...shape });
const scalarsOf = ({ terms }) => SCALARS.filter(({ port }) => terms.includes(port));

function feedOf(term) {
  if (typeof term === "number") return { from: "axis", axis: term };
  return term === "next" ? { from: "next" } : { from: "scalar", port: term };
}

/** Scrambles its inputs, so that any wrong one shows. */
function mix(values, width) {
  const sum = values.reduce((total, value, at) => total + (value << BigInt(at)), 1n);
  const bits = Math.abs(width);
  const mixed = sum + ((BigInt.asUintN(8, sum) ** 2n) << BigInt(Math.max(1, bits - 16)));
  return BigInt.asUintN(bits, mixed) - (width < 0 ? 1n << BigInt(bits - 1) : 0n);
}

function mixer({ terms, fraction, widths }) {
  const builder = new CircuitBuilder();
  builder.origin = { name: "mix", description: "mix" };
  const inputs = terms.map((term) => {
    const format = { width: fraction + 5, signed: true, fraction: typeof term === "number" ? fraction : 0 };
    return builder.input(`in ${term}`, capacityOf(format), format, feedOf(term).from === "scalar" ? "port" : undefined);
  });
  const sum = inputs.reduce((total, net, at) => builder.add(total, builder.shift(net, at)), builder.constant(1n));
  const low = builder.low(sum, 8);
  const square = builder.multiply(low, low, true);
  for (const [at, width] of widths.entries()) {
    const bits = Math.abs(width);
    const mixed = builder.low(builder.add(sum, builder.shift(square, Math.max(1, bits - 16))), bits);
    const term = width < 0 ? builder.subtract(mixed, builder.constant(1n << BigInt(bits - 1))) : mixed;
    builder.output(`sum${at}`, term, { width: bits, signed: width < 0, fraction: 0 });
  }
  return pipelineAtRate(builder.finish(), { device: artix, clockHertz: 200e6, interval: 1 }, TECHNOLOGY);
}

export function engineOf(given) {
  const shape = withDefaults(given);
  const { rule, density, axes, terms, mostDates, shift, allowed = capacityOf(VALUES.format) } = shape;
  const pipeline = mixer(shape);
  const feeds = pipeline.circuit.inputs.map(({ name }) => feedOf(terms.find((term) => name === `in ${term}`)));
  const [dates, alarm] = [wordOf("dates", 5, false), wordOf("alarm", 1, false)];
  return {
    ...{ rule, density, axes, sums: sumWords(rule, density, axes, mostDates > 0, pipeline) },
    integrand: { pipeline, feeds, scalars: scalarsOf(shape), estimate: estimate(pipeline, artix) },
    recursion: mostDates && { mostDates, dates, values: VALUES, shift, allowed, alarm },
  };
}

/** A recursion's problems have `dates`, or else every count of them, from the most down. */
export function randomProblems(engine, count, dates) {
  const { density, recursion } = engine;
  const random = seededRandom(density);
  const beats = recursion ? Math.max(density + 1, recursion.mostDates) : 1;
  const draw = (word, problem) => {
    if (word === recursion?.dates) return BigInt(dates ?? recursion.mostDates - (problem % recursion.mostDates));
    const { min, max } = word === recursion?.values ? recursion.allowed : capacityOf(word.format);
    return min + BigInt(Math.floor(random() * Number(max - min + 1n)));
  };
  return Array.from({ length: count }, (_, problem) =>
    sentWords(engine).map((word) => Array.from({ length: beats }, () => draw(word, problem))),
  );
}

/** The sums as plain loops, without circuits. */
export function solve(given, sent) {
  const shape = withDefaults(given);
  const { rule, density, axes, terms, fraction, widths, mostDates, shift, allowed = capacityOf(VALUES.format) } = shape;
  const indices = Array.from({ length: density + 1 }, (_, index) => index);
  const weight = (index) => (index % density === 0 ? 1n : rule === "simpson" && index % 2 ? 4n : 2n);
  const ports = scalarsOf(shape).map(({ port }) => port);
  const termAt = (point, width, scalars, values) => {
    const read = (term) => {
      if (typeof term === "number") return BigInt(Math.round((point[term] * 2 ** fraction) / density));
      return term === "next" ? values[point[1]] : scalars[ports.indexOf(term)];
    };
    return mix(terms.map(read), width);
  };
  const sumFrom = (point, ...rest) =>
    point.length === axes
      ? termAt(point, ...rest)
      : indices.reduce((sum, index) => sum + weight(index) * sumFrom([...point, index], ...rest), 0n);
  if (!mostDates) return widths.map((width) => sumFrom([], width, sent.flat()));

  let [values, alarm] = [sent[0], 0n];
  const dates = Number(sent[1][0]);
  const row = (index, date) =>
    sumFrom(
      [index],
      widths[0],
      sent.slice(2).map((words) => words[date]),
      values,
    );
  for (let date = 0; date < dates - 1; date++) {
    const exact = indices.map((index) => BigInt(Math.round(Number(row(index, date)) / 2 ** shift)));
    values = exact.map((value) => (value < allowed.min ? allowed.min : value > allowed.max ? allowed.max : value));
    if (exact.some((value, index) => value !== values[index])) alarm = 1n;
  }
  return [row(0, dates - 1), alarm];
}
