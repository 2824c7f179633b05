import type { Block, Netlist } from "../circuit/netlist.js";
import { type Bit, bitAt, isConstant } from "../circuit/words.js";
import type { ByFeature } from "./costs.js";

interface Gate {
  readonly stage: number;
  readonly inputs: readonly Bit[];
  /** The inputs of the one LUT that would compute it, and the gates before it that this LUT takes in. */
  readonly leaves: readonly Bit[];
  readonly merged: number;
  /** For a choice between a constant and something else: the condition, and that other bit. */
  readonly reset?: readonly [Bit, Bit];
}

/**
 * Follows synthesis through rows of gates and multiplexers: it keeps one of each set of equal gates, turns a choice of a
 * constant into the reset of the next flip-flop, and covers the rest with LUTs, each as deep as its inputs allow.
 */
export class GateCones {
  private readonly gates = new Map<Bit, Gate>();
  private readonly byStructure = new Map<string, Bit>();
  private readonly aliases = new Map<Bit, Bit>();
  private readonly readers: Uint32Array;
  private readonly needed = new Set<Bit>();

  constructor(
    private readonly netlist: Netlist,
    private readonly lutInputs: number,
  ) {
    this.readers = new Uint32Array(netlist.drivers.length);
  }

  /** The first bit that was found to equal this one. */
  canonical(bit: Bit): Bit {
    return this.aliases.get(bit) ?? bit;
  }

  alias(bit: Bit, original: Bit): void {
    this.aliases.set(bit, original);
  }

  addRow({ cell: { op }, operands, firstBit, from, to }: Block, stage: number): void {
    for (let index = from; index < to; index++) {
      if (!this.netlist.live[firstBit + index]) continue;
      const wires = operands.map((word, k) => this.canonical(bitAt(word, op === "mux" && k === 0 ? 0 : index)));
      const structure = `${op} ${stage} ${wires}`;
      const twin = this.byStructure.get(structure);
      if (twin !== undefined) {
        this.alias(firstBit + index, twin);
        continue;
      }
      this.byStructure.set(structure, firstBit + index);
      const inputs = wires.filter((bit) => !isConstant(bit));
      for (const bit of inputs) if (this.gateIn(bit, stage)) this.readers[bit]++;
      const resets = op === "mux" && wires.some(isConstant);
      const reset = resets ? ([wires[0], isConstant(wires[1]) ? wires[2] : wires[1]] as const) : undefined;
      this.gates.set(firstBit + index, { stage, inputs, ...this.widestCone(inputs, stage), reset });
    }
  }

  /** Logic other than a gate reads this bit in this stage. */
  read(bit: Bit, stage: number): void {
    const original = this.canonical(bit);
    if (!this.gateIn(original, stage)) return;
    this.readers[original]++;
    this.needed.add(original);
  }

  /** A flip-flop takes this bit; call it after every `read`. Says whether the gate became its reset. */
  register(bit: Bit): boolean {
    const gate = this.gates.get(bit);
    if (!gate) return false;
    const reset = this.readers[bit] === 0 ? gate.reset : undefined;
    for (const source of reset ?? [bit]) if (this.gateIn(source, gate.stage)) this.needed.add(source);
    return reset !== undefined;
  }

  countInto(features: ByFeature): void {
    for (const bit of this.needed) {
      const { stage, leaves, merged } = this.gates.get(bit) as Gate;
      const feeders = leaves.filter((leaf) => this.gateIn(leaf, stage));
      for (const feeder of feeders) this.needed.add(feeder);
      features.gateLut++;
      features.mergedGate += merged;
      if (feeders.length > 0) features.chainedGateLut++;
    }
  }

  private gateIn(bit: Bit, stage: number): Gate | undefined {
    const gate = this.gates.get(bit);
    return gate?.stage === stage ? gate : undefined;
  }

  /** Data comes last among a multiplexer's inputs, and is tried first: a condition is best computed once for a row. */
  private widestCone(inputs: readonly Bit[], stage: number): Pick<Gate, "leaves" | "merged"> {
    let [leaves, merged] = [[...new Set(inputs)], 0];
    for (const input of inputs.toReversed()) {
      const gate = this.gateIn(input, stage);
      if (!gate) continue;
      const wider = new Set([...leaves.filter((leaf) => leaf !== input), ...gate.leaves]);
      if (wider.size <= this.lutInputs) [leaves, merged] = [[...wider], merged + gate.merged + 1];
    }
    return { leaves, merged };
  }
}
