import { isSteady } from "./circuit.js";
import type { BlockTiming } from "./delays.js";
import type { Block, Netlist } from "./netlist.js";
import { type Bit, isConstant, type Word } from "./words.js";

/** What the scheduler places: a block, with the rows of gates that it hosts. */
export interface Task {
  /** Nothing for the tasks that stand for the output ports, and for writing a register. */
  readonly block?: Block;
  /** The task that reads the register which this one writes, at the end of its stage. */
  readonly writes?: Task;
  timing: BlockTiming;
  /** The stage in which it reads its operands. */
  stage: number;
  readonly reads: Bundle[];
  readonly drives: Bundle[];
}

/** Bits with one driver and the same readers, which therefore pass through the same registers. */
export interface Bundle {
  readonly bits: Bit[];
  readonly driver: Task;
  readonly readers: readonly Task[];
}

/** The stage in which a task's result can first be read. */
export const readyStage = (task: Task): number => task.stage + task.timing.registers;

/** Whether its result comes straight from a register in its `readyStage`. Ports count as registers. */
export const isRegistered = ({ block, timing }: Task): boolean =>
  timing.registers > 0 || block?.cell.op === "input" || block?.cell.op === "register";

export const NO_DELAY: BlockTiming = { logicNs: 0, registers: 0, innerNs: 0, outputNs: 0 };

/** A set of readers, as a list that shares its tail with others. Bits with equal sets hold the same object. */
interface Readers {
  readonly task?: Task;
  readonly rest?: Readers;
  extended?: Readers;
  bundle?: Bundle;
}

/** Tasks in order of dependence. The last stands for the outputs. */
export function toTasks(netlist: Netlist, outputs: readonly Word[], timingOf: (block: Block) => BlockTiming): Task[] {
  const tasks: Task[] = [];
  const taskOf = new Map<Block | undefined, Task>();
  const readersOf = new Array<Readers | undefined>(netlist.drivers.length).fill(undefined);
  const hosted = new Map<Block | undefined, Word[]>();

  function addTask(block: Block | undefined, operands: readonly Word[], writes?: Task): void {
    const task = { block, writes, timing: block ? timingOf(block) : NO_DELAY, stage: 0, reads: [], drives: [] };
    for (const { bits } of operands) {
      for (const bit of bits) {
        const rest = readersOf[bit];
        if (isConstant(bit) || rest === undefined || rest.task === task) continue;
        if (rest.extended?.task !== task) rest.extended = { task, rest };
        readersOf[bit] = rest.extended;
      }
    }
    if (block && !isSteady(block.cell)) readersOf.fill({}, block.firstBit + block.from, block.firstBit + block.to);
    taskOf.set(block, task);
    tasks.push(task);
  }

  for (const block of netlist.blocks) {
    if (block.host) hosted.set(block.host, [...(hosted.get(block.host) ?? []), ...block.operands]);
    else addTask(block, [...block.operands, ...(hosted.get(block) ?? [])]);
  }
  for (const { block, next } of netlist.registers) addTask(undefined, [next], taskOf.get(block));
  addTask(undefined, outputs);

  readersOf.forEach((readers, bit) => {
    if (readers?.task === undefined) return;
    readers.bundle ??= connect(taskOf.get(netlist.drivers[bit]) as Task, readers);
    readers.bundle.bits.push(bit);
  });
  return tasks;
}

function connect(driver: Task, list: Readers): Bundle {
  const readers: Task[] = [];
  for (let link: Readers | undefined = list; link?.task; link = link.rest) readers.push(link.task);
  const bundle = { bits: [], driver, readers };
  driver.drives.push(bundle);
  for (const reader of readers) reader.reads.push(bundle);
  return bundle;
}
