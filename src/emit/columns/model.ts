import { compileModel } from "../../circuit/simulator.js";
import type { Format } from "../../numbers/format.js";
import type { ColumnEngine, FedCircuit, Feed } from "./column-engine.js";

/** How words are held while the model runs: doubles where all of them fit, which is several times faster. */
interface Arithmetic<Value extends number | bigint> {
  of(word: bigint): Value;
  column(length: number): Column<Value>;
  /** A column for each output, from a column for each input. */
  compile(circuit: FedCircuit): (inputs: readonly Column<Value>[], count: number) => Column<Value>[];
}

interface Column<Value> {
  [point: number]: Value;
  readonly length: number;
}

const DOUBLE_BITS = 53;

const DOUBLES: Arithmetic<number> = {
  of: Number,
  column: (length) => new Float64Array(length),
  compile: (fed) => {
    const { batch } = compileModel(fed.pipeline.circuit);
    if (batch) return batch;
    const wide = BIG_INTEGERS.compile(fed);
    return (inputs, count) => {
      const words = inputs.map((column) => Array.from({ length: count }, (_, at) => BigInt(column[at])));
      return wide(words, count).map((column) => Float64Array.from(column, Number));
    };
  },
};

const BIG_INTEGERS: Arithmetic<bigint> = {
  of: (word) => word,
  column: (length) => new Array<bigint>(length).fill(0n),
  compile: ({ pipeline: { circuit } }) => {
    const model = compileModel(circuit);
    return (inputs, count) => {
      const results = circuit.outputs.map(() => new Array<bigint>(count));
      const words = inputs.map(() => 0n);
      for (let item = 0; item < count; item++) {
        for (let port = 0; port < words.length; port++) words[port] = inputs[port][item];
        const outputs = model(words);
        for (let port = 0; port < outputs.length; port++) results[port][item] = outputs[port];
      }
      return results;
    };
  },
};

/**
 * The bit-exact last column of one problem. `sent` is by word (initial, tables, scalars), then by point; a scalar is
 * taken from the last point, as the hardware takes it. Throws a RangeError where a result leaves the column's format.
 */
export function columnModel(engine: ColumnEngine): (sent: readonly (readonly bigint[])[]) => bigint[] {
  const { initial, tables, scalars, interior, low, high, step } = engine;
  const ports = [interior, low, high, step].flatMap((fed) => fed?.pipeline.circuit.outputs ?? []);
  const fitsDoubles = [initial, ...tables, ...scalars, ...ports].every(({ format }) => format.width <= DOUBLE_BITS);
  return fitsDoubles ? modelIn(DOUBLES, engine) : modelIn(BIG_INTEGERS, engine);
}

function limitsOf({ width, signed }: Format): [bigint, bigint] {
  const size = 1n << BigInt(signed ? width - 1 : width);
  return [signed ? -size : 0n, size - 1n];
}

function modelIn<Value extends number | bigint>(arithmetic: Arithmetic<Value>, engine: ColumnEngine) {
  const { points, steps, initial, tables, scalars, interior, low, high, step } = engine;
  const ports = [initial, ...tables, ...scalars].map(({ port }) => port);
  const stepNames = step?.pipeline.circuit.outputs.map(({ name }) => name) ?? [];
  const [zero, least, most] = [0n, ...limitsOf(initial.format)].map(arithmetic.of);
  const unitOf = (fed: FedCircuit | undefined, first: number, count: number) => {
    if (!fed || count < 1) return [];
    const inputs = fed.feeds.map(() => arithmetic.column(count));
    return [{ feeds: fed.feeds, first, count, inputs, run: arithmetic.compile(fed) }];
  };
  const rules = [...unitOf(interior, 1, points - 2), ...unitOf(low, 0, 1), ...unitOf(high, points - 1, 1)];
  const [stepUnit] = unitOf(step, 0, 1);

  return (sent: readonly (readonly bigint[])[]): bigint[] => {
    if (sent.length !== ports.length || sent.some((words) => words.length !== points)) {
      throw new RangeError(`a problem is ${ports.length} words for each of ${points} points`);
    }
    const words = sent.map((column) => column.map(arithmetic.of));
    const column = arithmetic.column(points);
    for (let point = 0; point < points; point++) column[point] = words[0][point];
    let stepValues: Column<Value>[] = [];

    const gather = (feed: Feed, into: Column<Value>, first: number, taken: number): void => {
      const fill = (value: Value) => {
        for (let at = 0; at < into.length; at++) into[at] = value;
      };
      const copy = (from: Column<Value>, start: number) => {
        for (let at = 0, point = start; at < into.length; at++, point++) {
          into[at] = point >= 0 && point < points ? from[point] : zero;
        }
      };
      if (feed.from === "column") copy(column, first + feed.offset);
      else if (feed.from === "step") fill(stepValues[stepNames.indexOf(feed.name)][0]);
      else if (feed.from === "count") fill(arithmetic.of(BigInt(taken)));
      else if (taken > 0) return;
      else if (feed.from === "table") copy(words[ports.indexOf(feed.port)], first);
      else fill(words[ports.indexOf(feed.port)][points - 1]);
    };
    const evaluate = ({ feeds, first, count, inputs, run }: (typeof rules)[number], taken: number) => {
      for (let port = 0; port < feeds.length; port++) gather(feeds[port], inputs[port], first, taken);
      return run(inputs, count);
    };

    for (let taken = 0; taken < steps; taken++) {
      if (stepUnit) stepValues = evaluate(stepUnit, taken);
      const results = rules.map((rule) => evaluate(rule, taken)[0]);
      rules.forEach(({ first, count }, rule) => {
        for (let at = 0; at < count; at++) {
          const value = results[rule][at];
          if (value < least || value > most) {
            throw new RangeError(`step ${taken + 1} gives point ${first + at} the word ${value}, outside its format`);
          }
          column[first + at] = value;
        }
      });
    }
    return Array.from(column, (value) => BigInt(value));
  };
}
