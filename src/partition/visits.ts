import type { Segment, SegmentNode, SegmentRepeat } from "../rdfg/segment.js";
import { constant, type Formula, product, sum } from "./formula.js";

/** Passes that follow one another in one configuration, with no load between them. */
export interface Visit {
  readonly configuration: string;
  readonly firstSegment: Segment;
  /** How often it happens in the whole program. */
  readonly times: Formula;
  /** The time of its passes, each time that it happens. */
  readonly fixedSeconds: Formula;
  readonly secondsPerItem: Formula;
}

export type Pass = Pick<Visit, "configuration" | "fixedSeconds" | "secondsPerItem">;

const ONCE = constant(1);

const joined = (a: Visit, b: Visit): Visit => ({
  ...a,
  fixedSeconds: sum(a.fixedSeconds, b.fixedSeconds),
  secondsPerItem: sum(a.secondsPerItem, b.secondsPerItem),
});

function repeated(body: readonly Visit[], turns: Formula): Visit[] {
  const [head, tail] = [body[0], body[body.length - 1]];
  if (body.length === 1) {
    const { fixedSeconds, secondsPerItem } = head;
    return [{ ...head, fixedSeconds: product(fixedSeconds, turns), secondsPerItem: product(secondsPerItem, turns) }];
  }
  const inner = body.slice(1, -1).map((visit) => ({ ...visit, times: product(visit.times, turns) }));
  const seam = head.configuration === tail.configuration ? [joined(tail, head)] : [tail, head];
  return [head, ...inner, ...seam.map((visit) => ({ ...visit, times: sum(turns, constant(-1)) })), tail];
}

/**
 * The visits of a program whose repeats all run, without unrolling it. The first and the last happen once, at the
 * start and at the end; the others are in no order.
 */
export function visitsOf(
  nodes: readonly SegmentNode[],
  passOf: (segment: Segment) => Pass,
  turnsOf: (repeat: SegmentRepeat) => Formula = ({ count }) => constant(count),
): Visit[] {
  const visits: Visit[] = [];
  for (const node of nodes) {
    const [head, ...rest] =
      node.kind === "segment"
        ? [{ firstSegment: node, times: ONCE, ...passOf(node) }]
        : repeated(visitsOf(node.body, passOf, turnsOf), turnsOf(node));
    const last = visits.at(-1);
    if (last?.configuration === head.configuration) visits[visits.length - 1] = joined(last, head);
    else visits.push(head);
    visits.push(...rest);
  }
  return visits;
}
