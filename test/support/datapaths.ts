import { expect } from "vitest";
import { compileModel } from "../../src/circuit/simulator.js";
import { evaluateAt } from "../../src/kernel/evaluate.js";
import { Rational } from "../../src/numbers/rational.js";
import { compileKernel } from "../../src/precision/compile.js";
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

/** Corners, points near them, and the interior. */
export function sampledInputs(kernel, random, count) {
  const draw = ({ low, high, fraction }, k) => {
    const near = random() ** 8;
    const share = [Math.round(random()), random() < 0.5 ? near : 1 - near, random(), random()][k % 4];
    const value = low.add(high.subtract(low).multiply(Rational.fromNumber(share)));
    if (fraction === undefined) return value;
    const word = value.floor(fraction);
    return Rational.fixed(word < low.ceil(fraction) ? word + 1n : word, fraction);
  };
  return Array.from({ length: count }, (_, k) => kernel.inputs.map((input) => draw(input, k)));
}

/**
 * Runs a pointwise datapath, with the check that no word leaves its proved range, against exact arithmetic.
 * Expects each error within its bound and each bound within its limit, and gives the largest error over its bound.
 */
export function expectWithinBounds({ kernel, datapath }, rows) {
  const model = compileModel(datapath.pipeline.circuit, { checked: true });
  const column = new Map(kernel.inputs.map(({ name }, k) => [name, k]));
  const worst = datapath.outputs.map(() => Rational.ZERO);
  for (const row of rows) {
    const words = datapath.taps.map(({ input }) =>
      row[column.get(input)].round(datapath.inputs[column.get(input)].format.fraction),
    );
    const exact = evaluateAt(kernel, { input: (name) => row[column.get(name)], present: () => true });
    model(words).forEach((word, k) => {
      const error = Rational.fixed(word, datapath.outputs[k].format.fraction).subtract(exact[k]).abs();
      if (error.compare(worst[k]) > 0) worst[k] = error;
    });
  }
  const shares = datapath.outputs.map(({ name, errorBound }, k) => {
    const bound = Rational.fromNumber(errorBound);
    expect(worst[k].compare(bound), `${name}: error ${worst[k].toNumber()}, bound ${errorBound}`).toBeLessThanOrEqual(
      0,
    );
    expect(bound.compare(kernel.outputs[k].error ?? bound)).toBeLessThanOrEqual(0);
    return errorBound === 0 ? 1 : worst[k].toNumber() / errorBound;
  });
  return Math.max(...shares);
}
