import { CircuitBuilder } from "../circuit/builder.js";
import type { Circuit, Net } from "../circuit/circuit.js";
import type { Block } from "../circuit/netlist.js";
import { orderedFactors, UNIT_PORTS } from "../circuit/sharing.js";
import { isConstant, type Word } from "../circuit/words.js";
import { capacityOf, formatHolding } from "../numbers/format.js";
import { Interval } from "../numbers/interval.js";
import { Rational } from "../numbers/rational.js";
import { Coefficient } from "./coefficient.js";
import { productTerms } from "./multipliers.js";
import type { Operand, Technology } from "./operator.js";
import { roundedSum } from "./rounded-sum.js";

/** The circuit of a `SharedUnit`: the exact product, as far up as any member needs it, of the selected pair. */
export function sharedMultiplier(members: readonly Block[], technology: Technology): Circuit {
  const builder = new CircuitBuilder();
  const [{ cell }] = members;
  builder.origin = {
    name: "shared",
    description: `multiplier shared by ${members.length} products`,
    span: cell.origin.span,
  };
  const places = { min: 0n, max: BigInt(members.length - 1) };
  const select =
    members.length > 1 ? builder.input(UNIT_PORTS.select, places, formatHolding(places, 0)) : builder.constant(0n);
  const [a, b] = [0, 1].map((position) => {
    let choices = members.map((member, k) =>
      factor(builder, UNIT_PORTS.factor(k, position), orderedFactors(member)[position]),
    );
    for (let bit = 0; choices.length > 1; bit++) {
      const pairs = Array.from({ length: Math.ceil(choices.length / 2) }, (_, k) => choices.slice(2 * k, 2 * k + 2));
      choices = pairs.map(([even, odd = even]) => builder.mux(builder.bit(select, bit), odd, even));
    }
    return choices[0];
  });
  const product = technology.multipliersInLogic
    ? boothProduct(builder, a, b, technology)
    : builder.multiply(a, b, cell.op === "multiply" && cell.dsp);
  const width = Math.max(...members.map(({ to }) => to));
  builder.output(UNIT_PORTS.product, builder.low(product, width), { width, signed: false, fraction: 0 });
  return builder.finish();
}

function factor(builder: CircuitBuilder, port: string, { bits, signed }: Word): Net {
  const format = { width: bits.length, signed, fraction: 0 };
  if (!bits.every(isConstant)) return builder.input(port, capacityOf(format), format);
  const pattern = BigInt(`0b${bits.toReversed().join("")}`);
  return builder.constant(signed ? BigInt.asIntN(bits.length, pattern) : pattern);
}

function boothProduct(builder: CircuitBuilder, a: Net, b: Net, technology: Technology): Net {
  const operandOf = (net: Net): Operand => {
    const { min, max } = builder.range(net);
    return { range: Interval.ofInteger(min).hull(Interval.ofInteger(max)), fraction: 0 };
  };
  const whole = { fraction: 0, innerFraction: Infinity, nearest: false };
  const terms = productTerms(operandOf(a), operandOf(b), { ...whole, dsp: false, plain: false }, technology);
  const operator = roundedSum(terms, new Coefficient(Rational.ZERO), whole, technology);
  return builder.shift(operator.build(builder, [a, b]), -operator.fraction);
}
