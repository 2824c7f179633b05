import type { Integrand } from "../../emit/sums/sum-engine.js";
import type { Target } from "../../estimators/device.js";
import { ADDER_COSTS } from "../../kernel/hoisting.js";
import type { KernelInput, PinnedFormat } from "../../kernel/kernel.js";
import { exponentOf } from "../../numbers/doubles.js";
import { Rational } from "../../numbers/rational.js";
import { compileKernel } from "../../precision/compile.js";
import type { Datapath } from "../../precision/datapath.js";
import { inputWithin, rangeOf } from "../../precision/extremes.js";
import type { SentWord } from "../../precision/host/task.js";
import type { Operand, UnitForm } from "./unit-form.js";

/** In fixed point, each term is proved to be right to `mantissa` bits of its range, and every word is as short as that allows. */
export type Precision =
  | { readonly arithmetic: "float"; readonly mantissa: number; readonly exponent: number }
  | { readonly arithmetic: "fixed"; readonly mantissa: number };

export interface CompiledIntegrand extends Integrand {
  /** Their nodes may read the date, and lists. */
  readonly scalars: readonly SentWord[];
  readonly datapath: Datapath;
  readonly target: Target;
}

/** A coordinate has this many fraction bits more than a float has bits, so that small ones are not far coarser. */
const AXIS_GUARD_BITS = 2;

/** `termErrors` is, for each output, what rounding a float term for the exact sum may add to it. */
export function compileIntegrand(
  form: UnitForm,
  precision: Precision,
  termErrors: readonly number[],
  target: Target,
): CompiledIntegrand {
  const { algebra, integral } = form;
  const { mantissa } = precision;
  const float = precision.arithmetic === "float" ? { mantissa, exponent: precision.exponent } : undefined;
  const { roots, operands } = form.cut(ADDER_COSTS[precision.arithmetic]);
  const fractionOf = (size: number) => mantissa - 1 - exponentOf(size || 1);
  const fractions = form.terms.map((term, at) =>
    float ? Math.ceil(-Math.log2(2 * termErrors[at])) : fractionOf(rangeOf(algebra, term, form.domain).magnitude),
  );
  const isOperand = (id: number) => operands.some(({ node }) => node === id);
  const comparisons = algebra.cone(roots, isOperand).filter((id) => algebra.node(id).op === "less" && !isOperand(id));
  const compared = algebra.cone(comparisons, isOperand);

  const exactAt = ({ node, feed, range }: Operand): number | undefined => {
    if (feed.from === "next") return fractions[0];
    if (algebra.isCondition(node)) return 0;
    if (float) return feed.from === "axis" ? mantissa + AXIS_GUARD_BITS : undefined;
    // No bound holds across a jump whose place is rounded, so what decides one counts as exact. Sampling sees the error.
    return compared.includes(node) ? fractionOf(range.magnitude) + AXIS_GUARD_BITS : undefined;
  };
  const inputOf = (operand: Operand): KernelInput => {
    const fraction = exactAt(operand);
    const input = inputWithin(operand.name, operand.range, fraction);
    const outward = fraction !== undefined && {
      low: Rational.fixed(input.low.floor(fraction), fraction),
      high: Rational.fixed(input.high.ceil(fraction), fraction),
    };
    return {
      ...input,
      ...outward,
      ...(operand.feed.from === "scalar" && { steady: true }),
      span: algebra.spanOf(operand.node),
    };
  };
  const kernel = algebra.kernel(
    "integrand",
    new Map(operands.map((operand) => [operand.node, inputOf(operand)])),
    integral.outputs.map(({ name, span }, at) => ({
      name,
      span,
      node: roots[at],
      ...(!float && { error: Rational.fixed(1n, fractions[at]) }),
    })),
    {
      formats: new Map<string, PinnedFormat>(
        integral.outputs.map(({ name }, at) => [name, { fraction: fractions[at] }]),
      ),
      ...(float && { float: { ...float, hasFloatPorts: true, isSampled: true } }),
    },
  );
  const datapath = compileKernel(kernel, target, { goal: "lanes", compare: false, allowOverBudget: true });

  const fed = datapath.taps.map(({ input }) => {
    const [operand, port] = [
      operands.find(({ name }) => name === input),
      datapath.inputs.find(({ name }) => name === input),
    ];
    if (!operand || !port) throw new Error(`nothing feeds \`${input}\``);
    return { operand, format: port.format };
  });
  return {
    pipeline: datapath.pipeline,
    estimate: datapath.estimate,
    feeds: fed.map(({ operand }) => operand.feed),
    scalars: fed
      .filter(({ operand }) => operand.feed.from === "scalar")
      .map(({ operand, format }) => ({
        port: operand.name,
        node: operand.node,
        format,
        ...(exactAt(operand) === undefined && { float }),
      })),
    datapath,
    target,
  };
}
