import { encodeFloat } from "../../../src/operators/float/format.js";
import { compileKernel } from "../../../src/precision/compile.js";
import { kernelSpec } from "../../support/specs.js";

/** A compiled integrand of axes x0, x1, ..., scalars a and b in [0.5, 2], and, in a recursion, `later` in [0, 4]. */
export function trialSums(value, { axes, bits, isFloat, rule = "simpson", isRecursion = false }) {
  const inputs = { a: { range: [0.5, 2] }, b: { range: [0.5, 2] } };
  for (let axis = 0; axis < axes; axis++) inputs[`x${axis}`] = { range: [0, 1], fraction: bits };
  if (isRecursion) inputs.later = { range: [0, 4], fraction: bits };
  const arithmetic = isFloat ? { arithmetic: "float", mantissa: bits, exponent: 8 } : {};
  const spec = kernelSpec({
    ...arithmetic,
    inputs,
    outputs: { y: isFloat ? { value } : { value, error: 2 ** -bits } },
  });
  const floatPorts = {
    float: { ...spec.kernel.float, hasFloatPorts: true, isSampled: true },
    formats: new Map([["y", { fraction: bits }]]),
  };
  const datapath = compileKernel({ ...spec.kernel, ...(isFloat && floatPorts) }, spec.target, { compare: false });
  const { circuit } = datapath.pipeline;
  const names = circuit.inputs.map(({ name }) => datapath.taps.find(({ port }) => port === name).input);
  const feeds = names.map((name) => {
    if (name === "later") return { from: "next" };
    return name.startsWith("x") ? { from: "axis", axis: Number(name[1]) } : { from: "scalar", port: name };
  });
  const wordOf = (name, number) =>
    isFloat
      ? encodeFloat({ mantissa: bits, exponent: 8 }, number)
      : BigInt(Math.round(number * 2 ** circuit.inputs[names.indexOf(name)].format.fraction));
  const recursion = isRecursion ? { shift: 5, allowed: { min: 0n, max: 4n << BigInt(bits) } } : undefined;
  const problem = (density, random, dates = 1) => {
    const scalars = ["a", "b"].map((name) => Array.from({ length: dates }, () => wordOf(name, 0.5 + 1.5 * random())));
    const values = Array.from({ length: density + 1 }, () => BigInt(Math.floor(random() * 4 * 2 ** bits)));
    return { density, sent: isRecursion ? [values, [BigInt(dates)], ...scalars] : scalars };
  };
  return { sums: { rule, axes, circuit, feeds, scalarPorts: ["a", "b"], recursion }, problem };
}
