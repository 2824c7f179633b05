import { type Block, isAdder } from "../circuit/netlist.js";
import type { PipelinedCircuit, Placement } from "../circuit/pipeliner.js";
import { readyStage, type Task } from "../circuit/tasks.js";
import { type Bit, isConstant, ONE, type Word, ZERO } from "../circuit/words.js";
import { type ByFeature, LUT_FEATURES, noFeatures } from "./costs.js";
import type { Device } from "./device.js";
import { type Fabric, familyOf } from "./families.js";
import { GateCones } from "./gate-cones.js";
import { dspBlocks, ramLayout, tableEntries } from "./hard-blocks.js";
import {
  countAdder,
  countComparison,
  countProduct,
  countTable,
  liveIndices,
  tableColumn,
  varies,
} from "./logic-features.js";
import { addResources, type Resources } from "./resources.js";

/** A circuit's parts. Flip-flops and blocks are counted outright; LUTs follow from the features, by fitted weights. */
interface Inventory extends Omit<Resources, "lut"> {
  readonly features: Readonly<ByFeature>;
}

/** What the printed module takes after synthesis. `lut` counts LUTs, shift-register LUTs and inverters. */
export function estimate(pipelined: PipelinedCircuit, device: Device): Resources {
  const { features, ...counted } = inventoryOf(pipelined, device);
  const weights = familyOf(device).lut;
  const lut = LUT_FEATURES.reduce((sum, name) => sum + features[name] * weights[name], 0);
  const units = pipelined.units.map(({ pipeline }) => estimate(pipeline, device));
  return addResources({ lut: Math.round(lut), ...counted }, ...units);
}

/** Without the circuit's shared multipliers, which are circuits of their own. */
export function inventoryOf(pipelined: PipelinedCircuit, device: Device): Inventory {
  return new Census(pipelined, device).take();
}

class Census {
  private readonly total = { features: noFeatures(), ff: 0, dsp: 0, bram: 0 };
  private readonly fabric: Fabric;
  private readonly cones: GateCones;
  /** Whether a table in logic does, in its own stage. */
  private feedsBoothRow = false;
  private readonly adderPlaces: Set<number>[] = [];
  /** By index and contents, the first column of a table to hold them. */
  private readonly columns = new Map<string, Bit>();

  constructor(
    private readonly pipelined: PipelinedCircuit,
    private readonly device: Device,
  ) {
    this.fabric = familyOf(device).fabric;
    this.cones = new GateCones(pipelined.netlist, this.fabric.lutInputs);
  }

  take(): Inventory {
    const { netlist, placements } = this.pipelined;
    for (const block of netlist.blocks) this.countBlock(block, placements.get(block) as Placement);
    this.countState();
    this.countPipelineRegisters();
    const { features } = this.total;
    this.cones.countInto(features);
    // Yosys makes the deepest logic as shallow as it can. It copies tables only where that leaves one level in all.
    if (this.feedsBoothRow || features.chainedGateLut + features.productBit > 0) features.tableFedBit = 0;
    return this.total;
  }

  private countBlock(block: Block, placement: Placement): void {
    const { netlist } = this.pipelined;
    const { features } = this.total;
    const { op } = block.cell;
    if (!block.host && (op === "and" || op === "or" || op === "xor" || op === "mux")) {
      this.cones.addRow(block, placement.stage);
      return;
    }
    for (const { bits } of block.operands) for (const bit of bits) this.cones.read(bit, placement.stage);
    if (placement.shared) return;
    if (isAdder(block) || op === "booth") this.countTableFed(block, placement.stage);
    if (isAdder(block)) {
      this.adderPlaces[placement.stage] ??= new Set();
      countAdder(block, netlist, this.adderPlaces[placement.stage], features);
    } else if (op === "less" || op === "equal") countComparison(block, this.fabric.lutInputs, features);
    else if (op === "multiply") this.countMultiplier(block, placement);
    else if (op === "table") this.countLookUp(block, placement);
    else if (op === "booth") this.countBoothRow(block);
  }

  private countBoothRow(block: Block): void {
    this.total.features.boothRow++;
    if (!block.host) this.total.features.boothBit += liveIndices(block, this.pipelined.netlist).length;
  }

  private countTableFed({ cell, operands }: Block, stage: number): void {
    const { netlist, placements } = this.pipelined;
    for (const bit of new Set(operands.flatMap(({ bits }) => bits))) {
      const table = netlist.drivers[bit];
      if (table?.cell.op !== "table" || isConstant(this.cones.canonical(bit))) continue;
      const placement = placements.get(table);
      if (placement?.stage !== stage || placement.registers > 0) continue;
      const spareInputs = this.fabric.lutInputs - table.operands[0].bits.length;
      if (cell.op === "booth") this.feedsBoothRow = true;
      else if (spareInputs === 0 || spareInputs === -1) this.total.features.tableFedBit += 2 ** -spareInputs;
    }
  }

