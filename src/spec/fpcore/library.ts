import { type Core, type Form, readCore, readForms } from "./forms.js";

/* FPCore's operations and constants that specs lack, defined in FPCore by identities that are exact for real numbers. */

const OPERATIONS = `
(FPCore fma (a b c) (+ (* a b) c))
(FPCore hypot (a b) (sqrt (+ (pow a 2) (pow b 2))))
(FPCore fdim (a b) (fmax (- a b) 0))
(FPCore copysign (a b) (if (< b 0) (- (fabs a)) (fabs a)))
(FPCore exp2 (a) (pow 2 a))
(FPCore expm1 (a) (- (exp a) 1))
(FPCore log1p (a) (log (+ 1 a)))
(FPCore log2 (a) (/ (log a) (log 2)))
(FPCore log10 (a) (/ (log a) (log 10)))
(FPCore asin (a) (* 2 (atan (/ a (+ 1 (sqrt (- 1 (pow a 2))))))))
(FPCore acos (a) (- PI_2 (asin a)))
(FPCore sinh (a) (/ (- (exp a) (exp (- a))) 2))
(FPCore cosh (a) (/ (+ (exp a) (exp (- a))) 2))
(FPCore tanh (a) (- 1 (/ 2 (+ (exp (* 2 a)) 1))))
(FPCore asinh (a) (log (+ a (sqrt (+ (pow a 2) 1)))))
(FPCore acosh (a) (log (+ a (sqrt (- (pow a 2) 1)))))
(FPCore atanh (a) (/ (- (log (+ 1 a)) (log (- 1 a))) 2))
(FPCore erf (a) (- (* 2 (normcdf (* a SQRT2))) 1))
(FPCore erfc (a) (* 2 (normcdf (* (- a) SQRT2))))
(FPCore signbit (a) (< a 0))
(FPCore isfinite (a) TRUE)
(FPCore isinf (a) FALSE)
(FPCore isnan (a) FALSE)
`;

const CONSTANTS = {
  TRUE: "1",
  FALSE: "0",
  E: "(exp 1)",
  LOG2E: "(/ 1 (log 2))",
  LOG10E: "(/ 1 (log 10))",
  LN2: "(log 2)",
  LN10: "(log 10)",
  PI_2: "(/ PI 2)",
  PI_4: "(/ PI 4)",
  M_1_PI: "(/ 1 PI)",
  M_2_PI: "(/ 2 PI)",
  M_2_SQRTPI: "(/ 2 (sqrt PI))",
  SQRT2: "(sqrt 2)",
  SQRT1_2: "(sqrt 1/2)",
};

export const DERIVED_OPERATIONS: ReadonlyMap<string | undefined, Core> = new Map(
  readForms("", OPERATIONS)
    .map(readCore)
    .map((core) => [core.identifier, core]),
);

export const DERIVED_CONSTANTS: ReadonlyMap<string, Form> = new Map(
  Object.entries(CONSTANTS).map(([name, text]) => [name, readForms("", text)[0]]),
);

const reasons = (reason: string, names: string) => names.split(" ").map((name) => [name, reason] as const);

/** The rest of the standard, each with what to do about it. */
export const UNSUPPORTED: ReadonlyMap<string, string> = new Map([
  ...reasons(
    "a kernel has no loops: unroll it with `let*`, or write it as feedback in a spec",
    "while while* for for*",
  ),
  ...reasons("a kernel has no arrays: give each element a name of its own", "tensor tensor* array dim size ref"),
  ...reasons("where x is above zero, write `(atan (/ y x))`", "atan2"),
  ...reasons("a kernel cannot round to whole numbers", "ceil floor trunc round nearbyint fmod remainder"),
  ...reasons("write an approximation in its place", "tgamma lgamma"),
  ...reasons("a kernel computes with real numbers only", "isnormal INFINITY NAN"),
]);
