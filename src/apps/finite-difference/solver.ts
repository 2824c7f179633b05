import type { ColumnEngine, FedCircuit } from "../../emit/columns/column-engine.js";
import type { Target } from "../../estimators/device.js";
import type { FloatChoice } from "../../kernel/kernel.js";
import { Interval } from "../../numbers/interval.js";
import type { Datapath } from "../../precision/datapath.js";
import type { HostTask, SentWord } from "../../precision/host/task.js";
import { infeasible } from "../../spec/diagnostic.js";
import { chooseFloat, floatStepError, inFixedPoint, inFloat, type SchemeCircuits } from "./arithmetic.js";
import type { Instance } from "./instance.js";
import { type Cut, INITIAL_PORT, RESULT_PORT, SchemeKernels } from "./kernels.js";
import { type Placement, place } from "./placement.js";
import { proveScheme, type SchemeProof } from "./proof.js";
import { SAFETY } from "./stability.js";
import { hostTask, insideEdges } from "./task.js";

interface SolverOutput {
  readonly name: string;
  readonly fraction: number;
  /** Proved: the most that it differs from the same scheme in exact arithmetic. */
  readonly errorBound: number;
  readonly errorLimit?: number;
}

/** A scheme as circuits and host work, with what is proved of them. */
export interface Solver {
  readonly instance: Instance;
  readonly placement: Placement;
  readonly proof: SchemeProof;
  readonly kernels: SchemeKernels;
  readonly circuits: SchemeCircuits;
  readonly engine: ColumnEngine;
  readonly task: HostTask;
  readonly outputs: readonly SolverOutput[];
}

/** The part of an output's limit, or without one of its bound, that printing it may take. */
const PRINTING_SHARE = 2 ** -7;
/** Room for the column's error, as a share of its span. More widens the words, or weakens a non-linear proof. */
const [SOME_ROOM, ...MORE_ROOM] = [2 ** -8, 1 / 2, 8, 64];
const LEAST_SPAN = 2 ** -60;

const limitsOf = ({ outputs }: Instance) =>
  outputs.map(({ error }) => (error ? Interval.enclosing(error).lo : Infinity));

export function proveWithRoom(instance: Instance, share = SOME_ROOM): SchemeProof {
  const limit = Math.min(...limitsOf(instance));
  return proveScheme(instance, (span, isLinear) => {
    const room = share * Math.max(span, LEAST_SPAN);
    return limit === Infinity ? room : isLinear ? Math.max(room, limit) : Math.min(room, limit);
  });
}

/** From exact arithmetic to hardware: place, prove, choose the words, and divide the work with the host. */
export function compileSolver(instance: Instance, target: Target, float?: FloatChoice): Solver {
  const limits = limitsOf(instance);
  const placement = place(instance, float !== undefined);
  const prove = (share: number) => {
    const proof = proveWithRoom(instance, share);
    const shares = limits.map((limit, at) => ((1 - PRINTING_SHARE) * limit) / proof.outputGains[at]);
    const allowed = Math.min(proof.room, ...shares) / proof.amplification / SAFETY ** 2;
    if (!(allowed > 2 ** -200)) throw tooSensitive(instance, shares);
    return { proof, allowed, kernels: new SchemeKernels(instance, placement, proof.column) };
  };
  let { proof, allowed, kernels } = prove(SOME_ROOM);
  if (float?.mantissa && limits.every((limit) => limit === Infinity)) {
    const widest = { mantissa: float.mantissa, exponent: float.exponent ?? 11 };
    // A float's error grows with its value, and so with the room that is left for that error.
    for (const share of MORE_ROOM) {
      if (floatStepError(kernels, proof, widest) > allowed) ({ proof, allowed, kernels } = prove(share));
    }
  }
  const circuits = float
    ? inFloat(kernels, proof, chooseFloat(kernels, proof, allowed, float), target)
    : inFixedPoint(kernels, proof, allowed, target);
  if (!(circuits.stepError <= allowed * SAFETY)) throw new Error("a step's error is over its allowance");

  const outputs = instance.outputs.map(({ name }, at): SolverOutput => {
    const inherited = SAFETY * circuits.stepError * proof.amplification * proof.outputGains[at];
    const measure =
      limits[at] < Infinity ? limits[at] : Math.min(inherited || 1, 2 ** -(circuits.float?.mantissa ?? 0));
    const fraction = Math.max(0, Math.ceil(-Math.log2(PRINTING_SHARE * measure)));
    const errorBound = SAFETY * (inherited + 2 ** -(fraction + 1));
    return { name, fraction, errorBound, ...(limits[at] < Infinity && { errorLimit: limits[at] }) };
  });
  const { engine, sent } = joined(instance, kernels, circuits);
  const task = hostTask(instance, {
    sent,
    received: [engine.result],
    conditions: proof.conditions,
    outputs: instance.outputs.map(({ name, value, at }, k) => ({
      name,
      value: instance.fixed(value),
      at: instance.fixed(at),
      fraction: outputs[k].fraction,
    })),
  });
  return { instance, placement, proof, kernels, circuits, engine, task, outputs };
}

function tooSensitive({ outputs }: Instance, shares: readonly number[]) {
  const { name, span } = outputs[Math.max(0, shares.indexOf(Math.min(...shares)))];
  return infeasible(`\`${name}\` would need over 200 fraction bits`, { span, help: "raise its limit, or rescale it" });
}

/** The circuits with what feeds them, and the words that the host sends: the first column, tables, then scalars. */
function joined(instance: Instance, kernels: SchemeKernels, { format, float, rules, stepUnit }: SchemeCircuits) {
  const words = { table: [] as SentWord[], scalar: [] as SentWord[] };
  const fed = ({ operands }: Cut, { pipeline, estimate, taps, inputs }: Datapath): FedCircuit => {
    const feeds = taps.map(({ input }) => {
      const [operand, port] = [operands.find(({ name }) => name === input), inputs.find(({ name }) => name === input)];
      if (!operand || !port) throw new Error(`nothing feeds \`${input}\``);
      const { feed, node, fraction } = operand;
      if (feed.from === "table" || feed.from === "scalar") {
        const value = feed.from === "table" ? insideEdges(instance, node) : node;
        words[feed.from].push({
          port: feed.port,
          format: port.format,
          node: value,
          ...(fraction === undefined && { float }),
        });
      }
      return feed;
    });
    return { pipeline, estimate, feeds };
  };
  const circuits = new Map(kernels.rules.map((cut, at) => [cut.name, fed(cut, rules[at])]));
  const step = stepUnit && fed(kernels.stepUnit, stepUnit);
  const initial = { port: INITIAL_PORT, format, float, node: instance.fixed(instance.initial.node) };
  const engine: ColumnEngine = {
    ...instance.grid,
    initial,
    tables: words.table,
    scalars: words.scalar,
    result: { port: RESULT_PORT, format, float },
    interior: [...circuits.values()][0],
    low: circuits.get("low"),
    high: circuits.get("high"),
    step,
  };
  return { engine, sent: [initial, ...words.table, ...words.scalar] };
}
