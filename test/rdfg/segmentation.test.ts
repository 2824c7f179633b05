import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { idleCycles } from "../../src/rdfg/levels.js";
import { segmentProgram } from "../../src/rdfg/segmentation.js";
import { findStages } from "../../src/rdfg/stages.js";
import { arrays, call, programs, repeat, unroll, WINDOWS } from "./programs.js";

const segment = (program, results, fits = () => true) =>
  segmentProgram(program, results, { windowOf: (name) => WINDOWS[name], fits });
const shape = (program, results) =>
  segment(program, results).segments.map(({ calls }) => calls.map((each) => each.function).join(""));

/** Numbers symbolic terms, so that equal numbers mean equal expressions. */
function symbols() {
  const known = new Map();
  return (...term) => known.get(term.join()) ?? known.set(term.join(), known.size).size - 1;
}

function runPlainly(program, results, symbol) {
  const memory = new Map();
  const inputs = new Set();
  const read = (array) => memory.get(array) ?? (inputs.add(array) && symbol(array));
  for (const { function: name, inputs: from, outputs } of unroll(program)) {
    const values = from.map(read);
    for (const [at, array] of outputs.entries()) memory.set(array, symbol(name, at, ...values));
  }
  return { values: results.map(read), inputs: [...inputs] };
}

/** Forgets every array that is not live before each segment, as a load would. */
function runSegments({ body, inputs, results }, symbol) {
  let memory = new Map(inputs.map((array) => [array, symbol(array)]));
  for (const { calls, liveBefore, reads, writes } of unroll(body)) {
    expect(liveBefore.filter((array) => !memory.has(array))).toEqual([]);
    memory = new Map(liveBefore.map((array) => [array, memory.get(array)]));
    const ports = new Map(reads.map((array) => [array, memory.get(array)]));
    const streams = [];
    const stored = [];
    for (const { function: name, inputs: from, outputs } of calls) {
      const values = from.map((s) => (s.kind === "memory" ? ports.get(s.array) : streams[s.call][s.output]));
      streams.push(outputs.map((_, at) => symbol(name, at, ...values)));
      for (const [at, { array, store }] of outputs.entries()) if (store) stored.push([array, streams.at(-1)[at]]);
    }
    expect(stored.map(([array]) => array).sort()).toEqual([...writes].sort());
    memory = new Map([...memory, ...stored]);
  }
  return results.map((array) => memory.get(array));
}

describe("segments", () => {
  it("compute what the unrolled program computes, split or not", () => {
    const property = fc.property(programs(2, 7), arrays(1, 3), fc.constantFrom(1, 2, 99), (program, results, most) => {
      const symbol = symbols();
      const segmented = segment(program, results, ({ calls }) => calls.length <= most);
      const plain = runPlainly(program, results, symbol);
      expect(runSegments(segmented, symbol)).toEqual(plain.values);
      expect(segmented.inputs).toEqual(plain.inputs);
      expect(unroll(segmented.body).flatMap(({ calls }) => calls)).toHaveLength(unroll(program).length);
      for (const { calls } of segmented.segments) {
        expect(calls.length).toBeLessThanOrEqual(most);
        expect(new Set(calls.map((each) => `${each.function} ${each.instance}`)).size).toBe(calls.length);
        const streaming = calls.filter(({ inputs }) => inputs.some(({ kind }) => kind === "stream"));
        expect(streaming.filter((each) => WINDOWS[each.function][1] !== 0)).toEqual([]);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  it("have the paper's idle cycles, and none when pointwise", () => {
    expect([idleCycles([-4, 4]), idleCycles([96, 104]), idleCycles([-1, -1]), idleCycles([0, 0])]).toEqual([
      9, 105, 1, 0,
    ]);
  });

  it("fuse a pointwise chain and store only its end", () => {
    const program = [call("s", ["a"], ["b"]), call("p", ["b"], ["c"]), call("p", ["c"], ["a"])];
    const { segments } = segment(program, ["a"]);
    expect(segments).toMatchObject([{ reads: ["a"], writes: ["a"], calls: [{}, { instance: 0 }, { instance: 1 }] }]);
  });

  it("pair calls only when their idle cycles are equal, and fuse with the later producer", () => {
    const join = (other) => [call("s", ["a"], ["a"]), call(other, ["b"], ["b"]), call("p", ["a", "b"], ["c"])];
    expect(shape(join("t"), ["c"])).toEqual(["stp"]);
    expect(shape(join("w"), ["c"])).toEqual(["s", "wp"]);
  });

  it("run a call as late as possible", () => {
    const early = call("t", ["b"], ["b"]);
    const program = [early, call("w", ["a"], ["a"]), call("s", ["a"], ["a"]), call("w", ["a", "b"], ["c"])];
    expect(shape(program, ["c"])).toEqual(["w", "ts", "w"]);
  });

  it("keep a value that only the next iteration reads", () => {
    const program = [repeat(3, call("s", ["a", "b"], ["c"]), call("t", ["c"], ["b"]), call("w", ["c"], ["d"]))];
    expect(segment(program, ["d"]).segments.map(({ liveBefore }) => liveBefore)).toEqual([
      ["a", "b"],
      ["a", "c"],
      ["a", "b", "c"],
    ]);
  });

  it("are counted exactly through nested repeats, and duplicates are removed", () => {
    const program = [call("s"), repeat(1e12, repeat(1e12, call("s")), call("w"))];
    const { stages, jumps, executedCalls } = findStages(segment(program, ["v"]));
    expect(executedCalls).toBe(10n ** 24n + 10n ** 12n + 1n);
    expect(stages.map(({ segments }) => segments.length)).toEqual([2, 1]);
    expect(jumps.map(({ times }) => times)).toEqual([1e12, 1e12 - 1]);
  });
});
