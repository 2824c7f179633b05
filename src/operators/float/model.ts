import { compileModel, type Model } from "../../circuit/simulator.js";
import { powerOfTwo } from "../../numbers/doubles.js";
import {
  decodeFloat,
  encodeFloat,
  type FloatFormat,
  largestFinite,
  leastNormal,
  nearestFloat,
  requireFormat,
} from "./format.js";
import type { Multipliers } from "./multiply.js";
import { type FloatFunction, type FloatProgram, type FloatStep, floatCircuit } from "./program.js";
import { BeyondDoubles, ScalarFloats } from "./scalar.js";

/** A program's outputs for one item. Inputs must be values of the format already: `round` makes them so. */
interface FloatModel {
  (inputs: readonly number[]): number[];
  /** The same for `count` items, a column for each port. An input column of one value serves every item. */
  readonly run: (inputs: readonly Float64Array[], outputs: readonly Float64Array[], count: number) => void;
  readonly round: (value: number) => number;
}

type Loop = (inputs: readonly Float64Array[], outputs: readonly Float64Array[], from: number, to: number) => void;

/** Products are exact, so their style changes no result. */
const ANY_MULTIPLIERS: Multipliers = {
  dsp: true,
  technology: { dspWidths: [25, 18], addersPerStage: 1, lutMultiplierWidth: 8 },
};
const DOUBLE = { mantissa: 53, exponent: 11 };
/** Up to here, rounding a double result again equals rounding once (Figueroa, 1995). */
const TWICE_ROUNDABLE_BITS = 25;
/** Inside 2^±this, the compiled rounding neither overflows nor underflows. */
const SAFE_EXPONENT = 900;

/**
 * Straight-line JavaScript on doubles that equals the program's circuit bit for bit. With over 11 exponent bits, an
 * item whose values leave the range of doubles goes through the circuit, and its outputs are rounded to doubles.
 */
export function compileFloatModel(program: FloatProgram): FloatModel {
  const { format, inputCount } = program;
  requireFormat(format);
  const loop = compileLoop(program);
  const viaCircuit = circuitOnDoubles(program);

  function run(inputs: readonly Float64Array[], outputs: readonly Float64Array[], count: number): void {
    if (inputs.length !== inputCount || outputs.length !== program.outputs.length)
      throw new RangeError(`the program has ${inputCount} inputs and ${program.outputs.length} outputs`);
    if (inputs.some(({ length }) => length < count && length !== 1) || outputs.some(({ length }) => length < count))
      throw new RangeError(`a column has under ${count} items`);
    if (format.exponent <= DOUBLE.exponent) loop(inputs, outputs, 0, count);
    else for (let item = 0; item < count; item++) runWide(inputs, outputs, item);
  }

  function runWide(inputs: readonly Float64Array[], outputs: readonly Float64Array[], item: number): void {
    try {
      loop(inputs, outputs, item, item + 1);
    } catch (failure) {
      if (!(failure instanceof BeyondDoubles)) throw failure;
      const words = viaCircuit(inputs.map((column) => column[column.length === 1 ? 0 : item]));
      for (const [port, word] of words.entries()) outputs[port][item] = decodeFloat(format, word);
    }
  }

  function model(inputs: readonly number[]): number[] {
    const outputs = program.outputs.map(() => new Float64Array(1));
    run(
      inputs.map((value) => Float64Array.of(value)),
      outputs,
      1,
    );
    return outputs.map(([value]) => value);
  }

  const scalar = new ScalarFloats(format);
  const round = (value: number) =>
    format.exponent > DOUBLE.exponent ? nearestFloat(format, value) : scalar.round(value);
  return Object.assign(model, { run, round });
}

/** Compiled at its first use. */
function circuitOnDoubles(program: FloatProgram): (inputs: readonly number[]) => bigint[] {
  let model: Model | undefined;
  return (inputs) => {
    model ??= compileModel(floatCircuit(program, ANY_MULTIPLIERS));
    return model(inputs.map((value) => encodeFloat(program.format, value)));
  };
}

function exactDouble(format: FloatFormat, word: bigint): number {
  const value = decodeFloat(format, word);
  if (format.exponent <= DOUBLE.exponent || encodeFloat(format, value) === word) return value;
  throw new BeyondDoubles("a value is outside the range of doubles");
}

function functionOnDoubles(format: FloatFormat, operator: FloatFunction): (operand: number) => number {
  const steps: FloatStep[] = [
    { op: "input", index: 0 },
    { op: "call", function: operator, operand: 0 },
  ];
  const circuit = circuitOnDoubles({ format, inputCount: 1, steps, outputs: [1] });
  return (operand) => exactDouble(format, circuit([operand])[0]);
}

