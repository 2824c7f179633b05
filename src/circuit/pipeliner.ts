import type { Circuit } from "./circuit.js";
import { ClockTooFast } from "./clock-refusal.js";
import { type DelayModel, meets, workingHertz } from "./delays.js";
import { closeLoops, groupTasks, type Loop } from "./loops.js";
import { type Block, type Netlist, toNetlist } from "./netlist.js";
import { splitPrologue } from "./prologue.js";
import { schedule } from "./scheduler.js";
import { type SharedUnit, type Sharing, shareMultipliers } from "./sharing.js";
import { type Bundle, readyStage, type Task, toTasks } from "./tasks.js";

export type { DelayModel } from "./delays.js";

export type { Loop } from "./loops.js";

export interface Placement {
  /** The stage in which the block reads its operands. */
  readonly stage: number;
  /** Registers inside a DSP or RAM block. The result is ready this many stages later. */
  readonly registers: number;
  readonly unregisteredDsp?: boolean;
  /** Whether one of the shared units does its work. */
  readonly shared?: boolean;
}

/** A circuit cut into stages. Inputs are read in stage 0; outputs come straight from registers, in stage `latency`. */
export interface PipelinedCircuit {
  readonly circuit: Circuit;
  /** What was cut off the circuit because it depends only on parameters. */
  readonly prologue?: Circuit;
  /** Enabled clock edges from an input to its outputs; at least 1. */
  readonly latency: number;
  /** The fewest enabled clock edges from one item to the next. A loop can make it more than was asked for. */
  readonly interval: number;
  /** The slowest first. */
  readonly loops: readonly Loop[];
  /** With any of these, items must come a whole number of intervals apart. */
  readonly units: readonly SharedUnit<PipelinedCircuit>[];
  /** By net, the stage in which the last of its live bits is ready; 0 where it has none. */
  readonly stages: readonly number[];
  /** By stage, the estimated longest path from register to register. */
  readonly stageDelaysNs: readonly number[];
  readonly netlist: Netlist;
  /** Of every block in the netlist. */
  readonly placements: ReadonlyMap<Block, Placement>;
  /** For each of the netlist's registers, the stage at whose end an item writes it: under `interval` after reading it. */
  readonly writeStages: ReadonlyMap<Block, number>;
  /** Every bit that one block passes to another or to an output; registers carry it to its last reader. */
  readonly bundles: readonly Bundle[];
}

/** Whether one item's results can depend on earlier items. */
export const hasState = ({ netlist }: PipelinedCircuit): boolean => netlist.registers.length > 0;

export function pipeline(
  whole: Circuit,
  delays: DelayModel,
  clockHertz: number,
  sharing?: Sharing<PipelinedCircuit>,
): PipelinedCircuit {
  const { datapath: circuit, prologue } = splitPrologue(whole);
  const periodNs = 1e9 / clockHertz;
  const netlist = toNetlist(circuit);
  const outputs = circuit.outputs.map(({ net }) => netlist.words[net]);
  const tasks = toTasks(netlist, outputs, (block) => delays.timing(block, periodNs));
  const groups = groupTasks(tasks.slice(0, -1), netlist.registers.length > 0);
  for (const task of groups.flatMap((group) => (group.isLoop ? group.tasks : []))) {
    if (task.block) task.timing = delays.timing(task.block, periodNs, true);
  }
  const units = sharing
    ? shareMultipliers(
        groups.flatMap((group) => (group.isLoop ? [] : group.tasks)),
        sharing,
      )
    : [];
  requireClock(tasks, delays, clockHertz);
  const loops = closeLoops(groups, delays, periodNs);
  const interval = Math.max(loops[0]?.interval ?? 1, sharing?.interval ?? 1);
  const finishNs = schedule(tasks, groups, interval, periodNs - delays.registerNs);

  const latency = tasks[tasks.length - 1].stage;
  const placements = placeBlocks(netlist, tasks);
  const stageDelaysNs = new Array<number>(latency).fill(delays.registerNs);
  for (const [task, ns] of finishNs) {
    stageDelaysNs[task.stage] = Math.max(stageDelaysNs[task.stage], delays.registerNs + ns);
    for (let stage = task.stage + 1; stage < readyStage(task); stage++) {
      stageDelaysNs[stage] = Math.max(stageDelaysNs[stage], task.timing.innerNs);
    }
  }
  const bundles = tasks.flatMap((task) => task.drives);
  const writeStages = new Map(tasks.flatMap(({ writes, stage }) => (writes?.block ? [[writes.block, stage]] : [])));
  const stages = stagesOfNets(netlist, placements);
  return {
    circuit,
    prologue,
    latency,
    interval,
    loops,
    units,
    stages,
    stageDelaysNs,
    netlist,
    placements,
    writeStages,
    bundles,
  };
}

function placeBlocks(netlist: Netlist, tasks: readonly Task[]): Map<Block, Placement> {
  const placements = new Map<Block, Placement>();
  for (const { block, stage, timing } of tasks) {
    if (block)
      placements.set(block, {
        stage,
        registers: timing.registers,
        unregisteredDsp: timing.unregisteredDsp,
        shared: timing.unit !== undefined,
      });
  }
  for (const block of netlist.blocks) {
    if (block.host) placements.set(block, placements.get(block.host) as Placement);
  }
  return placements;
}

function stagesOfNets(netlist: Netlist, placements: ReadonlyMap<Block, Placement>): number[] {
  const ofBit = new Int32Array(netlist.drivers.length);
  for (const [{ firstBit, from, to }, { stage, registers }] of placements) {
    ofBit.fill(stage + registers, firstBit + from, firstBit + to);
  }
  const stages = netlist.words.map(({ bits }) => bits.reduce((last, bit) => Math.max(last, ofBit[bit]), 0));
  // An adder's own copy of a Booth row is in no net's word.
  for (const { net, firstBit, from } of netlist.blocks) stages[net] = Math.max(stages[net], ofBit[firstBit + from]);
  return stages;
}

function requireClock(tasks: readonly Task[], delays: DelayModel, clockHertz: number): void {
  let slowest: Block | undefined;
  let neededNs = delays.leastPeriodNs;
  for (const { block, timing } of tasks) {
    const ns = Math.max(delays.registerNs + timing.logicNs, timing.innerNs);
    if (ns > neededNs) [slowest, neededNs] = [block, ns];
  }
  if (meets(neededNs, 1e9 / clockHertz)) return;
  const origin = slowest?.cell.origin;
  const culprit = origin ? `the slowest operation, \`${origin.name}\` (${origin.description}),` : "the clock network";
  const megahertz = Number((clockHertz / 1e6).toPrecision(6));
  const message = `a clock of ${megahertz} MHz is too fast: ${culprit} needs an estimated ${neededNs.toFixed(2)} ns`;
  throw new ClockTooFast(
    { message, span: origin?.span, label: origin && "the slowest operation" },
    workingHertz(neededNs),
  );
}
