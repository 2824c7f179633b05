import { expect, it } from "vitest";
import { compileModel } from "../../../src/circuit/simulator.js";
import { seededRandom } from "../../../src/numbers/random.js";
import { Rational } from "../../../src/numbers/rational.js";
import { encodeFloat, nearestFloat } from "../../../src/operators/float/format.js";
import { compileFloatModel } from "../../../src/operators/float/model.js";
import { floatCircuit } from "../../../src/operators/float/program.js";
import { awkwardWord, DOUBLE, meaning, mismatches, technology, twoTo } from "./reference.js";

const INPUTS = [
  { op: "input", index: 0 },
  { op: "input", index: 1 },
];

function everyOperation(format) {
  const steps = [
    ...INPUTS,
    ...["add", "subtract", "multiply", "divide", "min", "max", "less"].map((op) => ({ op, left: 0, right: 1 })),
    ...["sqrt", "abs", "negate"].map((op) => ({ op, operand: 0 })),
    { op: "constant", value: Rational.of(-1n, 3n) },
    { op: "multiply", left: 12, right: 2 },
    { op: "select", condition: 8, whenTrue: 13, whenFalse: 5 },
  ];
  return { format, inputCount: 2, steps, outputs: [...steps.keys()].slice(2) };
}

function expectAgreement(program, pairs) {
  const { format } = program;
  const circuit = compileModel(floatCircuit(program, { technology, dsp: format.mantissa % 2 === 0 }), {
    checked: true,
  });
  const model = compileFloatModel(program);
  const got = (pair) =>
    model(pair)
      .map((value) => encodeFloat(format, value))
      .join();
  expect(mismatches(pairs, got, (pair) => circuit(pair.map((value) => encodeFloat(format, value))).join())).toEqual([]);
}

/** Operands whose sum, product, quotient or root lies very near half-way between two floats. */
function nearTies(mantissa) {
  const [ulp, pairs] = [twoTo(1 - mantissa), []];
  for (const j of [0, 1, 2, 3]) {
    pairs.push([1 + j * ulp, (ulp / 2) * (1 + ulp)], [1 + j * ulp, (ulp / 2) * (1 - ulp / 2)], [1 + j * ulp, ulp / 2]);
    pairs.push(
      [1 + j * ulp, 1 - ulp / 2],
      [1 - (j * ulp) / 2, 1 - ulp / 2],
      [1.5 + ulp, 1 + j * ulp],
      [1.5 - ulp, 1 + j * ulp],
    );
  }
  return pairs.flatMap(([a, b]) => [
    [a, b],
    [-a, b],
    [a, -b],
  ]);
}

const MANTISSAS = Array.from({ length: 50 }, (_, k) => 4 + k);

it.each(MANTISSAS)("equals the circuit at a mantissa of %i bits", (mantissa) => {
  const random = seededRandom(mantissa);
  for (const exponent of [11, 2 + (mantissa % 9)]) {
    const format = { mantissa, exponent };
    const draw = () => meaning(format, awkwardWord(random, format));
    const crafted = nearTies(mantissa).map((pair) => pair.map((value) => nearestFloat(format, value)));
    expectAgreement(everyOperation(format), [...crafted, ...Array.from({ length: 250 }, () => [draw(), draw()])]);
  }
});

it("is tried on cases that rounding twice gets wrong", () => {
  for (const mantissa of [30, 40, 52]) {
    const format = { mantissa, exponent: 11 };
    const model = compileFloatModel(everyOperation(format));
    const wrong = nearTies(mantissa).flatMap(([a, b]) => {
      const [sum, , product, quotient, , , , root] = model([a, b]);
      const twice = [a + b, a * b, a / b, Math.sqrt(a)].map(model.round);
      return [sum, product, quotient, root].flatMap((once, k) => (Object.is(once, twice[k]) ? [] : k));
    });
    expect([...new Set(wrong)].sort()).toEqual([0, 1, 2, 3]);
  }
});

it("follows values beyond the range of doubles where the exponent is wider", () => {
  const steps = [
    ...INPUTS,
    { op: "multiply", left: 0, right: 0 },
    { op: "add", left: 2, right: 1 },
    { op: "sqrt", operand: 3 },
    { op: "divide", left: 2, right: 0 },
  ];
  const program = { format: { mantissa: 30, exponent: 15 }, inputCount: 2, steps, outputs: [4, 5] };
  const model = compileFloatModel(program);
  for (const power of [3, 900, -900]) expect(model([twoTo(power), 0])).toEqual([twoTo(power), twoTo(power)]);
  const random = seededRandom(0);
  const draw = () => model.round(meaning(DOUBLE, awkwardWord(random, DOUBLE)) / 4);
  expectAgreement(
    program,
    Array.from({ length: 500 }, () => [draw(), draw()]),
  );
});

it("rounds any double to the format", () => {
  const random = seededRandom(3);
  const values = [
    5e-324,
    Number.MAX_VALUE,
    ...Array.from({ length: 500 }, () => meaning(DOUBLE, awkwardWord(random, DOUBLE))),
  ];
  for (const format of [
    { mantissa: 4, exponent: 3 },
    { mantissa: 52, exponent: 11 },
  ])
    expect(mismatches(values, compileFloatModel(everyOperation(format)).round, (x) => nearestFloat(format, x))).toEqual(
      [],
    );
});

it("runs on columns, and repeats a column of one value", () => {
  const steps = [...INPUTS, { op: "divide", left: 0, right: 1 }];
  const { run } = compileFloatModel({ format: { mantissa: 24, exponent: 8 }, inputCount: 2, steps, outputs: [2] });
  const [column, out] = [Float64Array.of(1, 2, 5), new Float64Array(3)];
  run([column, Float64Array.of(3)], [out], 3);
  expect([...out]).toEqual([1 / 3, 2 / 3, 5 / 3].map(Math.fround));
  expect(() => run([column, column], [out], 4)).toThrow("a column has under 4 items");
});
