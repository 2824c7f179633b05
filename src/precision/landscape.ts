import type { Resources } from "../estimators/resources.js";
import { Interval } from "../numbers/interval.js";
import { integerBits, type Operand, operandWidth } from "../operators/operator.js";
import { steadinessOf } from "./assemble.js";
import type { ErrorModel } from "./error-model.js";
import { ErrorNetwork } from "./error-network.js";
import { type Choice, implement, isRounded, multiplicationsIn, resultOf } from "./implementation.js";
import type { Design } from "./prover.js";
import type { Landscape } from "./search.js";
import { type SignalGraph, type SignalId, usersOf } from "./signals.js";

/** What the search minimises, and what it may change. */
export interface Objective {
  readonly prices: Resources;
  readonly mostDsps: number;
  /** Whether each signal may choose between rounding and truncating. */
  readonly choosesRounding: boolean;
  /** No signal is rounded to fewer bits: errors that are large beside their signals make the linear model wrong. */
  readonly leastBits?: number;
  /** For each bit of the inputs named. */
  readonly bitPrices?: ReadonlyMap<string, number>;
}

/** No signal gets more fraction bits than this. */
export const FINEST_FRACTION = 400;

/** How many registers, on average, hold each bit of a result until its users want it. */
const REGISTERS_PER_BIT = 2;
/** A bit that a host computes is all but free; those that cross to the hardware cost their users. */
const HOST_SHARE = 0.002;
/** The price of each DSP block too many: above any saving, yet finite, so that the search can find its way back. */
const OVER_BUDGET_PRICE = 1e7;

interface State {
  readonly id: SignalId;
  readonly result: Operand;
  readonly innerFraction: number;
  /** Equal for results of equal format. */
  readonly format: number;
  readonly dsps: number;
  readonly cost: number;
  readonly error: Interval;
}

/** The choice of word lengths as a search problem. A change is followed only as far as it alters formats or errors. */
export class WordLengths implements Landscape<Choice> {
  readonly choices: Choice[];
  /** For each target, how far its error reaches below and above zero, over the limit. */
  readonly loads: Float64Array;
  private readonly states: State[] = [];
  private readonly remembered: Map<number, State>[];
  private readonly users: SignalId[][];
  private readonly errors: ErrorNetwork;
  private readonly stale: Uint8Array;
  private total = 0;
  private dsps = 0;
  /** What the last `apply` replaced. */
  private last?: { id: SignalId; choice: Choice; total: number; dsps: number };
  private readonly changedStates: State[] = [];
  private lastStale = 0;

  constructor(
    private readonly graph: SignalGraph,
    private readonly design: Design,
    private readonly model: ErrorModel,
    private readonly objective: Objective,
    private limits: readonly number[] = model.targets.map(({ limit }) => limit),
  ) {
    const count = graph.signals.length;
    this.choices = [...design.choices];
    this.remembered = graph.signals.map(() => new Map());
    this.users = usersOf(graph);
    this.errors = new ErrorNetwork(graph, model);
    this.loads = new Float64Array(2 * model.targets.length);
    this.stale = new Uint8Array(count).fill(1);
    this.lastStale = count - 1;
    this.update(0);
  }

  get cost(): number {
    return this.total + OVER_BUDGET_PRICE * Math.max(0, this.dsps - this.objective.mostDsps);
  }

  /** The model's bound for an observed signal. */
  errorOf(id: SignalId): Interval {
    return new Interval(this.errors.low(id), this.errors.high(id));
  }

  /** The error that starts at a signal. */
  sourceOf(id: SignalId): Interval {
    return this.errors.sourceOf(id);
  }

  setLimits(limits: readonly number[]): void {
    this.limits = limits;
    this.measureLoads();
  }

  apply(id: SignalId, choice: Choice): void {
    this.last = { id, choice: this.choices[id], total: this.total, dsps: this.dsps };
    this.changedStates.length = 0;
    this.errors.keep();
    this.choices[id] = choice;
    this.lastStale = id;
    this.stale[id] = 1;
    this.update(id);
  }

  undo(): void {
    const { last, changedStates } = this;
    if (!last) return;
    this.choices[last.id] = last.choice;
    this.total = last.total;
    this.dsps = last.dsps;
    for (const state of changedStates) this.states[state.id] = state;
    this.errors.undo();
    this.measureLoads();
  }

  coarser(id: SignalId): Choice[] {
    const moves = this.resized(id, [-1, -2]);
    return [...moves, ...this.variants(id)];
  }

  finer(id: SignalId): Choice[] {
    return [...this.resized(id, [1]), ...this.variants(id)];
  }

