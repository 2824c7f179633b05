import type { CircuitBuilder } from "../../circuit/builder.js";
import type { Net } from "../../circuit/circuit.js";
import { KernelBuilder } from "../../kernel/builder.js";
import type { KernelInput } from "../../kernel/kernel.js";
import { Ball } from "../../numbers/ball.js";
import { powerOfTwo } from "../../numbers/doubles.js";
import { greatest, least } from "../../numbers/integers.js";
import { Rational } from "../../numbers/rational.js";
import { lookUp, tableCost } from "../../operators/elementary/coefficient-table.js";
import { fitSegment, newtonForm, sizeOf } from "../../operators/elementary/fit.js";
import { type FunctionOptions, fractionFor, type Value } from "../../operators/elementary/problem.js";
import { ROUNDING_ALLOWANCE } from "../../operators/elementary/taylor.js";
import { type EmbeddedKernel, embedKernel } from "../embedded.js";
import { areaOf } from "../hardware.js";
import type { Plan } from "./plan.js";

/** A table of polynomials and the circuit that evaluates them. */
interface Polynomials {
  build(builder: CircuitBuilder, word: Net, bank: Net): Value;
}

/** Proved to be within the reduction's tolerance of its curves plus `bias`. Nothing where the proof fails. */
export function fitPolynomials(plan: Plan, bias: Rational, options: FunctionOptions): Polynomials | undefined {
  const { segmentation, degree, storage } = plan;
  const { tolerance } = plan.reduction;
  const fits = segmentation.segments().map((segment) => segment && fitSegment(segment, degree, tolerance));
  const fitted = fits.filter((fit) => fit !== undefined);
  const approximation = Math.max(...fitted.map(({ error }) => error));
  if (!(approximation < 0.9 * tolerance)) return undefined;

  // Each step of Horner's rule takes only the top bits of t. They are t less a node, give or take that node.
  const { offsetBits } = segmentation;
  const stepShare = (tolerance - approximation) / (4 * degree);
  const offsetFractions = partialSums(
    fitted.map(({ coefficients }) => coefficients),
    [],
  ).map((size) => Math.min(offsetBits - 1, Math.max(1, fractionFor(stepShare / size) - 1)));
  const nodes = offsetFractions.map((kept) => Rational.fixed(1n, kept + 1).subtract(Rational.fixed(1n, offsetBits)));
  const forms = fitted.map(({ coefficients: [constant, ...rest] }) =>
    newtonForm([constant.add(Ball.of(bias, constant.fraction)), ...rest], nodes),
  );
  const spread = nodes.map((node) => node.toNumber());
  const offsetError = partialSums(forms, spread).reduce((sum, size, k) => sum + size * spread[k], 0);
  const columns = forms[0].map((_, k) => forms.map((form) => form[k]));
  const { fraction: fine } = forms[0][0];
  const ballError = columns.reduce(
    (sum, column) => sum + Number(greatest(...column.map(({ radius }) => radius))) * powerOfTwo(-fine),
    0,
  );
  const limit = tolerance - (approximation + offsetError + ballError) * ROUNDING_ALLOWANCE - tolerance * 2 ** -30;
  if (!(limit > 0)) return undefined;

  const middles = columns.map((column) => column.map(({ middle }) => middle));
  const kernel = degree > 0 ? hornerKernel(plan, middles, fine, offsetFractions, limit, options) : undefined;
  if (degree > 0 && !kernel) return undefined;
  // A plain table needs no search. Bits that nothing reads are dropped later.
  const fractions = middles.map((_, k) => kernel?.inputs.get(`c${k}`)?.fraction ?? fractionFor(limit));
  const table = middles.map((column, k) => {
    const words = column.map((middle) => ((middle << BigInt(fractions[k] + 1 - fine)) + 1n) >> 1n);
    // A row that is never read repeats the one before it.
    let last = -1;
    return fits.map((fit) => words[Math.max(0, fit ? ++last : last)]);
  });

  return {
    build(builder, word, bank) {
      const { row, offset } = segmentation.locate(builder, word, bank);
      const index = builder.narrow(row, { min: 0n, max: BigInt(segmentation.length - 1) });
      const coefficients = lookUp(builder, index, table, storage);
      if (!kernel) return { net: coefficients[0], fraction: fractions[0] };
      const sign = builder.mux(builder.bit(offset, offsetBits - 1), builder.constant(0n), builder.constant(-1n));
      const t = builder.concat(sign, builder.low(offset, offsetBits - 1), offsetBits - 1);
      const inputs = new Map([
        ...coefficients.map((net, k) => [`c${k}`, net] as const),
        ...offsetFractions.map((kept, k) => [`t${k}`, builder.shift(t, kept + 1 - offsetBits)] as const),
      ]);
      return { net: kernel.build(builder, inputs)[0], fraction: kernel.outputs[0].fraction };
    },
  };
}

/** For each step of Horner's rule, outermost first, a bound on what it multiplies by t less its node. */
function partialSums(forms: readonly (readonly Ball[])[], nodes: readonly number[]): number[] {
  const sizes = new Array<number>(forms[0].length - 1).fill(0);
  for (const form of forms) {
    let size = 0;
    for (let k = form.length - 1; k > 0; k--) {
      size = sizeOf(form[k]) + size * (1 + (nodes[k] ?? 0));
      sizes[k - 1] = Math.max(sizes[k - 1], size);
    }
  }
  return sizes;
}

/** c0 + t0 (c1 + t1 (c2 + ...)), with each coefficient a real input whose every bit must be stored. */
function hornerKernel(
  { segmentation, storage }: Plan,
  columns: readonly (readonly bigint[])[],
  fine: number,
  offsetFractions: readonly number[],
  limit: number,
  { technology, dsp }: FunctionOptions,
): EmbeddedKernel | undefined {
  const graph = new KernelBuilder();
  const node = offsetFractions.reduceRight(
    (inner, _, k) => graph.add(graph.input(`c${k}`), graph.multiply(graph.input(`t${k}`), inner)),
    graph.input(`c${offsetFractions.length}`),
  );
  const coefficients = columns.map(
    (column, k): KernelInput => ({
      name: `c${k}`,
      low: Rational.fixed(least(...column), fine),
      high: Rational.fixed(greatest(...column), fine),
    }),
  );
  const offsets = offsetFractions.map(
    (fraction, k): KernelInput => ({
      name: `t${k}`,
      low: Rational.ONE.negate(),
      high: Rational.ONE.subtract(Rational.fixed(1n, fraction)),
      fraction,
    }),
  );
  const kernel = graph.finish({
    name: "polynomial",
    inputs: [...coefficients, ...offsets],
    lets: new Map(),
    outputs: [{ name: "y", node, error: Rational.fromNumber(limit) }],
    wordlength: "optimise",
    rounding: "auto",
    formats: new Map(),
  });
  const bitPrice = areaOf(tableCost(segmentation, 720, storage, technology.lutInputs)) / 720;
  const bitPrices = new Map(coefficients.map(({ name }) => [name, bitPrice]));
  const embedded = embedKernel(kernel, { technology, mostDsps: dsp ? Infinity : 0, bitPrices });
  return embedded && embedded.outputs[0].errorBound <= limit ? embedded : undefined;
}
