import { constantThreshold } from "./comparator.js";
import {
  type BitstreamDesign,
  type Count,
  countedStreams,
  operandsOf,
  outputWord,
  type StreamId,
  type StreamNode,
} from "./design.js";
import { divideStreams } from "./divider.js";
import { periodsOf, sourceValues } from "./schedule.js";
import { wordEvaluator } from "./words.js";

/** One result of a design, bit for bit, from a word for each of the graph's inputs that has a port. */
interface BitstreamModel {
  /** For each output, its ones in the counted cycles. */
  readonly ones: (words: ArrayLike<number>) => number[];
  readonly words: (words: ArrayLike<number>) => number[];
}

/** Of tabulated comparator streams, for each source. */
const MOST_TABLE_WORDS = 2 ** 23;

/** Streams are packed, 32 cycles to a word, and each is at its node's index. */
type Pass = (streams: readonly Int32Array[], counted: Int32Array, into: readonly Int32Array[]) => number[];

export function streamModel({ graph, schedule }: BitstreamDesign): BitstreamModel {
  const { nodes, inputs, outputs } = graph;
  const { length, lanes, warmUp = 0, bits } = schedule;
  const [values, periods] = [sourceValues(schedule), periodsOf(schedule)];
  const blank = () => new Int32Array(Math.ceil(length / 32));
  const tables = values.map(comparatorTable);
  const counted = blank();
  for (let cycle = warmUp; cycle < length; cycle++) counted[cycle >>> 5] |= 1 << cycle;

  const streams = new Array<Int32Array>(nodes.length).fill(counted);
  const steps = nodes.flatMap((node, id): ((words: ArrayLike<number>) => void)[] => {
    if (node.op === "constant") streams[id] = tables[node.source](constantThreshold(node.value, periods[node.source]));
    if (node.op === "input") {
      const [{ offset, bits: levelBits, word }, table] = [inputs[node.input], tables[node.source]];
      const wordOf = word ? wordEvaluator(word) : (words: ArrayLike<number>) => words[node.input];
      const scale = 2 ** (bits[node.source] - levelBits);
      const most = periods[node.source];
      const look = (words: ArrayLike<number>) => {
        streams[id] = table(Math.min(most, Math.max(0, Math.ceil((wordOf(words) - offset) * scale))));
      };
      return [look];
    }
    if (node.op !== "divide") return [];
    const [pass, operands] = [compilePass(nodes, operandsOf(node), "store"), [blank(), blank()]];
    const divider = { bits: node.bits, sourceBits: bits[node.source], lanes };
    streams[id] = blank();
    const divide = () => {
      pass(streams, counted, operands);
      divideStreams(divider, values[node.source], operands, streams[id]);
    };
    return [divide];
  });
  const targets = outputs.flatMap(({ stream }) => countedStreams(stream));
  const count = compilePass(nodes, targets, "count");
  const picked = (wanted: Count, totals: readonly number[]): number =>
    typeof wanted === "number"
      ? totals[targets.indexOf(wanted)]
      : Math[wanted.op === "fewer" ? "min" : "max"](picked(wanted.a, totals), picked(wanted.b, totals));
  const ones = (words: ArrayLike<number>) => {
    for (const step of steps) step(words);
    const totals = count(streams, counted, []);
    return targets.length === outputs.length ? totals : outputs.map(({ stream }) => picked(stream, totals));
  };
  return { ones, words: (words) => ones(words).map((total, at) => outputWord(outputs[at], schedule, total)) };
}

function comparatorTable(values: Uint32Array): (threshold: number) => Int32Array {
  const known = new Map<number, Int32Array>();
  return (threshold) => {
    let stream = known.get(threshold);
    if (stream) return stream;
    stream = new Int32Array(Math.ceil(values.length / 32));
    for (let cycle = 0; cycle < values.length; cycle++)
      stream[cycle >>> 5] |= ((values[cycle] - threshold) >>> 31) << cycle;
    if (known.size * stream.length > MOST_TABLE_WORDS) known.clear();
    known.set(threshold, stream);
    return stream;
  };
}

/** Statements that give the node's word the name `v` and its index. */
function statementsOf(node: StreamNode, id: StreamId): string[] {
  const is = (expression: string) => [`const v${id} = ${expression};`];
  switch (node.op) {
    case "input":
    case "constant":
    case "divide":
      return is(`s${id}[at]`);
    case "not":
      return is(`~v${node.a}`);
    case "and":
      return is(`v${node.a} & v${node.b}`);
    case "or":
      return is(`v${node.a} | v${node.b}`);
    case "xor":
      return is(`v${node.a} ^ v${node.b}`);
    case "xnor":
      return is(`~(v${node.a} ^ v${node.b})`);
    case "mux":
      return is(`v${node.select} & v${node.whenOne} | ~v${node.select} & v${node.whenZero}`);
    case "bernstein": {
      // De Casteljau's triangle: each term moves the choice up by one, or does not.
      const names = node.choices.map((_, at) => `c${id}_${at}`);
      const rows = node.terms.flatMap((term, row) =>
        names.slice(0, -1 - row).map((name, at) => `${name} = v${term} & ${names[at + 1]} | ~v${term} & ${name};`),
      );
      return [...names.map((name, at) => `let ${name} = v${node.choices[at]};`), ...rows, ...is(names[0])];
    }
  }
}

/** One loop over the words for all the gates. Its text holds nothing but numbers from the graph. */
function compilePass(nodes: readonly StreamNode[], targets: readonly StreamId[], use: "store" | "count"): Pass {
  const isStored = (node: StreamNode) => "source" in node;
  const needed = new Set(targets);
  for (const id of needed) if (!isStored(nodes[id])) for (const operand of operandsOf(nodes[id])) needed.add(operand);
  const ids = [...needed].sort((a, b) => a - b);
  const counting = (target: StreamId, at: number) => `
    x = v${target} & counted[at];
    x = x - (x >>> 1 & 0x55555555) | 0;
    x = (x & 0x33333333) + (x >>> 2 & 0x33333333) | 0;
    n${at} = n${at} + (Math.imul(x + (x >>> 4) & 0x0f0f0f0f, 0x01010101) >>> 24) | 0;`;
  const text = [
    ...ids.filter((id) => isStored(nodes[id])).map((id) => `const s${id} = streams[${id}];`),
    `let x = 0${targets.map((_, at) => `, n${at} = 0`).join("")};`,
    "for (let at = 0; at < counted.length; at++) {",
    ...ids.flatMap((id) => statementsOf(nodes[id], id)),
    ...targets.map((target, at) => (use === "count" ? counting(target, at) : `into[${at}][at] = v${target};`)),
    "}",
    `return [${targets.map((_, at) => `n${at}`).join(", ")}];`,
  ];
  return new Function("streams", "counted", "into", text.join("\n")) as Pass;
}