/** Only numbers reach the text, never a name. */
function compileLoop({ format, inputCount, steps, outputs }: FloatProgram): Loop {
  const calls = new Map<FloatFunction, (operand: number) => number>();
  const helpers = steps.map((step) => {
    if (step.op === "constant") return () => exactDouble(format, encodeFloat(format, step.value));
    if (step.op !== "call") return undefined;
    if (!calls.has(step.function)) calls.set(step.function, functionOnDoubles(format, step.function));
    return calls.get(step.function);
  });
  const columns = Array.from(
    { length: inputCount },
    (_, k) => `const in${k} = inputs[${k}], mask${k} = in${k}.length === 1 ? 0 : -1;`,
  );
  const source = [
    `"use strict"; return (inputs, outputs, from, to) => {`,
    ...columns,
    ...outputs.map((_, k) => `const out${k} = outputs[${k}];`),
    "for (let item = from; item < to; item++) {",
    ...steps.map((step, position) => statementOf(format, step, position)),
    ...outputs.map((position, k) => `out${k}[item] = v${position};`),
    "}};",
  ];
  return new Function("scalar", "helpers", source.join("\n"))(new ScalarFloats(format), helpers);
}

const SYMBOLS = { add: "+", subtract: "-", multiply: "*", divide: "/" } as const;

function statementOf(format: FloatFormat, step: FloatStep, position: number): string {
  const define = (expression: string): string => `const v${position} = ${expression};`;
  switch (step.op) {
    case "input":
      return define(`in${step.index}[item & mask${step.index}]`);
    case "constant": {
      const word = encodeFloat(format, step.value);
      const value = decodeFloat(format, word);
      if (encodeFloat(format, value) !== word) return define(`helpers[${position}]()`);
      return define(Object.is(value, -0) ? "-0" : `${value}`);
    }
    case "negate":
      return define(`-v${step.operand}`);
    case "abs":
      return define(`Math.abs(v${step.operand})`);
    case "call":
      return define(`+helpers[${position}](v${step.operand})`);
    case "min":
    case "max":
      return define(`Math.${step.op}(v${step.left}, v${step.right})`);
    case "less":
      return define(`v${step.left} < v${step.right} ? 1 : 0`);
    case "select":
      return define(`v${step.condition} !== 0 ? v${step.whenTrue} : v${step.whenFalse}`);
    case "sqrt":
      return rounded(format, `v${position}`, `Math.sqrt(v${step.operand})`, `scalar.sqrt(v${step.operand})`);
    case "add":
    case "subtract":
    case "multiply":
    case "divide": {
      const [a, b] = [`v${step.left}`, `v${step.right}`];
      const exactWhere = {
        add: `x - ${a} === ${b} && x - ${b} === ${a}`,
        subtract: `${a} - x === ${b} && x + ${b} === ${a}`,
        multiply: 2 * format.mantissa <= DOUBLE.mantissa ? "true" : "false",
        divide: "false",
      }[step.op];
      return rounded(
        format,
        `v${position}`,
        `${a} ${SYMBOLS[step.op]} ${b}`,
        `scalar.${step.op}(${a}, ${b})`,
        exactWhere,
      );
    }
  }
}

/**
 * Rounds the double result x by Veltkamp's splitting, which breaks ties to even where it drops two bits or more (Boldo,
 * 2006). Leaves to `careful` a result near the ends of the range, and an inexact x half-way between two floats.
 */
function rounded(format: FloatFormat, name: string, quick: string, careful: string, exactWhere = "false"): string {
  const dropped = DOUBLE.mantissa - format.mantissa;
  if (dropped === 1) return `const ${name} = +${careful};`;
  const splitter = powerOfTwo(dropped) + 1;
  const split = (x: string): string => (dropped === 0 ? x : `${x} * ${splitter} - (${x} * ${splitter} - ${x})`);
  const least = Math.max(leastNormal(format), powerOfTwo(-SAFE_EXPONENT));
  const most = Math.min(largestFinite(format), powerOfTwo(SAFE_EXPONENT));
  const safe = [`Math.abs(${name}) >= ${least}`, `Math.abs(${name}) <= ${most}`];
  // At a tie, the mirror image of the rounded value in x is a float too.
  const mirror = `(x + (x - ${name}))`;
  if (dropped > 0 && format.mantissa > TWICE_ROUNDABLE_BITS)
    safe.push(`(${exactWhere} || ${split(mirror)} !== ${mirror} || x === ${name})`);
  return `let ${name}; { const x = ${quick}; ${name} = ${split("x")}; if (!(${safe.join(" && ")})) ${name} = +${careful}; }`;
}
