import type { Call } from "./program.js";
import type { Segment, SegmentCall, Source } from "./segment.js";

export type Routing = Pick<Segment, "calls" | "reads" | "writes">;

/** Wires calls that run in one pass, so that they give what they would give one after another. */
export function route(calls: readonly Call[], liveAfter: ReadonlySet<string>): Routing {
  const latest = new Map<string, Source & { kind: "stream" }>();
  const sources = calls.map(({ inputs, outputs }, call) => {
    const found = inputs.map((array): Source => latest.get(array) ?? { kind: "memory", array });
    for (const [output, array] of outputs.entries()) latest.set(array, { kind: "stream", array, call, output });
    return found;
  });
  const copies = new Map<string, number>();
  const routed = calls.map(({ function: name, outputs, span }, call): SegmentCall => {
    const instance = copies.get(name) ?? 0;
    copies.set(name, instance + 1);
    const stored = outputs.map((array, output) => {
      const last = latest.get(array);
      return { array, store: liveAfter.has(array) && last?.call === call && last.output === output };
    });
    return { function: name, instance, inputs: sources[call], outputs: stored, ...(span && { span }) };
  });
  const fromMemory = sources.flat().filter(({ kind }) => kind === "memory");
  return {
    calls: routed,
    reads: [...new Set(fromMemory.map(({ array }) => array))],
    writes: [...latest.keys()].filter((array) => liveAfter.has(array)),
  };
}
