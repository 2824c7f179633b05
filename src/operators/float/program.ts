import { CircuitBuilder } from "../../circuit/builder.js";
import type { Circuit } from "../../circuit/circuit.js";
import type { Rational } from "../../numbers/rational.js";
import { floatAdd, floatSubtract } from "./add.js";
import { floatExtreme, floatLess } from "./compare.js";
import type { FloatFormat } from "./format.js";
import { floatMultiply, type Multipliers } from "./multiply.js";
import {
  type FloatNets,
  floatAbs,
  floatConstant,
  floatInput,
  floatNegate,
  floatOfFlag,
  floatOutput,
  floatSelect,
} from "./nets.js";
import { floatDivide, floatSqrt } from "./recurrences.js";

/** An operator that is defined by its circuit, such as a faithful `exp`. It holds no registers. */
export interface FloatFunction {
  readonly build: (builder: CircuitBuilder, operand: FloatNets) => FloatNets;
}

/** Operands are the positions of earlier steps. `less` gives 1 or 0, and `select` asks whether its condition is not 0. */
export type FloatStep =
  | { readonly op: "input"; readonly index: number }
  | { readonly op: "constant"; readonly value: Rational | number }
  | { readonly op: "negate" | "abs" | "sqrt"; readonly operand: number }
  | { readonly op: "call"; readonly function: FloatFunction; readonly operand: number }
  | {
      readonly op: "add" | "subtract" | "multiply" | "divide" | "min" | "max" | "less";
      readonly left: number;
      readonly right: number;
    }
  | { readonly op: "select"; readonly condition: number; readonly whenTrue: number; readonly whenFalse: number };

/** Straight-line arithmetic in one format, from which both a circuit and a fast model are made. */
export interface FloatProgram {
  readonly format: FloatFormat;
  readonly inputCount: number;
  readonly steps: readonly FloatStep[];
  /** Positions of steps. */
  readonly outputs: readonly number[];
}

/** `values` are those of the earlier steps. */
export function buildFloatStep(
  builder: CircuitBuilder,
  format: FloatFormat,
  step: Exclude<FloatStep, { op: "input" }>,
  values: readonly FloatNets[],
  multipliers: Multipliers,
): FloatNets {
  switch (step.op) {
    case "constant":
      return floatConstant(builder, format, step.value);
    case "negate":
      return floatNegate(builder, values[step.operand]);
    case "abs":
      return floatAbs(builder, values[step.operand]);
    case "sqrt":
      return floatSqrt(builder, values[step.operand]);
    case "call":
      return step.function.build(builder, values[step.operand]);
    case "add":
      return floatAdd(builder, values[step.left], values[step.right]);
    case "subtract":
      return floatSubtract(builder, values[step.left], values[step.right]);
    case "multiply":
      return floatMultiply(builder, values[step.left], values[step.right], multipliers);
    case "divide":
      return floatDivide(builder, values[step.left], values[step.right]);
    case "min":
    case "max":
      return floatExtreme(builder, step.op, values[step.left], values[step.right]);
    case "less":
      return floatOfFlag(builder, format, floatLess(builder, values[step.left], values[step.right]));
    case "select":
      return floatSelect(builder, values[step.condition].zero, values[step.whenFalse], values[step.whenTrue]);
  }
}

/** Inside a larger circuit. Gives the program's outputs. */
function buildFloatProgram(
  builder: CircuitBuilder,
  { format, steps, outputs }: FloatProgram,
  inputs: readonly FloatNets[],
  multipliers: Multipliers,
): FloatNets[] {
  const values: FloatNets[] = [];
  const { origin } = builder;
  for (const [position, step] of steps.entries()) {
    builder.origin = { ...origin, name: `${step.op}${position}`, description: `float ${step.op}` };
    values.push(step.op === "input" ? inputs[step.index] : buildFloatStep(builder, format, step, values, multipliers));
  }
  builder.origin = origin;
  return outputs.map((position) => values[position]);
}

/** By itself, with ports `in0`, `out0` and so on in the IEEE layout. */
export function floatCircuit(program: FloatProgram, multipliers: Multipliers): Circuit {
  const builder = new CircuitBuilder();
  const inputs = Array.from({ length: program.inputCount }, (_, k) => floatInput(builder, `in${k}`, program.format));
  for (const [k, value] of buildFloatProgram(builder, program, inputs, multipliers).entries())
    floatOutput(builder, `out${k}`, value);
  return builder.finish();
}
