import { meets } from "./delays.js";
import { earliestStage, type Group, placeEarliest, startNs } from "./earliest.js";
import { type Bundle, readyStage, type Task } from "./tasks.js";

const SWEEP_PAIRS = 2;

/** In flip-flops. From three stages on, a shift-register LUT holds the bit, and further stages are nearly free. */
const delayCost = (stages: number): number => (stages < 3 ? stages : 3 + stages / 32);

/**
 * Sets every task's stage, for the least latency and then few register bits. Every task must fit `budgetNs` alone.
 * `groups` holds the same tasks, and every loop among them closes in `interval`.
 * Returns the time within its stage at which each task finishes.
 */
export function schedule(
  tasks: readonly Task[],
  groups: readonly Group[],
  interval: number,
  budgetNs: number,
): Map<Task, number> {
  const scheduler = new Scheduler(tasks, budgetNs);
  scheduler.asSoonAsPossible(groups, interval);
  // Moving one task at a time gets stuck in local minima, so descend from both ends of the slack.
  const fromEarliest = scheduler.descend();
  const stages = tasks.map((task) => task.stage);
  scheduler.sweepLater((_, latest) => latest);
  scheduler.sweepEarlier(cheapestStage);
  if (fromEarliest <= scheduler.descend()) {
    tasks.forEach((task, index) => {
      task.stage = stages[index];
    });
  }
  for (const { writes: register, stage } of tasks) {
    // A register holds its value until it is written, so no copy need carry it before then.
    const readers = register?.drives.flatMap((bundle) => bundle.readers) ?? [];
    if (register) register.stage = readers.reduce((first, reader) => Math.min(first, reader.stage), stage);
  }
  scheduler.sweepEarlier((task) => task.stage);
  return scheduler.finishNs;
}

/** Picks a stage between the task's present one and `limit`, both included. */
type Choice = (task: Task, limit: number) => number;

class Scheduler {
  readonly finishNs = new Map<Task, number>();
  /** From each task's operands to the end of the longest path in its stage. */
  private readonly remainingNs = new Map<Task, number>();
  private readonly outputs: Task;
  private readonly movable: readonly Task[];

  constructor(
    private readonly tasks: readonly Task[],
    private readonly budgetNs: number,
  ) {
    this.outputs = tasks[tasks.length - 1];
    this.movable = tasks.filter((task) => task !== this.outputs && task.block?.cell.op !== "input");
  }

  asSoonAsPossible(groups: readonly Group[], interval: number): void {
    placeEarliest(groups, interval, this.budgetNs, this.finishNs);
    const last = [...this.outputs.reads.map(({ driver }) => driver), ...this.tasks.filter((task) => task.writes)];
    this.outputs.stage = last.reduce((stage, task) => Math.max(stage, registeredStage(task)), 1);
  }

  /** Returns the cost that it reaches. */
  descend(): number {
    for (let pair = 0; pair < SWEEP_PAIRS; pair++) {
      this.sweepLater(cheapestStage);
      this.sweepEarlier(cheapestStage);
    }
    let cost = 0;
    for (const task of this.tasks) {
      for (const bundle of task.drives) cost += bundle.bits.length * delayCost(lastRead(bundle) - readyStage(task));
    }
    return cost;
  }

  sweepEarlier(choose: Choice): void {
    for (const task of this.movable) {
      if (!isPinned(task)) task.stage = choose(task, earliestStage(task, this.budgetNs, this.finishNs));
      this.finishNs.set(task, startNs(task, task.stage, this.finishNs) + task.timing.logicNs);
    }
  }

  sweepLater(choose: Choice): void {
    for (const task of this.movable.toReversed()) {
      const { registers, logicNs, outputNs } = task.timing;
      let ready = this.outputs.stage - (registers > 0 ? 0 : 1);
      for (const { readers } of task.drives) {
        for (const { stage, timing } of readers) {
          ready = Math.min(ready, timing.startsStage && registers === 0 ? stage - 1 : stage);
        }
      }
      if (!meets((registers > 0 ? outputNs : logicNs) + this.afterNs(task, ready), this.budgetNs)) ready--;
      if (!isPinned(task)) task.stage = choose(task, Math.max(task.stage, ready - registers));
      this.remainingNs.set(task, logicNs + (registers > 0 ? 0 : this.afterNs(task, task.stage)));
    }
  }

  private afterNs(task: Task, stage: number): number {
    let after = 0;
    for (const { readers } of task.drives) {
      for (const reader of readers) {
        if (reader.stage === stage) after = Math.max(after, this.remainingNs.get(reader) ?? 0);
      }
    }
    return after;
  }
}

/** The two ends of a register stay where they first fit, which keeps them within an interval of each other. So does a turn at a multiplier. */
const isPinned = (task: Task): boolean =>
  task.writes !== undefined || task.block?.cell.op === "register" || task.timing.unit !== undefined;

/** The first stage in which a task's result comes straight from a register. */
const registeredStage = (task: Task): number => task.stage + Math.max(1, task.timing.registers);

function lastRead({ readers, driver }: Bundle, except?: Task): number {
  let last = readyStage(driver);
  for (const reader of readers) {
    if (reader !== except && reader.stage > last) last = reader.stage;
  }
  return last;
}

/** A tie goes to the stage nearer `limit`, which makes room for the next task to follow. */
function cheapestStage(task: Task, limit: number): number {
  if (limit === task.stage) return limit;
  const othersRead = task.reads.map((bundle) => lastRead(bundle, task));
  const resultsRead = task.drives.map((bundle) => lastRead(bundle));
  const costAt = (stage: number) => {
    let cost = 0;
    task.reads.forEach(({ bits, driver }, k) => {
      cost += bits.length * delayCost(Math.max(stage, othersRead[k]) - readyStage(driver));
    });
    task.drives.forEach(({ bits }, k) => {
      cost += bits.length * delayCost(resultsRead[k] - stage - task.timing.registers);
    });
    return cost;
  };
  // Between the stages to which operands are carried anyway the cost is about concave, so try only those.
  const between = othersRead.filter((stage) => (stage - task.stage) * (limit - stage) > 0);
  const candidates = [limit, ...new Set(between), task.stage];
  const costs = candidates.map(costAt);
  return candidates[costs.indexOf(Math.min(...costs))];
}
