import { infeasible, type PipewrightError, type Span } from "../../spec/diagnostic.js";
import type { FloatGraph } from "./lower.js";
import type { FloatProof, FloatProver } from "./prover.js";
import { sharesOf } from "./report.js";

const figure = (value: number): string => `${Number(value.toPrecision(3))}`;

/** The first signal that has no bound, or else the output that is furthest over its limit. */
function missOf({ signals, outputs }: FloatGraph, { boxes, bounds }: FloatProof) {
  const unbounded = boxes.find((box) => box.unbounded !== undefined)?.unbounded;
  if (unbounded !== undefined) {
    const { name, span } = signals[unbounded];
    const label = "with its rounding errors, this may overflow or meet a pole";
    return { name, span, label, output: undefined, otherwise: "narrow the ranges of the inputs" };
  }
  const worst = outputs.reduce(
    (most, { limit }, k) => (bounds[k] / limit > bounds[most] / outputs[most].limit ? k : most),
    0,
  );
  const { name, span, limit, relative } = outputs[worst];
  const label = `the ${relative ? "relative " : ""}error of \`${name}\` can reach ${figure(bounds[worst])}, and its limit is ${figure(limit)}`;
  // Rounded up, so that a limit set to it is met.
  return {
    name,
    span,
    label,
    output: outputs[worst],
    otherwise: `raise the limit to ${figure(bounds[worst] * 1.005)}`,
  };
}

export function tooFewMantissaBits(
  graph: FloatGraph,
  failed: FloatProof,
  mantissa: number,
  exponent?: number,
): PipewrightError {
  const { name, span, label, otherwise } = missOf(graph, failed);
  const also = exponent === undefined ? "" : ` and \`exponent\` to ${exponent}`;
  return infeasible(
    `\`${name}\` needs a mantissa of ${mantissa} bits, but \`mantissa\` is ${failed.setting.format.mantissa}`,
    {
      span,
      label,
      help: `set \`mantissa\` to ${mantissa}${also}, or ${otherwise}`,
    },
  );
}

export function tooFewExponentBits(
  graph: FloatGraph,
  failed: FloatProof,
  exponent: number,
  fallback?: Span,
): PipewrightError {
  const { name, span = fallback, label, output } = missOf(graph, failed);
  return infeasible(
    `\`${name}\` needs an exponent of ${exponent} bits, but \`exponent\` is ${failed.setting.format.exponent}`,
    {
      span,
      label: output ? `with underflow, ${label}` : "this may overflow, or underflow where a zero is not safe",
      help: `set \`exponent\` to ${exponent}, or leave it out`,
    },
  );
}

export function beyondEveryMantissa(floats: FloatProver, widest: FloatProof): PipewrightError {
  const { name, span, label, output, otherwise } = missOf(floats.graph, widest);
  const shares = output ? sharesOf(floats, widest, output) : [];
  const culprit = floats.graph.signals.find((_, id) => shares[id] > 0.5);
  if (culprit?.op === "select" || culprit?.op === "negative") {
    return infeasible("rounding can make this comparison go the wrong way, however long the mantissa is", {
      span: culprit.span,
      label,
      help: `give the compared inputs a \`fraction\`, so that they are exact; or make the branches meet, as min, max and abs do; or ${otherwise}`,
    });
  }
  return infeasible(
    `no mantissa of up to ${widest.setting.format.mantissa} bits bounds \`${name}\`${output ? " within its limit" : ""}`,
    {
      span,
      label,
      help: `${otherwise}, or use \`arithmetic: fixed\`, whose words can be longer`,
    },
  );
}
