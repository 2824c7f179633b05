import { estimate } from "../../estimators/area.js";
import type { Target } from "../../estimators/device.js";
import type { Kernel } from "../../kernel/kernel.js";
import type { Datapath } from "../datapath.js";
import { areaOf, fitBudget, type Goal, technologyOf } from "../hardware.js";
import { pipelineAtRate } from "../rate.js";
import type { SignalId } from "../signals.js";
import { assembleFloats } from "./assemble.js";
import { type FloatGraph, lowerFloatKernel } from "./lower.js";
import { type FloatProof, FloatProver, factsOf } from "./prover.js";
import { floatSignalReports } from "./report.js";
import { chooseWidths, proveWidths } from "./widths.js";

/**
 * Every operation as written, in one float format, between fixed-point or float ports. Gives the nearest miss where no design
 * fits the budget.
 */
export function floatKernel(kernel: Kernel, target: Target, goal: Goal): Datapath {
  const floats = new FloatProver(lowerFloatKernel(kernel));
  const proof = chooseWidths(floats, kernel.float ?? {});
  const hardware = fitHardware(floats.graph, proof, target, goal);
  const { circuit, inputs, taps, ports } = hardware.assembly;
  const outputs = floats.graph.outputs.map(({ name, signal, limit, relative }, k) => {
    const { net, format } = circuit.outputs[k];
    const { min, max } = circuit.cells[net];
    return {
      name,
      format,
      words: { min, max },
      errorBound: absoluteBound(proof, signal),
      ...(relative
        ? { relativeBound: proof.bounds[k], relativeLimit: limit }
        : limit < Infinity && { errorLimit: limit }),
    };
  });
  const signals = floatSignalReports(floats, proof, ports);
  return {
    pipeline: hardware.pipeline,
    estimate: hardware.estimate,
    inputs,
    taps,
    outputs,
    signals,
    float: proof.setting.format,
  };
}

/**
 * The `errorBound` of each output in the format of `kernel.float`, without building hardware. With a `mantissa`, a
 * bound may be over its limit, and all are infinite where anything may overflow.
 */
export function floatBounds(kernel: Kernel): number[] {
  const floats = new FloatProver(lowerFloatKernel(kernel));
  const proof = proveWidths(floats, kernel.float ?? {});
  return floats.graph.outputs.map(({ signal }) => absoluteBound(proof, signal));
}

function absoluteBound({ boxes }: FloatProof, signal: SignalId): number {
  if (boxes.some(({ unbounded }) => unbounded !== undefined)) return Infinity;
  return Math.abs(factsOf(boxes, signal).error.magnitude);
}

/** Trades logic for DSP blocks one operator at a time. */
function fitHardware(graph: FloatGraph, proof: FloatProof, target: Target, goal: Goal) {
  const technology = technologyOf(target);
  const multipliers = graph.roles.flatMap((role, id) =>
    role.kind === "function" || (role.kind === "step" && role.step.op === "multiply") ? id : [],
  );
  const bram = target.budget.bram > 0;
  const withDsps = (count: number) => {
    const allowed = new Set(multipliers.slice(0, count));
    const assembly = assembleFloats(graph, proof, (id) => ({ technology, dsp: allowed.has(id), bram }));
    const pipelined = pipelineAtRate(assembly.circuit, target, technology);
    return { assembly, pipeline: pipelined, estimate: estimate(pipelined, target.device) };
  };
  const preferred = [...new Set([0, multipliers.length])]
    .map(withDsps)
    .reduce((a, b) => (areaOf(b.estimate) < areaOf(a.estimate) ? b : a));
  return fitBudget(preferred, withDsps, multipliers.length, target.budget, goal);
}
