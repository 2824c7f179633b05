import { Interval } from "../../numbers/interval.js";
import type { FunctionOptions } from "../../operators/elementary/problem.js";
import { type FloatFormat, requireFormat } from "../../operators/float/format.js";
import type { FloatFunction } from "../../operators/float/program.js";
import { floatExp, floatLog } from "./exp-log.js";
import { floatSinCos } from "./sin-cos.js";

export type FaithfulFunction = "exp" | "log" | "sin" | "cos";

/**
 * Gives the exact result where it is a float, and otherwise one of its two neighbours. `range` holds every finite
 * argument, and sizes the reduction. Beyond the range, a result is either faithful too or NaN.
 */
export function floatFunction(
  f: FaithfulFunction,
  format: FloatFormat,
  options: FunctionOptions,
  range = Interval.ALL,
): FloatFunction {
  requireFormat(format);
  switch (f) {
    case "exp":
      return floatExp(format, range, options);
    case "log":
      return floatLog(format, options);
    case "sin":
    case "cos":
      return floatSinCos(f, format, range, options);
  }
}
