import { alg, Graph } from "@dagrejs/graphlib";
import type { Segment } from "../rdfg/segment.js";

/** One copy of a function in a configuration. */
export interface Unit {
  readonly function: string;
  readonly instance: number;
}

/** An output of an earlier call of the same step. */
export interface Stream {
  readonly call: number;
  readonly output: number;
}

interface StepCall {
  readonly unit: Unit;
  /** By input position, for the inputs that the function reads: a stream, or null for memory. */
  readonly feeds: ReadonlyMap<number, Stream | null>;
  /** The outputs that any of the step's segments stores. */
  readonly stored: ReadonlySet<number>;
}

/** One way of joining the units. Segments that differ only in their arrays share a step. */
export interface Step {
  readonly segments: readonly number[];
  readonly calls: readonly StepCall[];
}

/** Equal units are the same object. */
export interface Wiring {
  readonly units: readonly Unit[];
  readonly steps: readonly Step[];
}

/** One of the things that a unit's input is connected to. */
export interface Route {
  /** The steps that choose it. */
  readonly steps: readonly number[];
  /** Null for the top's own port. */
  readonly from: { readonly unit: Unit; readonly output: number } | null;
  /** Where it must wait for the call's other inputs: in `step`, from the end of `producer` to the start of `call`. */
  readonly wait?: { readonly step: number; readonly call: number; readonly producer?: number };
}

export function wireSegments(segments: readonly Segment[], inputsRead: (name: string) => readonly number[]): Wiring {
  const units = new Map<string, Unit>();
  const steps = new Map<string, { segments: number[]; calls: (StepCall & { stored: Set<number> })[] }>();
  for (const segment of segments) {
    const calls = segment.calls.map(({ function: name, instance, inputs }) => {
      const unit = units.get(`${instance} ${name}`) ?? { function: name, instance };
      units.set(`${instance} ${name}`, unit);
      const feeds = inputsRead(name).map((input): [number, Stream | null] => {
        const source = inputs[input];
        return [input, source.kind === "stream" ? { call: source.call, output: source.output } : null];
      });
      return { unit, feeds: new Map(feeds), stored: new Set<number>() };
    });
    const key = JSON.stringify(calls.map(({ unit, feeds }) => [unit, [...feeds]]));
    const step = steps.get(key) ?? { segments: [], calls };
    steps.set(key, step);
    step.segments.push(segment.id);
    segment.calls.forEach(({ outputs }, call) => {
      for (const [output, { store }] of outputs.entries()) if (store) step.calls[call].stored.add(output);
    });
  }
  return { units: [...units.values()], steps: [...steps.values()] };
}

/** The distinct calls that stream into this one. */
export function producersOf({ feeds }: StepCall): number[] {
  return [...new Set([...feeds.values()].flatMap((feed) => (feed ? [feed.call] : [])))];
}

/** The routes into one input of a unit. Its keep bits follow the first stream into a call, or else the top's port. */
export function routesInto({ units, steps }: Wiring, unit: Unit, input: number | "keep"): Route[] {
  const routes = new Map<string, Route>();
  steps.forEach(({ calls }, step) => {
    const call = calls.findIndex((each) => each.unit === unit);
    if (call < 0) return;
    const producers = producersOf(calls[call]);
    const keep = producers.length > 0 ? { call: producers[0], output: 0 } : null;
    const feed = input === "keep" ? keep : calls[call].feeds.get(input);
    const from = feed ? { unit: calls[feed.call].unit, output: feed.output } : null;
    const waits = producers.length > (feed ? 1 : 0);
    const key = waits ? `step ${step}` : from ? `${units.indexOf(from.unit)} ${from.output}` : "port";
    const route = { steps: [...(routes.get(key)?.steps ?? []), step], from };
    routes.set(key, waits ? { ...route, wait: { step, call, producer: feed?.call } } : route);
  });
  return [...routes.values()];
}

/** For each call of a step, the advances from the step's first beat to the call's first result. */
export function finishTimes({ calls }: Step, latencyOf: (unit: Unit) => number): number[] {
  const times: number[] = [];
  for (const call of calls) times.push(latencyOf(call.unit) + Math.max(0, ...producersOf(call).map((at) => times[at])));
  return times;
}

/** For each unit, the first of those that streams join it to. They must all have the same lanes. */
export function laneLeaders({ units, steps }: Wiring): Map<Unit, Unit> {
  const graph = new Graph();
  for (const index of units.keys()) graph.setNode(`${index}`);
  const join = (a: Unit, b: Unit) => graph.setEdge(`${units.indexOf(a)}`, `${units.indexOf(b)}`);
  for (const { calls } of steps) {
    for (const call of calls) for (const producer of producersOf(call)) join(calls[producer].unit, call.unit);
  }
  for (const unit of units) join(unit, units.find((other) => other.function === unit.function) ?? unit);
  const groups = alg.components(graph).map((group) => group.map(Number));
  return new Map(groups.flatMap((group) => group.map((index) => [units[index], units[Math.min(...group)]] as const)));
}