  /** The choice with its fraction, its inner fraction, or both moved by each step. */
  resized(id: SignalId, steps: readonly number[]): Choice[] {
    const signal = this.graph.signals[id];
    if (!isRounded(signal)) return [];
    const choice = this.choices[id];
    const { innerFraction: usedInside, result } = this.states[id];
    const { fraction } = result;
    const hasInside =
      signal.operands.length > 0 &&
      (this.design.style.operators === "truncated" ||
        (signal.op === "sum" && signal.coefficients.some(({ isPowerOfTwo }) => !isPowerOfTwo)));
    const inner = Math.max(fraction, Math.min(choice.innerFraction, usedInside));
    const coarsest = Math.max(-FINEST_FRACTION, (this.objective.leastBits ?? 0) - integerBits(result.range));
    const moves: Choice[] = [];
    const offer = (newFraction: number, innerFraction: number): void => {
      if (newFraction < Math.min(fraction, coarsest) || innerFraction > FINEST_FRACTION) return;
      if (signal.pinned && newFraction !== fraction) return;
      if (innerFraction >= newFraction)
        moves.push({ fraction: newFraction, innerFraction, nearest: choice.nearest, dsps: choice.dsps });
    };
    for (const step of steps) {
      offer(fraction + step, (hasInside ? inner : fraction) + step);
      if (!hasInside || (steps.length === 2 && step === -2)) continue;
      offer(fraction + step, inner);
      offer(fraction, inner + step);
    }
    return moves;
  }

  private variants(id: SignalId): Choice[] {
    const signal = this.graph.signals[id];
    const choice = this.choices[id];
    const moves: Choice[] = [];
    if (signal.op !== "store" && (signal.operands.length === 0 || !isRounded(signal))) return moves;
    if (this.objective.choosesRounding && signal.op !== "call") moves.push({ ...choice, nearest: !choice.nearest });
    if (this.design.style.operators === "plain") return moves;
    if (choice.dsps > 0) moves.push({ ...choice, dsps: choice.dsps - 1 });
    if (this.dsps >= this.objective.mostDsps) return moves;
    const most = multiplicationsIn(signal);
    if (choice.dsps < most) moves.push({ ...choice, dsps: choice.dsps + 1 });
    if (choice.dsps + 1 < most) moves.push({ ...choice, dsps: most });
    return moves;
  }

  private update(first: SignalId): void {
    for (let id = first; id >= 0; id = id < this.lastStale ? this.stale.indexOf(1, id) : -1) {
      this.stale[id] = 0;
      const earlier: State | undefined = this.states[id];
      const state = this.evaluate(id);
      this.states[id] = state;
      if (earlier) this.changedStates.push(earlier);
      this.total += state.cost - (earlier?.cost ?? 0);
      this.dsps += state.dsps - (earlier?.dsps ?? 0);
      if (earlier && earlier.format !== state.format) this.markStale(this.users[id]);
      this.errors.setOwn(id, state.error);
    }
    this.errors.settle();
    this.measureLoads();
  }

  private evaluate(id: SignalId): State {
    const signal = this.graph.signals[id];
    const choice = this.choices[id];
    // Searches come back to the same few formats. A clash of keys could mislead one, but never a proof.
    let key = ((choice.fraction * 1009 + choice.innerFraction) * 2003 + choice.dsps) * 2 + Number(choice.nearest);
    for (const operand of signal.operands) key = (Math.imul(key, 1_000_003) + this.states[operand].format) | 0;
    let state = this.remembered[id].get(key);
    if (!state) {
      state = this.weigh(id);
      this.remembered[id].set(key, state);
    }
    return state;
  }

  private weigh(id: SignalId): State {
    const signal = this.graph.signals[id];
    const operands = signal.operands.map((operand) => this.states[operand].result);
    const operator = implement(signal, this.choices[id], operands, this.design.style);
    const result = resultOf(signal, operator, this.design.unrounded[id], operands);
    const { fraction, innerFraction, error } = operator;
    const { lut, ff, dsp, bram } = operator.cost;
    const { prices } = this.objective;
    // A stream's bits are held by its taps. Its own small price keeps the port of an unused input narrow.
    // A steady input is held once, outside the pipeline.
    const registers = steadinessOf(signal) === "port" ? 1 : REGISTERS_PER_BIT;
    const held = operandWidth(result) * (signal.op === "stream" || signal.op === "state" ? 0.01 : registers);
    const storage =
      signal.op === "stream" ? operandWidth(result) * (this.objective.bitPrices?.get(signal.name) ?? 0) : 0;
    const cost = storage + prices.lut * lut + prices.ff * (ff + held) + prices.dsp * dsp + prices.bram * bram;
    const format = (fraction * 4001 + integerBits(result.range)) * 2 + Number(result.range.lo < 0);
    return {
      id,
      result,
      innerFraction,
      format,
      cost: signal.steady ? HOST_SHARE * operandWidth(result) : cost,
      dsps: signal.steady ? 0 : dsp,
      error,
    };
  }

  private markStale(ids: readonly SignalId[]): void {
    for (const id of ids) {
      this.stale[id] = 1;
      this.lastStale = Math.max(this.lastStale, id);
    }
  }

  private measureLoads(): void {
    this.model.targets.forEach(({ signal }, k) => {
      this.loads[2 * k] = -this.errors.low(signal) / this.limits[k];
      this.loads[2 * k + 1] = this.errors.high(signal) / this.limits[k];
    });
  }
}
