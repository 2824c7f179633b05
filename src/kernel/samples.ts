import { Rational } from "../numbers/rational.js";
import type { Kernel, KernelInput } from "./kernel.js";

/** Rows of allowed inputs: corners, points near them, and the interior. `random` gives reals in [0, 1). */
export function sampledInputs(kernel: Kernel, random: () => number, count: number): Rational[][] {
  const draw = ({ low, high, fraction }: KernelInput, row: number): Rational => {
    const near = random() ** 8;
    const share = [Math.round(random()), random() < 0.5 ? near : 1 - near, random(), random()][row % 4];
    const value = low.add(high.subtract(low).multiply(Rational.fromNumber(share)));
    if (fraction === undefined) return value;
    const word = value.floor(fraction);
    return Rational.fixed(word < low.ceil(fraction) ? word + 1n : word, fraction);
  };
  return Array.from({ length: count }, (_, row) => kernel.inputs.map((input) => draw(input, row)));
}
