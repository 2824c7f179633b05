import type { GeneratorKind } from "../generator.js";
import { bitsToReach } from "./box-muller-bound.js";
import { designBoxMuller, outputFraction } from "./box-muller-design.js";
import { meetsPeriod, pairGenerator } from "./box-muller-generator.js";

const WIDTH = { type: "integer", least: 8, most: 32, usual: 16 } as const;
const TAIL = { type: "number", least: 4, most: 13, usual: 8.2 } as const;
/** `tail` is met to one decimal place, as papers quote it: 8.2 is 48 bits, which reach 8.157. */
const TAIL_ROUNDING = 0.05;

const radiusBitsFor = (tail: number): number => bitsToReach(tail - TAIL_ROUNDING);

export const boxMuller: GeneratorKind = {
  name: "box-muller",
  distribution: "gaussian",
  settings: { width: WIDTH, tail: TAIL },
  build(settings, target) {
    const [width, tail] = [Number(settings.width ?? WIDTH.usual), Number(settings.tail ?? TAIL.usual)];
    return pairGenerator(
      "box_muller",
      (within) => designBoxMuller(width, radiusBitsFor(tail), within),
      { width, tail },
      target,
    );
  },
  candidates({ tailReach, accuracy, periodLog2 = 0 }) {
    const tail =
      tailReach === undefined ? TAIL.usual : Math.max(TAIL.least, Math.ceil(20 * (tailReach + TAIL_ROUNDING)) / 20);
    if (tail > TAIL.most || !meetsPeriod(periodLog2)) return [];
    if (accuracy === undefined) return [{ width: WIDTH.usual, tail }];
    for (let width: number = WIDTH.least; width <= WIDTH.most; width++) {
      if (2 ** -outputFraction(width, radiusBitsFor(tail)) <= accuracy) return [{ width, tail }];
    }
    return [];
  },
};
