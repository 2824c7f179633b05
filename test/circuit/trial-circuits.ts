import { readFileSync } from "node:fs";
import { CircuitBuilder } from "../../src/circuit/builder.js";
import { pipeline } from "../../src/circuit/pipeliner.js";
import { readDevice } from "../../src/estimators/device-file.js";
import { delayModel } from "../../src/estimators/timing.js";
import { capacityOf, formatHolding } from "../../src/numbers/format.js";
import { greatest, least, widthOf } from "../../src/numbers/integers.js";
import { seededRandom } from "../../src/numbers/random.js";
import { PipewrightError } from "../../src/spec/diagnostic.js";

const deviceNamed = (name) =>
  readDevice(name, readFileSync(new URL(`../../devices/${name}.yaml`, import.meta.url), "utf8"));
export const artix = deviceNamed("xc7a200t");
export const virtex = deviceNamed("xc6vsx475t");

/** At this clock, or else at the one that the refusal offers. */
export function pipelineNear(circuit, megahertz) {
  try {
    return pipeline(circuit, delayModel(artix), megahertz * 1e6);
  } catch (error) {
    if (!(error instanceof PipewrightError)) throw error;
    return pipeline(circuit, delayModel(artix), Number(error.diagnostics[0].help.match(/([\d.]+) MHz/)[1]) * 1e6);
  }
}

/** What each method of the builder means, written from its definition and sharing no code with the product. */
export const MEANINGS = {
  shift: (a, by) => (by >= 0 ? a * 2n ** BigInt(by) : a >> BigInt(-by)),
  low: (a, bits) => BigInt.asUintN(bits, a),
  slice: (a, from, bits) => BigInt.asUintN(bits, a >> BigInt(from)),
  concat: (a, b, bits) => a * 2n ** BigInt(bits) + b,
  narrow: (a) => a,
  signal: (a) => a,
  add: (a, b, carry = 0n) => a + b + carry,
  subtract: (a, b, carry = 0n) => a - b - carry,
  multiply: (a, b) => a * b,
  booth(a, digit) {
    const [top, middle, low] = [digit >> 2n, (digit >> 1n) & 1n, digit & 1n];
    return -(middle + low - 2n * top) * a - (1n - top);
  },
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  less: (a, b) => BigInt(a < b),
  equal: (a, b) => BigInt(a === b),
  mux: (select, a, b) => (select === 1n ? a : b),
  table: (index, values) => values[Number(index)],
};

export const spanOf = (values) => ({ min: least(...values), max: greatest(...values) });

/** A circuit from a function of the builder and of inputs of these widths, negative for signed. */
export function circuitOf(widths, body) {
  const builder = new CircuitBuilder();
  const inputs = widths.map((width, k) => {
    const format = { width: Math.abs(width), signed: width < 0, fraction: 0 };
    return builder.input(`x${k}`, capacityOf(format), format);
  });
  for (const [k, net] of [body(builder, ...inputs)].flat().entries()) {
    builder.output(`y${k}`, net, formatHolding(builder.range(net), 0));
  }
  return builder.finish();
}

/** a × b as a chain of Booth rows, for a signed b of `width` bits. */
export function boothProduct(builder, a, b, width) {
  let total = builder.constant(0n);
  for (let place = 0; place < width; place += 2) {
    const digit = builder.slice(b, place - 1, 3);
    const borrow = builder.xor(builder.bit(digit, 2), builder.constant(1n));
    const high = builder.subtract(builder.shift(total, -place), builder.booth(a, digit), borrow);
    total = builder.concat(high, builder.low(total, place), place);
  }
  return total;
}

const NAMES = [
  "y",
  "reg",
  "clk",
  "logic",
  "température",
  "verilator lint_off",
  "a */ b",
  "2x",
  "x0",
  "float",
  "unused",
];

/**
 * A random circuit, rows of input words, and the output words that `MEANINGS` gives for them. Each `narrow` claims
 * just what these rows reach, so that the hardware behind it wraps.
 */
