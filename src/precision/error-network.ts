import { Interval } from "../numbers/interval.js";
import { type ErrorModel, junctionSpread } from "./error-model.js";
import type { Junction } from "./errors.js";
import type { SignalGraph, SignalId } from "./signals.js";

/** Each signal has a low and a high end for each of these, side by side in one array. */
const [OBSERVED, SOURCE, OWN, CELLS] = [0, 2, 4, 6];

/**
 * An `ErrorModel`'s bounds, kept up to date as operators change, and able to take changes back. A search spends most
 * of its time here, so this works on flat arrays and allocates nothing.
 */
export class ErrorNetwork {
  private readonly cells: Float64Array;
  /** For each source of error, triples of an observed signal that it reaches and the two ends of its gain. */
  private readonly reaches: Float64Array[];
  /** For each observed signal, the junctions that read its error. */
  private readonly readers: SignalId[][];
  private readonly junctions: (Junction | undefined)[];
  private readonly stale: Uint8Array;
  private firstStale: number;
  private staleCount = 0;
  /** Triples of a cell and the two values that stood there. */
  private readonly journal: number[] = [];
  private journalLength = 0;
  private readonly magnitudeOf = (id: SignalId): number => Math.max(0, -this.low(id), this.high(id));

  constructor(
    private readonly graph: SignalGraph,
    private readonly model: ErrorModel,
  ) {
    const { signals } = graph;
    const reaches = signals.map((): number[] => []);
    for (const [observed, gains] of model.gains)
      for (const [source, { lo, hi }] of gains) reaches[source].push(observed, lo, hi);
    this.reaches = reaches.map((triples) => Float64Array.from(triples));
    this.readers = signals.map(() => []);
    for (const [id, { branches, jumps }] of model.junctions) {
      for (const read of new Set([...branches, ...jumps.map(({ comparison }) => signals[comparison].operands[0])]))
        this.readers[read].push(id);
    }
    this.junctions = signals.map((_, id) => model.junctions.get(id));
    this.cells = new Float64Array(CELLS * signals.length);
    this.stale = new Uint8Array(signals.length);
    this.firstStale = signals.length;
  }

  /** The ends of an observed signal's error. */
  low(id: SignalId): number {
    return this.cells[CELLS * id + OBSERVED];
  }

  high(id: SignalId): number {
    return this.cells[CELLS * id + OBSERVED + 1];
  }

  /** The error that starts at a signal. */
  sourceOf(id: SignalId): Interval {
    return new Interval(this.cells[CELLS * id + SOURCE], this.cells[CELLS * id + SOURCE + 1]);
  }

  /** Sets the error that a signal's operator adds. Call `settle` after the last. */
  setOwn(id: SignalId, { lo, hi }: Interval): void {
    if (this.junctions[id]) {
      this.write(CELLS * id + OWN, lo, hi);
      this.markStale(id);
    } else if (this.model.unsure.has(id)) this.setSource(id, -1, 1);
    else this.setSource(id, lo, hi);
  }

  /** Carries the changes through the junctions, which only read signals before them. */
  settle(): void {
    for (let id = this.firstStale; this.staleCount > 0; id++) {
      const junction = this.stale[id] ? this.junctions[id] : undefined;
      if (!junction) continue;
      this.stale[id] = 0;
      this.staleCount--;
      const spread = junctionSpread(this.graph, junction, this.magnitudeOf);
      const { root, branches } = junction;
      const lo = root ? 0 : Math.min(this.low(branches[0]), this.low(branches[1]));
      const hi = root ? 0 : Math.max(this.high(branches[0]), this.high(branches[1]));
      this.setSource(id, lo - spread + this.cells[CELLS * id + OWN], hi + spread + this.cells[CELLS * id + OWN + 1]);
    }
    this.firstStale = this.stale.length;
  }

  /** Makes the present state the one that `undo` returns to. */
  keep(): void {
    this.journalLength = 0;
  }

  undo(): void {
    const { journal, cells } = this;
    for (let k = this.journalLength - 3; k >= 0; k -= 3) {
      cells[journal[k]] = journal[k + 1];
      cells[journal[k] + 1] = journal[k + 2];
    }
    this.keep();
  }

  private setSource(id: SignalId, lo: number, hi: number): void {
    const { cells } = this;
    const oldLo = cells[CELLS * id + SOURCE];
    const oldHi = cells[CELLS * id + SOURCE + 1];
    if (lo === oldLo && hi === oldHi) return;
    this.write(CELLS * id + SOURCE, lo, hi);
    const reaches = this.reaches[id];
    for (let k = 0; k < reaches.length; k += 3) {
      const observed = reaches[k] | 0;
      const a = reaches[k + 1];
      const b = reaches[k + 2];
      const at = CELLS * observed + OBSERVED;
      this.write(
        at,
        cells[at] + (lowest(a, b, lo, hi) - lowest(a, b, oldLo, oldHi)),
        cells[at + 1] + (lowest(-a, -b, oldLo, oldHi) - lowest(-a, -b, lo, hi)),
      );
      for (const reader of this.readers[observed]) this.markStale(reader);
    }
  }

  private write(at: number, lo: number, hi: number): void {
    const { journal, cells } = this;
    journal[this.journalLength++] = at;
    journal[this.journalLength++] = cells[at];
    journal[this.journalLength++] = cells[at + 1];
    cells[at] = lo;
    cells[at + 1] = hi;
  }

  private markStale(id: SignalId): void {
    if (this.stale[id]) return;
    this.stale[id] = 1;
    this.staleCount++;
    if (id < this.firstStale) this.firstStale = id;
  }
}

/** The least product of a or b with c or d. */
const lowest = (a: number, b: number, c: number, d: number): number => Math.min(a * c, a * d, b * c, b * d);
