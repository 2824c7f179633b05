import { CircuitBuilder } from "../../circuit/builder.js";
import type { Circuit, Net, Steadiness } from "../../circuit/circuit.js";
import { capacityOf, type Format } from "../../numbers/format.js";
import type { IntegerRange } from "../../numbers/integers.js";
import { buildIndices } from "../sequences/counter.js";
import { buildComparator, buildLaneComparators, constantThreshold, countOnes } from "./comparator.js";
import { type BitstreamDesign, type Count, countedCycles, type StreamNode } from "./design.js";
import { buildDivider } from "./divider.js";
import { buildOutputWord, buildTally } from "./read-back.js";
import { indexBitsOf, periodsOf, scheduleProblem } from "./schedule.js";
import { buildSources, laneFlipsOf } from "./source-circuit.js";
import { wordBuilder } from "./words.js";

export interface StreamPort {
  readonly name: string;
  readonly format: Format;
  readonly words: IntegerRange;
  readonly steady?: Steadiness;
}

/**
 * A circuit whose items are the clocks of one result: it takes the same words length / lanes times from a reset, and
 * the last of its outputs are the result. The caller has proved that each result fits its format.
 */
export function bitstreamCircuit(
  { graph, schedule }: BitstreamDesign,
  inputs: readonly StreamPort[],
  outputFormats: readonly Format[],
): Circuit {
  const problem = scheduleProblem(schedule);
  if (problem) throw new RangeError(problem);
  const { lanes, bits, warmUp = 0 } = schedule;
  const builder = new CircuitBuilder();
  const word = (value: number) => builder.constant(BigInt(value));
  const ports = new Map(
    inputs.map(({ name, words, format, steady }) => [name, builder.input(name, words, format, steady)]),
  );
  const portOf = (input: number): Net => {
    const port = ports.get(graph.inputs[input].name);
    if (port === undefined) throw new RangeError(`the stream input ${graph.inputs[input].name} has no port`);
    return port;
  };
  const inBinary = wordBuilder(builder, portOf);
  const streamed = new Set(graph.nodes.flatMap((node) => (node.op === "input" ? node.input : [])));
  const levels = graph.inputs.map(({ name, offset, word: binary }, input) => {
    if (!streamed.has(input)) return word(0);
    builder.origin = { name: `${name}_level`, description: binary ? "comparison in binary" : "level of a stream" };
    return builder.subtract(binary ? inBinary(binary) : portOf(input), word(offset));
  });

  builder.origin = { name: "cycle", description: "sources of the streams" };
  const indices = buildIndices(builder, { bits: indexBitsOf(schedule), lanes });
  const [sources, periods] = [buildSources(builder, schedule, indices), periodsOf(schedule)];

  const laneFlips = laneFlipsOf(schedule);

  const streams: Net[][] = [];
  const inLane = (node: Exclude<StreamNode, { op: "divide" | "input" }>, lane: number): Net => {
    const bit = (id: number) => streams[id][lane];
    switch (node.op) {
      case "constant": {
        // The threshold's trailing zeros need no comparison, so a half is one bit of the source.
        const threshold = constantThreshold(node.value, periods[node.source]);
        const zeros = threshold === 0 ? 0 : Math.log2(threshold & -threshold);
        return builder.less(builder.shift(sources[node.source][lane], -zeros), word(threshold >> zeros));
      }
      case "not":
        return builder.xor(bit(node.a), word(1));
      case "and":
      case "or":
      case "xor":
        return builder[node.op](bit(node.a), bit(node.b));
      case "xnor":
        return builder.equal(bit(node.a), bit(node.b));
      case "mux":
        return builder.mux(bit(node.select), bit(node.whenOne), bit(node.whenZero));
      case "bernstein":
        return choose(builder, countOnes(builder, node.terms.map(bit)), node.choices.map(bit));
    }
  };
  for (const [id, node] of graph.nodes.entries()) {
    builder.origin = { name: `${node.op}${id}`, description: `bit stream: ${node.op}` };
    if (node.op === "divide") {
      const divider = { bits: node.bits, sourceBits: bits[node.source], lanes };
      streams.push(buildDivider(builder, divider, sources[node.source], streams[node.dividend], streams[node.divisor]));
    } else if (node.op === "input") {
      const [nets, sourceBits, flips] = [sources[node.source], bits[node.source], laneFlips[node.source]];
      const level = [levels[node.input], graph.inputs[node.input].bits] as const;
      streams.push(
        flips
          ? buildLaneComparators(builder, { first: nets[0], sourceBits, flips }, ...level)
          : nets.map((net) => buildComparator(builder, net, sourceBits, ...level)),
      );
    } else streams.push(indices.map((_, lane) => inLane(node, lane)));
  }

  const counted = countedCycles(schedule);
  const tallyOf = (count: Count): Net => {
    if (typeof count === "number") {
      const ones = builder.mux(builder.less(indices[0], word(warmUp)), word(0), countOnes(builder, streams[count]));
      return buildTally(builder, ones, counted);
    }
    const [a, b] = [count.a, count.b].map(tallyOf);
    return count.op === "fewer" ? builder.mux(builder.less(a, b), a, b) : builder.mux(builder.less(a, b), b, a);
  };
  for (const [at, output] of graph.outputs.entries()) {
    builder.origin = { name: `${output.name}_ones`, description: "count of a stream's ones" };
    const result = buildOutputWord(builder, tallyOf(output.stream), output, counted);
    builder.output(output.name, builder.narrow(result, capacityOf(outputFormats[at])), outputFormats[at]);
  }
  return builder.finish();
}

function choose(builder: CircuitBuilder, index: Net, choices: readonly Net[]): Net {
  if (choices.length === 1) return choices[0];
  const place = Math.ceil(Math.log2(choices.length)) - 1;
  const [below, above] = [choices.slice(0, 2 ** place), choices.slice(2 ** place)];
  return builder.mux(builder.bit(index, place), choose(builder, index, above), choose(builder, index, below));
}