export function randomCircuit(seed, { steps = 60, widest = 70, rows = 40 } = {}) {
  const random = seededRandom(seed);
  const below = (count) => Math.floor(random() * count);
  const oneOf = (options) => options[below(options.length)];
  const word = (bits) =>
    BigInt.asUintN(bits, BigInt(`0x${Array.from({ length: 1 + (bits >> 2) }, () => below(16).toString(16)).join("")}`));
  const anyWidth = () => 1 + below(oneOf([3, 12, widest]));
  const builder = new CircuitBuilder();

  const inputs = Array.from({ length: 1 + below(5) }, (_, k) => {
    const format = { width: anyWidth(), signed: random() < 0.6, fraction: below(9) - 2 };
    const capacity = capacityOf(format);
    const range = random() < 0.5 ? capacity : spanOf([0, 1].map(() => capacity.min + word(format.width)));
    const inside = () => range.min + (word(format.width + 4) % (range.max - range.min + 1n));
    const values = Array.from({ length: rows }, () => oneOf([range.min, range.max, inside(), inside(), inside()]));
    return { net: builder.input(`x${k}`, range, format), values };
  });
  const pool = [...inputs];

  const constant = (value) => ({ net: builder.constant(value), values: new Array(rows).fill(value) });
  const apply = (method, ...args) => ({
    net: builder[method](...args.map((arg) => arg?.net ?? arg)),
    values: Array.from({ length: rows }, (_, row) =>
      MEANINGS[method](...args.map((arg) => (arg?.net === undefined ? arg : arg.values[row]))),
    ),
  });
  const any = () => {
    if (random() < 0.1) return constant(oneOf([0n, 1n, -1n, 8n, -4n, word(anyWidth()), -word(anyWidth())]));
    return oneOf(random() < 0.6 ? pool.slice(-6) : pool);
  };
  const field = (bits) => apply("slice", any(), below(5) - 1, bits);
  const carry = () => (random() < 0.4 ? field(1) : undefined);
  const narrowed = (a) => apply("narrow", a, spanOf(a.values));
  const table = (bits, width) => {
    const values = Array.from({ length: 2 ** bits }, () => word(width) - word(width));
    return apply("table", field(bits), values);
  };
  const makers = [
    () => apply("shift", any(), below(17) - 8),
    () => apply("shift", any(), -below(90)),
    () => apply("low", any(), anyWidth()),
    () => ((bits) => apply("concat", any(), field(bits), bits))(anyWidth()),
    () => narrowed(any()),
    () => apply("signal", any(), oneOf(NAMES), below(20) - 4),
    () => apply("add", any(), any(), carry()),
    () => apply("subtract", any(), any(), carry()),
    () => narrowed(apply(oneOf(["add", "subtract"]), any(), apply("shift", any(), below(6)))),
    () => apply("multiply", any(), any(), random() < 0.5),
    () => apply("booth", any(), field(3)),
    () => apply("subtract", any(), apply("shift", apply("booth", any(), field(3)), -below(4)), carry()),
    () => apply("add", apply("mux", field(1), any(), constant(0n)), any(), carry()),
    () => apply(oneOf(["and", "or", "xor"]), any(), any()),
    () => apply(oneOf(["and", "or", "xor"]), any(), any()),
    () => apply(oneOf(["less", "equal"]), any(), any()),
    () => apply("mux", field(1), any(), any()),
    () => (random() < 0.1 ? table(9, 20) : table(1 + below(5), anyWidth())),
  ];
  for (let step = 0; step < steps; step++) {
    builder.origin = { name: oneOf(NAMES), description: oneOf(NAMES) };
    const made = oneOf(makers)();
    const excess = widthOf(builder.range(made.net)) - widest - 10;
    const kept = excess > 0 ? apply("shift", made, -excess) : made;
    if (new Set(kept.values).size > 1 || random() < 0.2) pool.push(kept);
  }

  const outputs = pool.filter((_, k) => k === pool.length - 1 || random() < 0.25);
  outputs.forEach(({ net }, k) => {
    const { width, signed } = formatHolding(builder.range(net), 0);
    const spare = below(3);
    builder.output(k < 3 ? NAMES[k] : `y${k}`, net, {
      width: width + spare,
      signed: signed || spare === 2,
      fraction: 0,
    });
  });
  const rowsOf = (ports) => Array.from({ length: rows }, (_, row) => ports.map(({ values }) => values[row]));
  return { circuit: builder.finish(), inputs: rowsOf(inputs), expected: rowsOf(outputs) };
}
