import type { ProblemParameter } from "../../kernel/formulas.js";
import type { KernelNode, NodeId } from "../../kernel/kernel.js";
import type { Format } from "../../numbers/format.js";
import type { Rational } from "../../numbers/rational.js";
import type { FloatFormat } from "../../operators/float/format.js";
import type { Span } from "../../spec/diagnostic.js";

/** A word on the link. With `float`, `format` is the unsigned integer that holds its bits. */
export interface Word {
  readonly port: string;
  readonly format: Format;
  readonly float?: FloatFormat;
}

/** The exact value of `node`, rounded once to nearest: ties up in fixed point, and as the operators do in float. */
export interface SentWord extends Word {
  readonly node: NodeId;
}

/** The `input` node of this name and offset takes every value from `low` to `high`, which read no input. */
export interface Side {
  readonly name: string;
  readonly offset: number;
  readonly low: NodeId;
  readonly high: NodeId;
  readonly isWhole: boolean;
}

/** What the proof assumed of each problem: that `margin` is never negative over the box. */
export interface Condition {
  readonly margin: NodeId;
  readonly over: readonly Side[];
  /** Completes "row 3: ...", such as "the scheme is not stable". */
  readonly failure: string;
  /** A setting of which more may meet the condition, and its key in the spec, such as `grid.steps`. */
  readonly raise?: { readonly setting: string; readonly key: string };
  readonly span?: Span;
}

/** `value` at the index `at`, or linear between the indices on either side, rounded to nearest at `fraction`. */
export interface TaskOutput {
  readonly name: string;
  /** May read the index, and received words at offsets from it, which are zero beyond the problem's ends. */
  readonly value: NodeId;
  /** Reads only parameters. A problem for which it lies outside the beats back is refused. */
  readonly at: NodeId;
  readonly fraction: number;
}

/** The device's word that a problem went wrong: it is refused where this received word is not zero in any beat. */
interface Alarm {
  readonly port: string;
  /** Completes "row 3: ...". */
  readonly message: string;
  readonly help?: string;
  readonly span?: Span;
}

/** What a host computes for each problem, before and after the hardware. */
export interface HostTask {
  /** `nodes` read a list only through its `scalarParameters`. */
  readonly parameters: readonly ProblemParameter[];
  /** `parameter` nodes that the build has fixed, such as the count of steps. */
  readonly settings: ReadonlyMap<string, Rational>;
  readonly nodes: readonly KernelNode[];
  /** The beats that a problem sends, even where `sent` is empty. */
  readonly items: number;
  /** The beats that it gives back; `items` where absent. */
  readonly itemsBack?: number;
  /** The `input` that counts a problem's beats from 0. Other inputs are received words, by port, or sides of a box. */
  readonly index: string;
  readonly sent: readonly SentWord[];
  readonly received: readonly Word[];
  readonly conditions: readonly Condition[];
  readonly outputs: readonly TaskOutput[];
  readonly alarms?: readonly Alarm[];
}

export const itemsBackOf = ({ items, itemsBack = items }: HostTask): number => itemsBack;

export function receivedAt({ received }: HostTask, port: string): number {
  const at = received.findIndex((word) => word.port === port);
  if (at < 0) throw new Error(`the host receives no \`${port}\``);
  return at;
}