  private countMultiplier(block: Block, { registers }: Placement): void {
    const { total } = this;
    const dsp = dspBlocks(block, this.device);
    total.dsp += dsp;
    if (dsp === 0) countProduct(block, total.features);
    if (dsp <= 1) return;
    // The last sum of a tiled product, and its register, lie outside the blocks.
    total.features.tiledProductBit += block.to - (this.device.dspWidths[1] - 1);
    if (registers > 0 && this.fabric.dspOperandRegisters > 0) total.ff += block.to;
  }

  private countLookUp(block: Block, { stage, registers }: Placement): void {
    const { total, cones } = this;
    const index = block.operands[0].bits.map((bit) => cones.canonical(bit));
    const built: string[] = [];
    for (const place of liveIndices(block, this.pipelined.netlist)) {
      const [bit, column] = [block.firstBit + place, tableColumn(block, place)];
      const key = `${stage} ${index} ${column}`;
      const original = varies(column) ? this.columns.get(key) : column.includes("1") ? ONE : ZERO;
      if (original !== undefined) cones.alias(bit, original);
      else {
        if (registers === 0) this.columns.set(key, bit);
        built.push(column);
      }
    }
    if (registers === 0) {
      countTable(built, this.fabric.lutInputs, total.features);
      return;
    }
    const { banks, blocks, muxBits } = ramLayout(tableEntries(block), built.length, this.fabric.ramShapes);
    total.bram += blocks;
    total.features.ramMuxBit += muxBits;
    total.ff += Math.ceil(Math.log2(banks));
  }

  private countState(): void {
    const { netlist, writeStages } = this.pipelined;
    for (const { block, next } of netlist.registers) {
      for (const bit of next.bits) this.cones.read(bit, writeStages.get(block) ?? 0);
      this.total.ff += new Set(next.bits.map((bit) => this.cones.canonical(bit)).filter((bit) => bit !== ZERO)).size;
    }
    // A valid flag travels to the last stage that writes a state, and each such stage gates its enable with it.
    const writing = [...new Set(writeStages.values())];
    this.total.ff += Math.max(0, ...writing);
    this.total.features.gateLut += writing.length;
  }

  /** Equal bits share one chain of registers, which each reader taps. */
  private countPipelineRegisters(): void {
    const chains = new Map<Bit, { start: number; taps: readonly number[] }>();
    for (const { bits, driver, readers } of this.pipelined.bundles) {
      const isOutside = this.operandRegistersOf(driver) === 0;
      // Where a DSP block holds no registers, those after its multiplier begin the chain.
      const start = isOutside ? driver.stage + 1 : readyStage(driver);
      const taps = readers.map((reader) => {
        const inside = this.operandRegistersOf(reader);
        if (inside === undefined) return reader.stage;
        // Only the first register is made for the block. The one before goes in too if it holds the whole factor.
        const factor = reader.block?.operands.find((word) => word.bits.includes(bits[0]));
        if (!factor?.signed && !this.fabric.packsUnsignedFactors) return reader.stage + 1;
        const isWhole = factor !== undefined && this.isOneRun(factor);
        return Math.max(start, reader.stage + 1 - (isWhole ? inside : Math.min(inside, 1)));
      });
      for (const bit of bits) {
        const original = this.cones.canonical(bit);
        const others = chains.get(original)?.taps;
        if (!isConstant(original)) chains.set(original, { start, taps: others ? [...others, ...taps] : taps });
      }
    }
    for (const [bit, { start, taps }] of chains) {
      let reached = start;
      for (const tap of taps.toSorted((a, b) => a - b)) {
        if (tap === reached) continue;
        // A flip-flop with a reset cannot join a shift register.
        const resets = reached === start && this.cones.register(bit) ? 1 : 0;
        this.total.ff += resets;
        this.countRun(tap - reached - resets);
        reached = tap;
      }
    }
  }

  /** For a registered product on DSP blocks of its own, how many registers of each operand lie inside them. */
  private operandRegistersOf({ block, timing }: Task): number | undefined {
    const isDsp = block?.cell.op === "multiply" && timing.registers > 0 && !timing.unit;
    return isDsp ? this.fabric.dspOperandRegisters : undefined;
  }

  private isOneRun({ bits }: Word): boolean {
    const { drivers } = this.pipelined.netlist;
    return bits.every((bit, k) => bit === bits[0] + k && drivers[bit] === drivers[bits[0]]);
  }

  private countRun(length: number): void {
    const depths = this.fabric.shiftRegisterDepths;
    if (depths && length >= depths[0]) this.total.features.shiftRegister += Math.ceil(length / depths[1]);
    else this.total.ff += length;
  }
}
