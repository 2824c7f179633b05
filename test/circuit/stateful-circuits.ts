import { CircuitBuilder } from "../../src/circuit/builder.js";
import { capacityOf, formatHolding } from "../../src/numbers/format.js";
import { widthOf } from "../../src/numbers/integers.js";
import { seededRandom } from "../../src/numbers/random.js";
import { MEANINGS } from "./trial-circuits.js";

/**
 * A random circuit whose registers are fed from anywhere, so that some form loops and some plain delays; streams of
 * input words; and the output words that `MEANINGS` gives for each stream.
 */
export function randomStatefulCircuit(seed, { steps = 25, widest = 16, sizes = [14, 1, 2, 9] } = {}) {
  const random = seededRandom(seed);
  const below = (count) => Math.floor(random() * count);
  const oneOf = (options) => options[below(options.length)];
  const word = (bits) => BigInt(`0b${Array.from({ length: bits }, () => below(2)).join("")}`);
  const anyFormat = () => ({ width: 1 + below(oneOf([4, widest, widest])), signed: random() < 0.5, fraction: 0 });
  const builder = new CircuitBuilder();
  /** In order. Each has a `net`, and computes its `value` for an item from the values before it. */
  const terms = [];
  const define = (net, compute) => terms[terms.push({ net, compute }) - 1];
  const apply = (method, ...args) =>
    define(builder[method](...args.map((arg) => arg?.net ?? arg)), () =>
      MEANINGS[method](...args.map((arg) => arg?.value ?? arg)),
    );
  const constant = (value) => define(builder.constant(value), () => value);

  const formats = Array.from({ length: 1 + below(3) }, anyFormat);
  const pool = formats.map((format, k) => define(builder.input(`x${k}`, capacityOf(format), format), (row) => row[k]));
  const any = () => (random() < 0.05 ? constant(word(4)) : oneOf(random() < 0.6 ? pool.slice(-4) : pool));
  const field = (bits) => apply("slice", any(), below(3), bits);
  const registers = [];
  const register = () => {
    const state = { format: anyFormat(), held: 0n, place: pool.length };
    registers.push(state);
    state.term = define(builder.register(capacityOf(state.format)), () => state.held);
    return state.term;
  };
  const table = (bits) =>
    apply(
      "table",
      field(bits),
      Array.from({ length: 2 ** bits }, () => word(18)),
    );
  const makers = [
    register,
    register,
    () => apply("add", any(), any()),
    () => apply("add", apply("mux", field(1), any(), constant(0n)), any(), field(1)),
    () => apply("subtract", any(), apply("shift", any(), below(5) - 2)),
    () => apply("subtract", any(), apply("booth", any(), field(3))),
    () => apply("multiply", any(), any(), random() < 0.7),
    () => apply(oneOf(["and", "or", "xor", "less", "equal"]), any(), any()),
    () => apply("mux", field(1), any(), any()),
    () => apply("signal", any(), oneOf(["y", "rst", "in_valid", "valid_s1"]), 3),
    () => table(oneOf([2, 5, 5, 9])),
  ];
  pool.push(register());
  for (let step = 0; step < steps; step++) {
    builder.origin = { name: oneOf(["y", "in_last", "reg"]), description: "a */ b" };
    const made = oneOf(makers)();
    pool.push(widthOf(builder.range(made.net)) > widest ? apply("slice", made, 1, widest) : made);
  }
  for (const state of registers) {
    const { width, signed } = state.format;
    const source = oneOf(random() < 0.3 ? pool.slice(0, state.place) : pool.slice(state.place, state.place + 8));
    const { min, max } = builder.range(source.net);
    const capacity = capacityOf(state.format);
    state.next = source;
    if (min < capacity.min || max > capacity.max) {
      state.next = apply("low", source, width);
      if (signed) state.next = apply("add", state.next, constant(capacity.min));
    }
    builder.feed(state.term.net, state.next.net);
  }
  const outputs = pool.filter((_, k) => k === pool.length - 1 || random() < 0.25);
  for (const [k, { net }] of outputs.entries()) builder.output(`y${k}`, net, formatHolding(builder.range(net), 0));

  const draw = (format) => capacityOf(format).min + word(format.width);
  const streams = sizes.map((size) => Array.from({ length: size }, () => formats.map(draw)));
  const expected = streams.map((rows) => {
    for (const state of registers) state.held = 0n;
    return rows.map((row) => {
      for (const term of terms) term.value = term.compute(row);
      for (const state of registers) state.held = state.next.value;
      return outputs.map(({ value }) => value);
    });
  });
  return { circuit: builder.finish(), streams, expected };
}
