import type { CircuitBuilder } from "../circuit/builder.js";
import type { Net } from "../circuit/circuit.js";
import { NO_RESOURCES } from "../estimators/resources.js";
import { widthOf } from "../numbers/integers.js";
import { Interval } from "../numbers/interval.js";
import { type Operand, type Operator, operandWidth } from "./operator.js";

/** An operator that adds no error of its own. */
export function exactOperator(fraction: number, lut: number, build: Operator["build"]): Operator {
  return { fraction, innerFraction: fraction, error: Interval.ZERO, cost: { ...NO_RESOURCES, lut }, build };
}

/** -1 where the word is negative, else 0. */
function signOf(builder: CircuitBuilder, net: Net): Net {
  return builder.shift(net, -widthOf(builder.range(net)));
}

export function absolute(operand: Operand): Operator {
  return exactOperator(operand.fraction, operand.range.lo < 0 ? operandWidth(operand) : 0, (builder, [net]) => {
    const sign = signOf(builder, net);
    return builder.add(builder.xor(net, sign), builder.constant(0n), builder.low(sign, 1));
  });
}

export function isNegative(): Operator {
  return exactOperator(0, 0, (builder, [net]) => builder.low(signOf(builder, net), 1));
}

/** Two words brought to one binary point. */
function aligned(a: Operand, b: Operand) {
  const fraction = Math.max(a.fraction, b.fraction);
  return {
    fraction,
    width: operandWidth({ range: a.range.hull(b.range), fraction }),
    nets: (builder: CircuitBuilder, first: Net, second: Net): [Net, Net] => [
      builder.shift(first, fraction - a.fraction),
      builder.shift(second, fraction - b.fraction),
    ],
  };
}

export function extreme(which: "min" | "max", left: Operand, right: Operand): Operator {
  const { fraction, width, nets } = aligned(left, right);
  return exactOperator(fraction, 1.7 * width, (builder, [first, second]) => {
    const [a, b] = nets(builder, first, second);
    return which === "min" ? builder.mux(builder.less(a, b), a, b) : builder.mux(builder.less(a, b), b, a);
  });
}

export function select(whenTrue: Operand, whenFalse: Operand): Operator {
  const { fraction, width, nets } = aligned(whenTrue, whenFalse);
  return exactOperator(fraction, width, (builder, [condition, first, second]) =>
    builder.mux(condition, ...nets(builder, first, second)),
  );
}
