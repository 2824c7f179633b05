import type { Circuit } from "../../circuit/circuit.js";
import { compileGridSums } from "../../circuit/grid-sums.js";
import { greatest, least } from "../../numbers/integers.js";
import { cellBitsOf, coordinateWords } from "./points.js";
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

interface SumProblem {
  readonly density: number;
  /** Under Sobol's rule, where the points are the first of a design of greater density. */
  readonly cellBits?: number;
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
  return (sent) => model({ density: engine.density, cellBits: engine.sobol?.cellBits, sent });
}

/** The same at any density, compiled once. */
export function compileSums(sums: SumCircuit): (problem: SumProblem) => bigint[] {
  const { rule, axes, circuit, feeds, scalarPorts, recursion } = sums;
  if (rule === "sobol") return compileSobolSums(sums);
  const axisOfPort = feeds.map((feed) => (feed.from === "scalar" ? undefined : feed.from === "axis" ? feed.axis : 1));
  const grid = compileGridSums(circuit, axes, axisOfPort);
  return ({ density, sent }) => {
    const indices = Array.from({ length: density + 1 }, (_, index) => index);
    const weights = indices.map((k) => (k === 0 || k === density ? 1 : rule === "simpson" && k % 2 === 1 ? 4 : 2));
    const positions = feeds.map((feed, port) =>
      feed.from === "axis" ? indices.map((k) => axisWord(k, density, circuit.inputs[port].format.fraction)) : [],
    );
    const load = (scalars: SumProblem["sent"], beat: number, next: readonly bigint[]) => {
      const columns = feeds.map((feed, port) => {
        if (feed.from === "scalar") return [scalars[scalarPorts.indexOf(feed.port)][beat]];
        return feed.from === "axis" ? positions[port] : next;
      });
      grid.load(columns, weights);
    };
    if (!recursion) {
      load(sent, 0, []);
      return grid.total();
    }
    const [values, [dates], ...scalars] = sent;
    let [next, alarm] = [values, 0n];
    for (let date = 0; ; date++) {
      load(scalars, date, next);
      if (date + 1 >= dates) return [grid.slice(0)[0], alarm];
      next = indices.map((k) => {
        const value = halved((2n * grid.slice(k)[0]) >> BigInt(recursion.shift));
        const held = least(greatest(value, recursion.allowed.min), recursion.allowed.max);
        if (held !== value) alarm = 1n;
        return held;
      });
    }
  };
}

/** All coordinates change at every point, so the points are a grid of one axis that feeds them all. */
function compileSobolSums({ circuit, feeds, scalarPorts }: SumCircuit): (problem: SumProblem) => bigint[] {
  const row = compileGridSums(
    circuit,
    1,
    feeds.map(({ from }) => (from === "scalar" ? undefined : 0)),
  );
  let latest: { key: string; positions: bigint[][]; weights: number[] } | undefined;
  return ({ density, cellBits = cellBitsOf(density), sent }) => {
    const key = `${density} ${cellBits}`;
    if (latest?.key !== key) {
      const positions = feeds.map((feed, port) =>
        feed.from === "axis" ? coordinateWords(feed.axis, density, cellBits, circuit.inputs[port].format.fraction) : [],
      );
      latest = { key, positions, weights: new Array<number>(density).fill(1) };
    }
    const { positions, weights } = latest;
    row.load(
      feeds.map((feed, port) => (feed.from === "scalar" ? sent[scalarPorts.indexOf(feed.port)] : positions[port])),
      weights,
    );
    return row.total();
  };
}

/** To nearest, ties up. */
const halved = (twice: bigint): bigint => (twice + 1n) >> 1n;

const axisWord = (index: number, density: number, fraction: number): bigint =>
  halved((BigInt(index) << BigInt(fraction + 1)) / BigInt(density));
