import type { Circuit } from "../../circuit/circuit.js";
import { compileModel } from "../../circuit/simulator.js";
import { greatest, least } from "../../numbers/integers.js";
import type { Recursion, SumEngine, SumFeed, SumRule } from "./sum-engine.js";

/** All of an engine that its results depend on, but for the density. It can be cloned for another thread. */
export interface SumCircuit {
  readonly rule: SumRule;
  readonly axes: number;
  readonly circuit: Circuit;
  readonly feeds: readonly SumFeed[];
  readonly scalarPorts: readonly string[];
  readonly recursion?: Pick<Recursion, "shift" | "allowed">;
}

export interface SumProblem {
  readonly density: number;
  /** By `sentWords`, then by beat. */
  readonly sent: readonly (readonly bigint[])[];
}

export function sumCircuitOf({ rule, axes, integrand, recursion }: SumEngine): SumCircuit {
  return {
    rule,
    axes,
    circuit: integrand.pipeline.circuit,
    feeds: integrand.feeds,
    scalarPorts: integrand.scalars.map(({ port }) => port),
    recursion: recursion && { shift: recursion.shift, allowed: recursion.allowed },
  };
}

/** The words that the engine gives back, by `receivedWords`, bit for bit. */
export function sumModel(engine: SumEngine): (sent: SumProblem["sent"]) => bigint[] {
  const model = compileSums(sumCircuitOf(engine));
  return (sent) => model({ density: engine.density, sent });
}

/** The same at any density, compiled once. */
export function compileSums(sums: SumCircuit): (problem: SumProblem) => bigint[] {
  const { rule, axes, circuit, feeds, scalarPorts, recursion } = sums;
  const model = compileModel(circuit);
  return ({ density, sent }) => {
    const weight = (k: number) => (k === 0 || k === density ? 1n : rule === "simpson" && k % 2 === 1 ? 4n : 2n);
    const sum = (at: number[], scalars: bigint[], next: readonly bigint[]): bigint[] => {
      if (at.length === axes) {
        return model(
          feeds.map((feed, port) => {
            if (feed.from === "scalar") return scalars[scalarPorts.indexOf(feed.port)];
            if (feed.from === "next") return next[at[1]];
            const twice = BigInt(at[feed.axis]) << BigInt(circuit.inputs[port].format.fraction + 1);
            return (twice / BigInt(density) + 1n) >> 1n;
          }),
        );
      }
      let totals = circuit.outputs.map(() => 0n);
      for (let k = 0; k <= density; k++) {
        totals = sum([...at, k], scalars, next).map((term, port) => totals[port] + weight(k) * term);
      }
      return totals;
    };
    if (!recursion)
      return sum(
        [],
        sent.map(([word]) => word),
        [],
      );
    const [values, [dates], ...scalars] = sent;
    let [next, alarm] = [values, 0n];
    for (let date = 0; ; date++) {
      const words = scalars.map((column) => column[date]);
      if (date + 1 >= dates) return [sum([0], words, next)[0], alarm];
      next = Array.from({ length: density + 1 }, (_, k) => {
        const value = (((2n * sum([k], words, next)[0]) >> BigInt(recursion.shift)) + 1n) >> 1n;
        const held = least(greatest(value, recursion.allowed.min), recursion.allowed.max);
        if (held !== value) alarm = 1n;
        return held;
      });
    }
  };
}
