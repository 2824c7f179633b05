import { describe, expect, test } from "vitest";
import { importFpcore } from "../../../src/apps/fpcore/import.js";
import { evaluateStreams } from "../../../src/kernel/evaluate.js";
import { Rational } from "../../../src/numbers/rational.js";
import { build } from "../../support/designs.js";
import { context, failureOf, kernelSpec } from "../../support/specs.js";

const imported = (text, options) => importFpcore("trial.fpcore", text, context, options);
const BOX = ":pre (and (<= 0.25 x 0.75) (<= 2 y 3))";

function kernelOf(text) {
  const { specs, skipped } = imported(text, { error: "8" });
  expect(skipped).toEqual([]);
  const spec = kernelSpec(specs.at(-1).text);
  expect(spec.warnings).toEqual([]);
  return spec.kernel;
}

const [x, y] = [0.375, 2.5];
function resultOf(body, before = "") {
  const kernel = kernelOf(`${before} (FPCore (x y) ${BOX} (+ ${body} (- x x)))`);
  const row = kernel.inputs.map(({ name }) => Rational.fromNumber({ x, y }[name]));
  return evaluateStreams(kernel, [row])[0][0].toNumber();
}

describe("the spec has the FPCore's value", () => {
  const unary = "sqrt cbrt exp expm1 log log2 log10 log1p sin cos tan asin acos atan sinh cosh tanh asinh atanh";
  test.each(unary.split(" "))("for %s", (name) =>
    expect(resultOf(`(${name} (- 1 x))`)).toBeCloseTo(Math[name](1 - x), 14),
  );

  const constants = { E: Math.E, LOG2E: Math.LOG2E, LOG10E: Math.LOG10E, LN2: Math.LN2, LN10: Math.LN10, PI: Math.PI };
  test.each([
    ...Object.entries(constants),
    ["(+ PI_2 (* 3 PI_4))", 1.25 * Math.PI],
    ["(/ (+ M_1_PI M_2_PI) M_2_SQRTPI)", 1.5 / Math.sqrt(Math.PI)],
    ["(- SQRT2 SQRT1_2)", Math.SQRT1_2],
    ["(- x (- y (- 1)))", x - (y + 1)],
    ["(/ x (/ y 3/4))", x / (y / 0.75)],
    ["(- (- (- x)))", -x],
    ["(pow (- y) 2)", y * y],
    ["(- (pow y 2))", -y * y],
    ["(pow (pow y 2) 3)", y ** 6],
    [
      "(+ (pow y -2) (pow y -1.5) (pow y 2/3) (pow y x) (pow 2 x))",
      y ** -2 + y ** -1.5 + y ** (2 / 3) + y ** x + 2 ** x,
    ],
    ["(let ([n (+ 1 2)]) (pow (- y) n))", -(y ** 3)],
    ["(+ 0x1.8p1 -0X.4 +1e1 .5 -1/8 (digits 15 -1 10))", 3 - 0.25 + 10 + 0.5 - 0.125 + 1.5],
    ["(+ (fma x y 1) (hypot x (+ y 1)) (fdim y x) (fdim x y))", x * y + 1 + Math.hypot(x, y + 1) + y - x],
    ["(+ (fmin x y) (* 2 (fmax x y)) (fabs (- x y)) (copysign y -1) (exp2 x))", 2 * y + 2 ** x],
    ["(acosh y)", Math.acosh(y)],
    // Abramowitz and Stegun, table 7.1: erf(0.5) = 0.5204998778.
    ["(- (erf 1/2) (erfc 1/2))", 2 * 0.5204998778130465 - 1],
    ["(let ([x y] [y x]) (- x (* 2 y)))", y - 2 * x],
    ["(let* ([x y] [y x]) (- x (* 2 y)))", -y],
    [
      "(let ([pi 3] [a-b x] [a_b y] [and 1] [null 2] [t* 4]) (+ (* pi PI) a-b a_b and null t*))",
      3 * Math.PI + x + y + 7,
    ],
    ["(! :precision binary32 :round toZero (cast x))", x],
    ["(+ (if (< 0 x (- y 1) 3) 1 0) (if (> 3 x y) 2 0) (if (!= x y x) 4 0) (if (== 1 1 1) 0 8))", 1],
    ["(if (and (not (or (< y x) FALSE)) TRUE (>= y y)) x y)", x],
  ])("for %s", (body, expected) => expect(resultOf(body)).toBeCloseTo(expected, 12));

  test("through calls of other FPCores", () => {
    const helper = "(FPCore square (y) :pre (<= 0 y 1) (let ([x y]) (* x y)))";
    expect(resultOf("(square (+ x (square y)))", helper)).toBe((x + y * y) ** 2);
  });
});

