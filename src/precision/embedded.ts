import type { CircuitBuilder } from "../circuit/builder.js";
import type { Net } from "../circuit/circuit.js";
import type { Kernel } from "../kernel/kernel.js";
import type { Operand, Technology } from "../operators/operator.js";
import { buildSignal } from "./assemble.js";
import { ampleFraction, uniformDesign, wideEnough } from "./baselines.js";
import { AREA_PRICES } from "./hardware.js";
import type { Style } from "./implementation.js";
import { lowerKernel } from "./lower.js";
import { optimise } from "./optimise.js";
import { Prover } from "./prover.js";

interface EmbeddingOptions {
  readonly technology: Technology;
  readonly mostDsps: number;
  /** LUT equivalents for each bit of an input, such as one that a table must store. */
  readonly bitPrices?: ReadonlyMap<string, number>;
  readonly annealingSteps?: number;
}

/** A kernel with its word lengths chosen, to be built inside another operator's circuit. */
export interface EmbeddedKernel {
  /** By name. A real input must be given rounded to nearest at this fraction. */
  readonly inputs: ReadonlyMap<string, Operand>;
  readonly outputs: readonly (Operand & { readonly errorBound: number })[];
  /** Forecast, in LUT equivalents. */
  readonly area: number;
  /** Gives a net for each output, at its fraction. */
  build(builder: CircuitBuilder, inputs: ReadonlyMap<string, Net>): Net[];
}

/** Optimises a pointwise polynomial kernel. Gives nothing where its limits cannot be met. */
export function embedKernel(kernel: Kernel, options: EmbeddingOptions): EmbeddedKernel | undefined {
  const prover = new Prover(lowerKernel(kernel, "fused"));
  const { signals, outputs } = prover.graph;
  const style: Style = { technology: options.technology, operators: "truncated" };
  const start = wideEnough(prover, ampleFraction(prover), (fraction) =>
    uniformDesign(prover, fraction, style, { nearest: true, dsps: 0 }),
  );
  if (!start?.meets) return undefined;
  const { mostDsps, bitPrices, annealingSteps = 0 } = options;
  const objective = { prices: AREA_PRICES, mostDsps, choosesRounding: true, bitPrices };
  const inLogic = optimise(prover, start.design, { ...objective, mostDsps: 0 }, { afresh: true, annealingSteps: 0 });
  const { design, landscape } = optimise(prover, inLogic.design, objective, { afresh: false, annealingSteps });
  return {
    inputs: new Map(signals.flatMap(({ op, name }, id) => (op === "stream" ? [[name, design.results[id]]] : []))),
    outputs: outputs.map(({ signal }) => ({ ...design.results[signal], errorBound: design.errors[signal].magnitude })),
    area: landscape.cost,
    build(builder, inputs) {
      const nets: Net[] = [];
      signals.forEach((signal, id) => {
        if (signal.op === "stream") return;
        const given = signal.op === "tap" ? inputs.get(signal.input.name) : undefined;
        if (signal.op === "tap" && given === undefined) throw new RangeError(`no net for \`${signal.name}\``);
        nets[id] = buildSignal(
          builder,
          design,
          id,
          given === undefined ? signal.operands.map((operand) => nets[operand]) : [given],
        );
      });
      return outputs.map(({ signal }) => nets[signal]);
    },
  };
}
