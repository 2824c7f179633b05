import { leastPositiveHolding } from "../numbers/bisection.js";
import type { Origin } from "./circuit.js";
import { type DelayModel, workingHertz } from "./delays.js";
import { type FinishTimes, type Group, relax } from "./earliest.js";
import type { Task } from "./tasks.js";

/** Registers and logic that all depend on one another. */
export interface Loop {
  /** That of its first register. */
  readonly origin: Origin;
  /** The fewest clocks in which it closes. */
  readonly interval: number;
  /** An estimate of the fastest clock at which it closes in one. */
  readonly closingHertz: number;
}

/** In order of dependence, where reading a register depends on writing it. */
export function groupTasks(tasks: readonly Task[], hasRegisters: boolean): Group[] {
  if (!hasRegisters) return [{ tasks, isLoop: false }];
  const writers = new Map(tasks.map((task) => [task.writes, task]));
  const places = new Map(tasks.map((task, place) => [task, place]));
  const drivers = (task: Task) => task.reads.map(({ driver }) => driver);
  // A write follows its operands at once, so that one pass goes down a whole chain of registers.
  for (const task of tasks) {
    if (task.writes) places.set(task, 0.5 + Math.max(0, ...drivers(task).map((driver) => places.get(driver) ?? 0)));
  }
  return components(tasks, (task) => [...drivers(task), writers.get(task) ?? []].flat()).map((members) => ({
    tasks: members.sort((a, b) => (places.get(a) ?? 0) - (places.get(b) ?? 0)),
    isLoop: members.length > 1,
  }));
}

/** Tarjan's strongly connected components, each after those that it needs. It uses no recursion: paths are long. */
function components(tasks: readonly Task[], needs: (task: Task) => Task[]): Task[][] {
  const found: Task[][] = [];
  const open: Task[] = [];
  /** A task's place in `open`, or Infinity once it is in a component. */
  const depths = new Map<Task, number>();
  const visit = (task: Task) => {
    const depth = open.push(task) - 1;
    depths.set(task, depth);
    return { depth, lowest: depth, rest: needs(task) };
  };
  for (const root of tasks) {
    const path = depths.has(root) ? [] : [visit(root)];
    for (let top = path.at(-1); top; top = path.at(-1)) {
      const next = top.rest.pop();
      if (next) {
        const depth = depths.get(next);
        if (depth === undefined) path.push(visit(next));
        else top.lowest = Math.min(top.lowest, depth);
        continue;
      }
      path.pop();
      const parent = path.at(-1);
      if (parent) parent.lowest = Math.min(parent.lowest, top.lowest);
      if (top.lowest < top.depth) continue;
      const members = open.splice(top.depth);
      for (const member of members) depths.set(member, Infinity);
      found.push(members);
    }
  }
  return found;
}

/** What each loop needs once everything that is not on a cycle has been done in earlier stages. The slowest first. */
export function closeLoops(groups: readonly Group[], delays: DelayModel, periodNs: number): Loop[] {
  const loops = groups.flatMap((group) => {
    const first = group.isLoop && group.tasks.find(({ block }) => block?.cell.op === "register")?.block;
    if (!first) return [];
    const interval = leastInterval(group, periodNs - delays.registerNs);
    return { origin: first.cell.origin, interval, closingHertz: workingHertz(closingNs(group, delays)) };
  });
  return loops.sort((a, b) => b.interval - a.interval || a.closingHertz - b.closingHertz);
}

function leastInterval(loop: Group, budgetNs: number): number {
  const members = new Set(loop.tasks);
  const closesIn = (interval: number) => {
    const finishNs: FinishTimes = new Map();
    for (const task of members) task.stage = 0;
    while (relax(loop, interval, budgetNs, finishNs, (driver) => members.has(driver))) {
      // The earliest schedule starts in stage 0, so a loop that has wholly left it is chasing its own tail.
      if (loop.tasks.every(({ stage }) => stage > 0)) return false;
    }
    return true;
  };
  return leastPositiveHolding(closesIn);
}

/** The longest path from one of the loop's registers to another, with none in between. */
function closingNs({ tasks }: Group, delays: DelayModel): number {
  const finishNs: FinishTimes = new Map();
  let longest = 0;
  for (const task of tasks) {
    const start = Math.max(0, ...task.reads.map(({ driver }) => finishNs.get(driver) ?? 0));
    finishNs.set(task, start + (task.block ? delays.timing(task.block, Infinity, true).logicNs : 0));
    longest = Math.max(longest, start);
  }
  return Math.max(delays.leastPeriodNs, delays.registerNs + longest);
}
