import { CircuitBuilder } from "../../circuit/builder.js";
import type { Net } from "../../circuit/circuit.js";
import type { Target } from "../../estimators/device.js";
import { capacityOf, type Format } from "../../numbers/format.js";
import { Interval } from "../../numbers/interval.js";
import { Rational } from "../../numbers/rational.js";
import { Coefficient } from "../../operators/coefficient.js";
import { productTerms } from "../../operators/multipliers.js";
import type { Operand, Technology } from "../../operators/operator.js";
import { roundedSum } from "../../operators/rounded-sum.js";
import { technologyOf } from "../../precision/hardware.js";

export const FORMAT: Format = { width: 32, signed: true, fraction: 27 };

const GUARD_BITS = 3;

export type Fixed = readonly [net: Net, fraction: number];

export const wordOf = (value: number, fraction: number): bigint => BigInt(Math.round(value * 2 ** fraction));
const unsigned = (width: number): Format => ({ width, signed: false, fraction: 0 });

/** What the circuits of a Ziggurat's units have in common. */
export class ZigguratBuilder extends CircuitBuilder {
  private readonly technology: Technology;
  private readonly dsp: boolean;

  constructor(target: Target) {
    super();
    this.technology = technologyOf(target);
    this.dsp = target.budget.dsp > 0;
  }

  bitsIn(name: string, width: number): Net {
    return this.input(name, capacityOf(unsigned(width)), unsigned(width));
  }

  bitsOut(name: string, net: Net, width: number): void {
    this.output(name, net, unsigned(width));
  }

  not(bit: Net): Net {
    return this.xor(bit, this.constant(1n));
  }

  /** At the item before. */
  previous(net: Net): Net {
    const register = this.register(this.range(net));
    this.feed(register, net);
    return register;
  }

  negatedIf(isNegative: Net, net: Net): Net {
    const zero = this.constant(0n);
    return this.add(this.xor(net, this.mux(isNegative, this.constant(-1n), zero)), isNegative);
  }

  /** Within a last place, at `fraction`. */
  product(left: Fixed, right: Fixed, fraction: number): Net {
    const innerFraction = fraction + GUARD_BITS;
    const style = { dsp: this.dsp, plain: false, innerFraction };
    const terms = productTerms(this.operand(left), this.operand(right), style, this.technology);
    const rounding = { fraction, innerFraction, nearest: true };
    const sum = roundedSum(terms, new Coefficient(Rational.ZERO), rounding, this.technology);
    return this.shift(sum.build(this, [left[0], right[0]]), fraction - sum.fraction);
  }

  private operand([net, fraction]: Fixed): Operand {
    const { min, max } = this.range(net);
    return { range: new Interval(Number(min) / 2 ** fraction, Number(max) / 2 ** fraction), fraction };
  }
}
