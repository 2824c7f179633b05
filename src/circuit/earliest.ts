import { meets } from "./delays.js";
import { isRegistered, readyStage, type Task } from "./tasks.js";

/** Tasks that are placed together: one loop, or a run of tasks on no cycle. Each comes after those that it reads. */
export interface Group {
  readonly tasks: readonly Task[];
  readonly isLoop: boolean;
}

/** The time within its stage at which each task finishes. */
export type FinishTimes = Map<Task, number>;

type Filter = (driver: Task) => boolean;

/** When the last operand arrives within `stage`. Drivers that do not `count` are taken to be ready long before. */
export function startNs(task: Task, stage: number, finishNs: FinishTimes, counts?: Filter): number {
  let start = 0;
  for (const { driver } of task.reads) {
    if (readyStage(driver) !== stage || counts?.(driver) === false) continue;
    start = Math.max(start, driver.timing.registers > 0 ? driver.timing.outputNs : (finishNs.get(driver) ?? 0));
  }
  return start;
}

export function earliestStage(task: Task, budgetNs: number, finishNs: FinishTimes, counts?: Filter): number {
  let stage = 0;
  for (const { driver } of task.reads) {
    if (counts?.(driver) === false) continue;
    stage = Math.max(stage, readyStage(driver) + (task.timing.startsStage && !isRegistered(driver) ? 1 : 0));
  }
  return meets(startNs(task, stage, finishNs, counts) + task.timing.logicNs, budgetNs) ? stage : stage + 1;
}

/** For each shared multiplier, the clocks of the interval that are taken. */
type Turns = Map<unknown, Set<number>>;

/** The first stage, from the task's own on, in which its multiplier is free. A task in a loop has none to share. */
function takeTurn({ stage: earliest, timing: { unit } }: Task, interval: number, turns: Turns): number {
  const taken = turns.get(unit) ?? new Set();
  let stage = earliest;
  while (taken.has(stage % interval)) stage++;
  turns.set(unit, taken.add(stage % interval));
  return stage;
}

/**
 * Moves each task of a group to the first stage that its operands allow, and never earlier than it was. An item must
 * read a register no later than it writes it, and must have written it when the next item, `interval` stages behind,
 * reads it. Returns whether anything moved; in a loop, that can move more.
 */
export function relax(
  { tasks }: Group,
  interval: number,
  budgetNs: number,
  finishNs: FinishTimes,
  counts?: Filter,
  turns: Turns = new Map(),
): boolean {
  let moved = false;
  const raise = (task: Task, stage: number) => {
    moved ||= stage > task.stage;
    task.stage = Math.max(task.stage, stage);
  };
  for (const task of tasks) {
    raise(task, Math.max(earliestStage(task, budgetNs, finishNs, counts), task.writes?.stage ?? 0));
    if (task.timing.unit) raise(task, takeTurn(task, interval, turns));
    finishNs.set(task, startNs(task, task.stage, finishNs, counts) + task.timing.logicNs);
    if (task.writes) raise(task.writes, task.stage - interval + 1);
  }
  return moved;
}

/** Every loop must be able to close in `interval`. */
export function placeEarliest(
  groups: readonly Group[],
  interval: number,
  budgetNs: number,
  finishNs: FinishTimes,
): void {
  for (const group of groups) {
    for (const task of group.tasks) task.stage = 0;
  }
  const turns: Turns = new Map();
  for (const group of groups) {
    let moved = relax(group, interval, budgetNs, finishNs, undefined, turns);
    while (moved && group.isLoop) moved = relax(group, interval, budgetNs, finishNs);
  }
}
