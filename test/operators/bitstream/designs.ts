import { compileModel } from "../../../src/circuit/simulator.js";
import { formatHolding } from "../../../src/numbers/format.js";
import { bitstreamCircuit } from "../../../src/operators/bitstream/circuit.js";
import { STREAM_METHODS } from "../../../src/operators/bitstream/design.js";
import { mostLanes } from "../../../src/operators/bitstream/schedule.js";

export const EXACT_METHODS = [
  ...["relatively-prime", "rotation", "clock-division"].flatMap((method) =>
    ["counter", "lfsr"].map((generator) => ({ method, generator })),
  ),
  { method: "direct-ld" },
  { method: "integrated-ld" },
];

const inputsOf = (count, bits) => Array.from({ length: count }, (_, at) => ({ name: `x${at}`, offset: 0, bits }));

/** The output is the last node's stream. */
export const graphOf = (count, bits, span, nodes) => ({
  inputs: inputsOf(count, bits),
  nodes,
  outputs: [{ name: "y", stream: nodes.length - 1, offset: 0, span }],
});

export const product = (count, bits, span) =>
  graphOf(count, bits, span, [
    ...inputsOf(count, bits).map((_, at) => ({ op: "input", input: at, source: at })),
    ...Array.from({ length: count - 1 }, (_, at) => ({ op: "and", a: at === 0 ? 0 : count + at - 1, b: at + 1 })),
  ]);

const portOf = (name, min, max) => {
  const words = { min: BigInt(min), max: BigInt(max) };
  return { name, words, format: formatHolding({ min: min < 0 ? words.min : 0n, max: words.max }, 0) };
};

export const portsOf = ({ inputs, outputs }) => ({
  inputs: inputs.map(({ name, offset, bits }) => portOf(name, offset, offset + 2 ** bits)),
  outputs: outputs.map(({ name, offset, span }) => ({ ...portOf(name, offset, offset + span), errorBound: 0 })),
});

/** Runs the circuit clock by clock, with every claimed range checked. */
export function circuitModel(design) {
  const { inputs, outputs } = portsOf(design.graph);
  const formats = outputs.map(({ format }) => format);
  const model = compileModel(bitstreamCircuit(design, inputs, formats), { checked: true });
  const clocks = design.schedule.length / design.schedule.lanes;
  return (words) => {
    model.reset();
    const columns = words.map((word) => new Float64Array(clocks).fill(word));
    return model.batch(columns, clocks).map((column) => column[clocks - 1] + 0);
  };
}

export function randomDesign(random) {
  const below = (count) => Math.floor(random() * count);
  const several = (count, make) => Array.from({ length: count }, make);
  const [method, generator] = [STREAM_METHODS[below(STREAM_METHODS.length)], ["counter", "lfsr"][below(2)]];
  const bits = several(1 + below(3), () => (method === "relatively-prime" ? 3 : 1) + below(4));
  const length = random() < 0.5 ? 2 ** below(10) : 4 * (1 + below(100));
  const lanes = Math.min(2 ** below(4), mostLanes({ method, generator, length }));
  const warmUp = random() < 0.3 ? lanes * below(length / lanes) : 0;
  const inputs = several(3, (_, at) => ({ name: `x${at}`, offset: below(9) - 6, bits: 2 + below(5) }));
  const source = () => below(bits.length);
  const nodes = [0, 1, 2, 0].map((input) => ({ op: "input", input, source: source() }));
  const earlier = () => below(nodes.length);
  const makers = [
    () => ({ op: "constant", value: below(9) / 8, source: source() }),
    () => ({ op: "not", a: earlier() }),
    ...["and", "or", "xor", "xnor"].map((op) => () => ({ op, a: earlier(), b: earlier() })),
    () => ({ op: "mux", select: earlier(), whenZero: earlier(), whenOne: earlier() }),
    (degree = 1 + below(6)) => ({
      op: "bernstein",
      terms: several(degree, earlier),
      choices: several(degree + 1, earlier),
    }),
    () => ({ op: "divide", dividend: earlier(), divisor: earlier(), source: source(), bits: 1 + below(5) }),
  ];
  while (nodes.length < 11) nodes.push(makers[below(makers.length)]());
  const outputs = several(4, (_, at) => ({
    name: `y${at}`,
    stream: 10 - at,
    offset: below(40) - 20,
    span: 1 + below(900),
  }));
  return { graph: { inputs, nodes, outputs }, schedule: { method, generator, bits, length, lanes, warmUp } };
}
