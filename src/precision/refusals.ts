import { exceeded, type ResourceKind, type Resources } from "../estimators/resources.js";
import { infeasible, type PipewrightError } from "../spec/diagnostic.js";
import { linearise } from "./error-model.js";
import type { Design, Prover } from "./prover.js";
import { errorShares } from "./report.js";

const figure = (value: number): string => `${Number(value.toPrecision(3))}`;
/** Rounded up, so that a limit set to it is met. */
const boundFigure = (value: number): string => figure(value * 1.005);

function worstOutput({ graph }: Prover, design: Design) {
  const bounded = graph.outputs.map((output, k) => ({ ...output, bound: design.bounds[k] }));
  return bounded.reduce((a, b) => (b.bound / b.limit > a.bound / a.limit ? b : a));
}

/** Explains why even `widest` misses a limit. */
export function unreachableLimit(prover: Prover, widest: Design | undefined): PipewrightError {
  const { graph } = prover;
  if (!widest?.bounds.every(Number.isFinite)) {
    return infeasible("the error grows too fast to be bounded at any word length", {
      span: graph.outputs[0].span,
      help: "narrow the ranges of the inputs, or give pinned formats more fraction bits",
    });
  }
  const { name, signal, limit, bound, span } = worstOutput(prover, widest);
  const shares = errorShares(graph, widest, linearise(prover, widest), signal);
  const cause = shares.reduce((most, share, id) => (share > shares[most] ? id : most), 0);
  const culprit = graph.signals[cause];
  const miss = `the error of \`${name}\` can reach ${figure(bound)}, and its limit is ${figure(limit)}`;
  if (culprit.pinned) {
    const own = shares[cause] * bound;
    const room = limit > bound - own ? limit - (bound - own) : shares[cause] * limit;
    const needed = culprit.pinned.fraction + Math.max(1, Math.ceil(Math.log2(own / room)));
    return infeasible(
      `\`${culprit.name}\` needs ${needed} fraction bits, but its format has ${culprit.pinned.fraction}`,
      {
        span: culprit.pinned.span,
        label: miss,
        help: `give it ${needed} fraction bits, or raise the limit of \`${name}\` to ${boundFigure(bound)}`,
      },
    );
  }
  if (culprit.op === "select" || culprit.op === "negative") {
    return infeasible("rounding can make this comparison go the wrong way, however many bits it has", {
      span: culprit.span,
      label: miss,
      help: `give the compared inputs a \`fraction\`, so that they are exact; or make the branches meet, as min, max and abs do; or raise the limit to ${boundFigure(bound)}`,
    });
  }
  return infeasible(`no word length meets the limit of \`${name}\``, {
    span,
    label: miss,
    help: `raise the limit to ${boundFigure(bound)}`,
  });
}

export function tooFewBits(prover: Prover, width: number, design: Design, enough: number): PipewrightError {
  const { name, limit, bound, span } = worstOutput(prover, design);
  return infeasible(`\`${name}\` needs a word length of ${enough} bits, but \`wordlength\` is ${width}`, {
    span,
    label: `its error can reach ${figure(bound)}, and its limit is ${figure(limit)}`,
    help: `set \`wordlength\` to ${enough} or to \`optimise\`, or raise the limit to ${boundFigure(bound)}`,
  });
}

const RESOURCE_NAMES: Record<ResourceKind, string> = {
  lut: "LUTs",
  ff: "flip-flops",
  dsp: "DSP blocks",
  bram: "RAM blocks",
};

/** `needed` includes the margin. */
export function overBudget(name: string, needed: Resources, budget: Resources): PipewrightError {
  const short = exceeded(needed, budget);
  const needs = short.map((kind) => `${needed[kind]} ${RESOURCE_NAMES[kind]} where the budget has ${budget[kind]}`);
  return infeasible(
    `the least design of \`${name}\` needs ${needs.join(", and ")} (estimated, with a margin for synthesis)`,
    {
      help: `set ${short.map((kind) => `budget.${kind} to ${needed[kind]}`).join(" and ")} or more, or loosen the error limits`,
    },
  );
}
