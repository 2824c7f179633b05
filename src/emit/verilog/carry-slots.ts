import { type Block, isAdder } from "../../circuit/netlist.js";
import type { PipelinedCircuit } from "../../circuit/pipeliner.js";

/**
 * The adders to print with a carry slot. Those with a carry need one. Elsewhere it stops Yosys from merging chained
 * adders into a larger compressor tree, or moving an adder into a DSP block against the schedule and the estimate.
 */
export function addersWithSlots({ netlist, placements }: PipelinedCircuit): Set<Block> {
  const slotted = new Set<Block>();
  const inDsp = (block: Block) => {
    const placement = placements.get(block);
    return block.cell.op === "multiply" && (placement?.registers !== 0 || placement.unregisteredDsp);
  };
  for (const block of netlist.blocks) {
    if (block.host?.cell.op === "add") slotted.add(block.host);
    if (isAdder(block) && block.operands.length > 2) slotted.add(block);
    for (const { bits } of block.operands) {
      const source = netlist.drivers[bits[0]];
      if (source?.firstBit !== bits[0]) continue;
      const chained = placements.get(source)?.stage === placements.get(block)?.stage;
      const merges = chained && (isAdder(source) || source.cell.op === "multiply");
      if (isAdder(block) && (merges || inDsp(source))) slotted.add(block);
      if (isAdder(source) && inDsp(block)) slotted.add(source);
    }
  }
  return slotted;
}
