import { CircuitBuilder } from "../../../src/circuit/builder.js";
import { estimate } from "../../../src/estimators/area.js";
import { seededRandom } from "../../../src/numbers/random.js";
import { pipelineAtRate } from "../../../src/precision/rate.js";
import { artix } from "../../circuit/trial-circuits.js";

const signedFormat = (width) => ({ width, signed: true, fraction: 0 });
const wordOf = (port, width) => ({ port, format: signedFormat(width) });
const [TABLES, SCALARS] = [
  [wordOf("t0", 5), wordOf("t1", 7)],
  [wordOf("s0", 6), wordOf("s1", 4)],
];
const STEP_BITS = 9;
const TECHNOLOGY = { dspWidths: artix.dspWidths, addersPerStage: 1, lutMultiplierWidth: 4 };

/** A term is an offset, or the name of a table, a scalar, a step output or the count. */
function feedOf(term) {
  if (typeof term === "number") return { from: "column", offset: term };
  if (term === "count") return { from: "count" };
  return { t: { from: "table", port: term }, s: { from: "scalar", port: term }, g: { from: "step", name: term } }[
    term[0]
  ];
}

/** Scrambles its terms, so that any wrong one shows. Each of the `rounds` squares the sum and so adds latency. */
function mix(values, width, rounds) {
  let sum = values.reduce((total, value, at) => total + (value << BigInt(at)), 1n);
  for (let round = 0; round < rounds; round++) sum += BigInt.asUintN(8, sum) ** 2n * 2n;
  return BigInt.asUintN(width, sum) - (1n << BigInt(width - 1));
}

/** `mix` as a circuit. Ports are wider than their words, which must therefore be extended. */
function mixer({ terms, rounds = 0, interval = 1 }, outputs, { width, device = artix, clockHertz = 100e6 }) {
  const builder = new CircuitBuilder();
  const inputs = terms.map((term) => {
    const name = `in ${term}`;
    const bits = (typeof term === "number" ? width : 12) + 1;
    const range = { min: -(1n << BigInt(bits - 2)), max: (1n << BigInt(bits - 2)) - 1n };
    builder.origin = { name, description: name };
    return builder.input(name, range, signedFormat(bits), feedOf(term).from === "scalar");
  });
  builder.origin = { name: "mix", description: "mix" };
  let sum = inputs.reduce((total, net, at) => builder.add(total, builder.shift(net, at)), builder.constant(1n));
  for (let round = 0; round < rounds; round++) {
    const low = builder.low(sum, 8);
    sum = builder.add(sum, builder.shift(builder.multiply(low, low, true), 1));
  }
  for (const [name, bits] of outputs) {
    const half = builder.constant(1n << BigInt(bits - 1));
    builder.output(name, builder.subtract(builder.low(sum, bits), half), signedFormat(bits));
  }
  const pipeline = pipelineAtRate(builder.finish(), { device, clockHertz, interval }, TECHNOLOGY);
  const feeds = pipeline.circuit.inputs.map(({ name }) => feedOf(terms.find((term) => name === `in ${term}`)));
  return { pipeline, feeds, estimate: estimate(pipeline, device) };
}

const wordsRead = (words, { interior, low, high, step }) =>
  words.filter(({ port }) => [interior, low, high, step].some((rule) => rule?.terms.includes(port)));

export function engineOf(scheme) {
  const { points, steps, width, interior, low, high, step } = scheme;
  const rule = (each) => each && mixer(each, [["next", width]], scheme);
  const stepOutputs = [
    ["g0", STEP_BITS],
    ["g1", 3],
  ];
  return {
    ...{ points, steps, initial: wordOf("initial", width), result: wordOf("taps", width) },
    ...{ tables: wordsRead(TABLES, scheme), scalars: wordsRead(SCALARS, scheme) },
    ...{ interior: rule(interior), low: rule(low), high: rule(high), step: step && mixer(step, stepOutputs, scheme) },
  };
}

export function randomProblems({ points, initial, tables, scalars }, count) {
  const random = seededRandom(points);
  const chunk = () => BigInt(Math.floor(random() * 2 ** 32));
  const draw = ({ format }) => BigInt.asIntN(format.width, (chunk() << 32n) | chunk());
  return Array.from({ length: count }, () => [
    ...[initial, ...tables].map((word) => Array.from({ length: points }, () => draw(word))),
    ...scalars.map((word) => new Array(points).fill(draw(word))),
  ]);
}

/** The scheme as a plain loop, without circuits. */
export function solve(scheme, [initial, ...words]) {
  const { points, steps, width, interior, low, high, step } = scheme;
  const ports = wordsRead([...TABLES, ...SCALARS], scheme).map(({ port }) => port);
  let column = initial;
  for (let taken = 0; taken < steps; taken++) {
    const apply = ({ terms, rounds = 0 }, bits, point) => {
      const read = (term) => {
        if (typeof term === "number") return column[point + term] ?? 0n;
        if (term === "count") return BigInt(taken);
        if (term[0] === "g") return apply(step, term === "g0" ? STEP_BITS : 3, 0);
        return words[ports.indexOf(term)][point];
      };
      return mix(terms.map(read), bits, rounds);
    };
    column = column.map((value, point) => {
      const rule = point === 0 ? low : point === points - 1 ? high : interior;
      return rule ? apply(rule, width, point) : value;
    });
  }
  return column;
}
