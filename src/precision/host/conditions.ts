import { type NodeId, operandsOf } from "../../kernel/kernel.js";
import { leastHolding } from "../../numbers/bisection.js";
import { Interval } from "../../numbers/interval.js";
import { Rational } from "../../numbers/rational.js";
import { PipewrightError, type Span } from "../../spec/diagnostic.js";
import { Evaluator, type ProblemValues } from "./evaluator.js";
import type { Condition, HostTask, Side } from "./task.js";
import type { InputNode, Walk } from "./walk.js";
import { NoValue } from "./wide.js";
import { placeOf, wordsSent } from "./words.js";

/** host/conditions.c has the same limits. */
const MOST_BOXES = 20_000;
const MOST_SETTING = 2 ** 30;

/** Why a problem is refused. The message completes "row 3: ...". */
export interface Fault {
  readonly message: string;
  readonly help?: string;
  readonly span?: Span;
  /** Whether `help` names a setting that would do. */
  readonly hasRemedy?: boolean;
}

type Verdict = "met" | "failed" | "undecided";

/** The sides that the margin reads: to split another would be work for nothing. */
export function sidesRead({ nodes }: HostTask, { margin, over }: Condition): Side[] {
  const reached = new Set<NodeId>([margin]);
  for (const id of reached) for (const operand of operandsOf(nodes[id])) reached.add(operand);
  const read = [...reached].map((id) => nodes[id]).filter((node) => node.op === "input");
  return over.filter((side) => read.some(({ name, offset }) => name === side.name && offset === side.offset));
}

function extentOf(evaluator: Evaluator, quick: Walk<Interval>, { low, high, isWhole }: Side): Interval {
  if (!isWhole) return new Interval(quick.value(low).lo, quick.value(high).hi);
  return evaluator.decide(
    (walk, wide) =>
      new Interval(Number(-wide.floor(wide.negate(walk.value(low)))), Number(wide.floor(walk.value(high)))),
  );
}

/** Branch and bound, breadth first, so that a failure is found before the work goes to the edge of it. */
function searchBox(evaluator: Evaluator, quick: Walk<Interval>, condition: Condition): Verdict {
  const sides = sidesRead(evaluator.task, condition);
  const sideOf = (node: InputNode) =>
    sides.findIndex(({ name, offset }) => name === node.name && offset === node.offset);
  const extents = sides.map((side) => extentOf(evaluator, quick, side));
  if (extents.some(({ lo, hi }) => lo > hi)) return "met";
  if (extents.some((extent) => !extent.isFinite)) return "undecided";
  const boxes = [extents];
  let verdict: Verdict = "met";
  for (const box of boxes) {
    const margin = quick.moveTo((node) => box[sideOf(node)]).value(condition.margin);
    if (margin.lo >= 0) continue;
    if (margin.hi < 0) return "failed";
    const shares = box.map(({ span }, at) => (span > 0 ? span / extents[at].span : 0));
    const widest = shares.indexOf(Math.max(Number.MIN_VALUE, ...shares));
    if (widest < 0) {
      const sign = evaluator.decide((walk, wide) =>
        wide.sign(walk.moveTo((node) => wide.of(Rational.fromNumber(box[sideOf(node)].lo))).value(condition.margin)),
      );
      if (sign < 0) return "failed";
    } else if (boxes.length + 2 > MOST_BOXES) verdict = "undecided";
    else {
      const { lo, hi, middle } = box[widest];
      const [end, start] = sides[widest].isWhole ? [Math.floor(middle), Math.floor(middle) + 1] : [middle, middle];
      for (const half of [new Interval(lo, end), new Interval(start, hi)])
        boxes.push(box.map((side, at) => (at === widest ? half : side)));
    }
  }
  return verdict;
}

function firstUnmet(evaluator: Evaluator): { condition: Condition; verdict: Verdict } | undefined {
  const quick = evaluator.quickWalk(true);
  for (const condition of evaluator.task.conditions) {
    try {
      const verdict = searchBox(evaluator, quick, condition);
      if (verdict !== "met") return { condition, verdict };
    } catch (error) {
      if (error instanceof NoValue) return { condition, verdict: "undecided" };
      throw error;
    }
  }
  return undefined;
}

/** The least whole value above the setting's own that meets every condition, by doubling and then bisection. */
function leastSetting(task: HostTask, values: ProblemValues, setting: string): number | undefined {
  const meets = (value: number) =>
    !firstUnmet(new Evaluator(task, new Map([...values, [setting, Rational.of(BigInt(value))]])));
  let failing = Number(task.settings.get(setting)?.floor() ?? 0);
  let meeting = failing;
  do {
    if (meeting >= MOST_SETTING) return undefined;
    failing = meeting;
    meeting = Math.min(MOST_SETTING, Math.max(1, 2 * failing));
  } while (!meets(meeting));
  return leastHolding(failing, meeting, meets);
}

function remedyOf(task: HostTask, values: ProblemValues, { setting, key }: NonNullable<Condition["raise"]>) {
  const least = leastSetting(task, values, setting);
  return least === undefined
    ? { help: `no value of \`${key}\` that was tried, up to ${MOST_SETTING}, mends it` }
    : { help: `set \`${key}\` to ${least} or more`, hasRemedy: true };
}

/** Checks the conditions, each output's place, and that every word has a value that fits. */
export function faultOf(task: HostTask, values: ProblemValues): Fault | undefined {
  const evaluator = new Evaluator(task, values);
  const unmet = firstUnmet(evaluator);
  if (unmet) {
    const { failure, raise, span } = unmet.condition;
    const message = unmet.verdict === "failed" ? failure : `the check could not rule out that ${failure}`;
    return { message, ...(raise && remedyOf(task, values, raise)), span };
  }
  try {
    for (const output of task.outputs) placeOf(evaluator, output);
    wordsSent(task, values);
    return undefined;
  } catch (error) {
    if (!(error instanceof PipewrightError)) throw error;
    return { message: error.message, help: error.diagnostics[0].help };
  }
}
