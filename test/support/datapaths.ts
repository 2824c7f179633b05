import { expect } from "vitest";
import { compileModel } from "../../src/circuit/simulator.js";
import { evaluateStreams } from "../../src/kernel/evaluate.js";
import { Rational } from "../../src/numbers/rational.js";
import { compileKernel } from "../../src/precision/compile.js";
import { build, runBothEngines } from "./designs.js";
import { kernelSpec } from "./specs.js";

export function compiled(spec, options = { compare: false }) {
  const { kernel, target } = kernelSpec(spec);
  return { kernel, datapath: compileKernel(kernel, target, options) };
}

/** Every combination of exact inputs. */
export function everyInput(kernel) {
  const values = ({ low, high, fraction }) => {
    const first = low.ceil(fraction);
    return Array.from({ length: Number(high.floor(fraction) - first) + 1 }, (_, k) =>
      Rational.fixed(first + BigInt(k), fraction),
    );
  };
  return kernel.inputs.reduce(
    (rows, input) => rows.flatMap((row) => values(input).map((value) => [...row, value])),
    [[]],
  );
}

export { sampledInputs } from "../../src/kernel/samples.js";

/** Expects each error within its bound and each bound within its limit. Gives the largest error over its bound. */
function expectNearExact(kernel, rows, results, outputs) {
  const exact = evaluateStreams(kernel, rows);
  const shares = outputs.map(({ errorBound, relativeBound }, k) => {
    const { name, error, relativeError } = kernel.outputs[k];
    const errors = results.map((row, item) => row[k].subtract(exact[item][k]).abs());
    const expectBound = (found, bound, limit) => {
      const worst = found.reduce((a, b) => (b.compare(a) > 0 ? b : a));
      expect(
        worst.compare(Rational.fromNumber(bound)),
        `${name}: error ${worst.toNumber()}, bound ${bound}`,
      ).toBeLessThanOrEqual(0);
      if (limit) expect(Rational.fromNumber(bound).compare(limit)).toBeLessThanOrEqual(0);
      return bound === 0 ? 1 : worst.toNumber() / bound;
    };
    const share = expectBound(errors, errorBound, error);
    return relativeError
      ? expectBound(
          errors.map((size, item) => size.divide(exact[item][k].abs())),
          relativeBound,
          relativeError,
        )
      : share;
  });
  return Math.max(...shares);
}

/** Runs a stream through a datapath's model, with the check that no word leaves its proved range. */
export function modelResults({ kernel, datapath }, rows) {
  const model = compileModel(datapath.pipeline.circuit, { checked: true });
  const wordAt = ({ input, offset }, item) => {
    const [row, column] = [rows[item + offset], kernel.inputs.findIndex(({ name }) => name === input)];
    return !row ? 0n : column < 0 ? 1n : row[column].round(datapath.inputs[column].format.fraction);
  };
  return rows.map((_, item) =>
    model(datapath.taps.map((tap) => wordAt(tap, item))).map((word, k) =>
      Rational.fixed(word, datapath.outputs[k].format.fraction),
    ),
  );
}

export function expectWithinBounds(design, rows) {
  return expectNearExact(design.kernel, rows, modelResults(design, rows), design.datapath.outputs);
}

/** The model equals the simulated Verilog bit for bit, and both keep the bounds of design.json. */
export async function expectThreeWays(spec, rows) {
  const { input, model, rtl } = await runBothEngines(spec, rows);
  expect(rtl).toEqual(model);
  const { outputs } = build(spec).description;
  return expectNearExact(
    spec.kernel,
    input,
    rtl,
    spec.kernel.outputs.map(({ name }) => outputs[name]),
  );
}