test.each([
  ["(<= -1 x 2)", [-1, 2]],
  ["(> 2 x -1/2)", [-0.5, 2]],
  ["(and (>= x 0) (and (< x 5) (<= x 3) (< x INFINITY)) (<= -7 x))", [0, 3]],
  ["(<= (fabs x) (* 2 PI))", [-2 * Math.PI, 2 * Math.PI]],
  ["(let ([top 4]) (and (<= 0 x top) (<= x PI)))", [0, Math.PI]],
  ["(not (or (< x 1) (> x 2)))", [1, 2]],
  ["(! :precision real (<= 1 x 2))", [1, 2]],
  ["(<= 0 z x 1)", [0, 1], "not a box"],
  ["(or (<= -2 x -1) (<= 1 x 3))", [-2, 3], "not a box"],
  ["(and (<= 0 x 1) (< (+ x z) 1) (< (floor x) 1))", [0, 1], "(< (+ x z) 1) is not a box, and is ignored"],
])("the precondition %s gives %j", (pre, range, note) => {
  const text = `(FPCore (x z) :pre ${pre} (* 3 x))`;
  const [{ low, high }] = kernelOf(text).inputs;
  expect([low.toNumber(), high.toNumber()]).toEqual(range);
  expect(imported(text).specs[0].notes.filter((each) => each.includes(note ?? "not a box"))).toHaveLength(note ? 1 : 0);
});

test("an argument with one value becomes a constant", () => {
  expect(kernelOf("(FPCore (x k) :pre (and (<= 0 x 1) (== k 3)) (* k x))").inputs).toMatchObject([{ name: "x" }]);
});

test.each([
  [`(x y) ${BOX} (+ 1 (while (< i 3) ([i 0 (+ i 1)]) i))`, "`while` is not supported", "while"],
  [`(x y) ${BOX} (atan2 y x)`, "`atan2` is not supported", "atan2"],
  [`(x y) ${BOX} (+ x NAN)`, "`NAN` is not supported", "NAN"],
  [`(x y) ${BOX} (sqr x)`, "unknown operation `sqr`", "sqr"],
  [`(x y) ${BOX} (sqrt x y)`, "`sqrt` takes 1 operand, not 2", "(sqrt x y)"],
  [`(x y) ${BOX} (+ x 1/0)`, "this is not a number that can be read", "1/0"],
  [`f (x y) ${BOX} (f y x)`, "recursion, as in `f`, is not supported", "(f y x)"],
  ["((v 3)) (ref v 0)", "the tensor argument `v` is not supported", "(v 3)"],
  ["(x) :pre (>= x 0) (sqrt x)", "the input `x` has no upper bound", "x"],
  ["(x) :pre (<= 0 x 1) (/ x 0)", "division by zero", "(FPCore (x) :pre (<= 0 x 1) (/ x 0))"],
  ["(x) x x", "an FPCore has one expression after its properties", "x"],
])("(FPCore %s) is skipped alone, with its place", (core, message, place) => {
  const good = `(FPCore (x y) ${BOX} (* x y))`;
  const { specs, skipped } = imported(`${good}\n(FPCore ${core})\n${good}`);
  expect(specs.map(({ name }) => name)).toEqual(["trial_1", "trial_3"]);
  const [{ span, ...diagnostic }] = skipped[0].diagnostics;
  expect([diagnostic.message, span.line, span.lineText.substr(span.column - 1, span.length)]).toEqual([
    message,
    2,
    place,
  ]);
});

test.each([
  ["(FPCore (x) (+ x 1)", {}, "this `(` is never closed"],
  ["(FPCore (x] x)", {}, "expected `)`, found `]`"],
  ["; nothing", {}, "trial.fpcore holds no FPCore"],
  ["(".repeat(50_000), {}, "lists nest over 1000 deep"],
  ["(FPCore (x) x)", { device: "abacus" }, "unknown device `abacus`"],
  ["(FPCore (x) x)", { name: "other" }, "trial.fpcore has no FPCore named `other`"],
])("case %# is refused whole", (text, options, message) => {
  expect(failureOf(() => imported(text, options)).message).toBe(message);
});

test("titles stay text, and give different names", () => {
  const core = (title) => `(FPCore (x y) :name "${title}" :description "a\nkind: b" ${BOX} (* x y))`;
  const text = ['../a: \\"b\\"\n#', "A b", "2"].map(core).join("\n");
  const { specs } = imported(text);
  expect(specs.map((spec) => kernelSpec(spec.text).name)).toEqual(["a_b", "A_b_2", "n2"]);
  expect(imported(text, { name: "A b" }).specs).toEqual([specs[1]]);
});

test.each([
  ["(* 1e6 (* x y))", 2 ** 5],
  ["(/ (exp x) (* 1e6 y))", 2 ** -36],
  ["(if (< x 0.5) y (- y))", 2 ** -15],
])("%s builds as imported, with a limit that follows its size", (body, limit) => {
  const { description } = build(kernelSpec(imported(`(FPCore (x y) ${BOX} ${body})`).specs[0].text));
  expect(description.outputs.result.errorLimit).toBe(limit);
  expect(description.outputs.result.errorBound).toBeLessThanOrEqual(limit);
});
