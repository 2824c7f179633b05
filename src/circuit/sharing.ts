import type { BlockTiming } from "./delays.js";
import type { Block } from "./netlist.js";
import type { Task } from "./tasks.js";
import { signedWidth, type Word } from "./words.js";

interface Timed {
  readonly latency: number;
  readonly stageDelaysNs: readonly number[];
}

/**
 * One multiplier that takes the products of several blocks, each in a different clock of the interval. Its circuit has
 * the ports of `UNIT_PORTS`, but none for a constant factor, and no `select` for a single member.
 */
export interface SharedUnit<Pipeline extends Timed> {
  readonly members: readonly Block[];
  readonly pipeline: Pipeline;
}

export const UNIT_PORTS = {
  /** The place among the members of the one whose turn it is. */
  select: "select",
  factor: (member: number, position: number): string => `${position === 0 ? "a" : "b"}${member}`,
  product: "product",
};

/** A lower rate than one item a clock, and how to build the multipliers that it lets blocks share. */
export interface Sharing<Pipeline extends Timed> {
  readonly interval: number;
  /** Whether a product with no partner needs a unit too. */
  readonly evenAlone: boolean;
  /** The further route from a unit to its users. */
  readonly routeNs: number;
  unitFor(members: readonly Block[]): Pipeline;
}

/** The wider first, as a DSP block has them. */
export function orderedFactors({ operands }: Block): Word[] {
  return operands.toSorted((a, b) => signedWidth(b) - signedWidth(a));
}

/** Groups products of like size, an interval's worth to a unit, and gives their tasks the unit's timing. */
export function shareMultipliers<Pipeline extends Timed>(
  tasks: readonly Task[],
  sharing: Sharing<Pipeline>,
): SharedUnit<Pipeline>[] {
  const size = (block: Block): number =>
    orderedFactors(block).reduce((key, factor) => 1024 * key + signedWidth(factor), 0);
  return [true, false].flatMap((dsp) => {
    const products = tasks
      .flatMap((task) =>
        task.block?.cell.op === "multiply" && task.block.cell.dsp === dsp ? [{ task, block: task.block }] : [],
      )
      .sort((a, b) => size(b.block) - size(a.block));
    const units: SharedUnit<Pipeline>[] = [];
    for (let first = 0; first < products.length; first += sharing.interval) {
      const group = products.slice(first, first + sharing.interval);
      if (group.length === 1 && !sharing.evenAlone) continue;
      const members = group.map(({ block }) => block);
      const pipeline = sharing.unitFor(members);
      const timing: BlockTiming = {
        logicNs: 0,
        registers: pipeline.latency,
        innerNs: Math.max(...pipeline.stageDelaysNs),
        outputNs: sharing.routeNs,
        startsStage: true,
        unit: members,
      };
      for (const { task } of group) task.timing = timing;
      units.push({ members, pipeline });
    }
    return units;
  });
}
