import { invalid } from "../../spec/diagnostic.js";
import type { GeneratorKind } from "../generator.js";
import { bitsToReach } from "./box-muller-bound.js";
import { meetsPeriod, pairGenerator } from "./box-muller-generator.js";
import { compactAccuracy, designCompact } from "./compact-design.js";

/** The smallest uniform is 2^-inputBits. */
const INPUT_BITS = { type: "integer", least: 16, most: 128, usual: 32 } as const;
/** Of each octave. */
const PARTS = { type: "integer", least: 2, most: 32, usual: 8 } as const;

export const compactBoxMuller: GeneratorKind = {
  name: "compact-box-muller",
  distribution: "gaussian",
  settings: { inputBits: INPUT_BITS, parts: PARTS },
  build(settings, target) {
    const [inputBits, parts] = [Number(settings.inputBits ?? INPUT_BITS.usual), Number(settings.parts ?? PARTS.usual)];
    const partBits = Math.round(Math.log2(parts));
    if (2 ** partBits !== parts) {
      throw invalid(`\`parts\` is ${parts}, which is not a power of two`, { help: `use ${2 ** partBits}` });
    }
    return pairGenerator(
      "compact_box_muller",
      (within) => designCompact(inputBits, partBits, within),
      { inputBits, parts },
      target,
    );
  },
  candidates({ tailReach, accuracy, periodLog2 = 0 }) {
    const inputBits = tailReach === undefined ? INPUT_BITS.usual : Math.max(INPUT_BITS.least, bitsToReach(tailReach));
    if (inputBits > INPUT_BITS.most || !meetsPeriod(periodLog2)) return [];
    if (accuracy === undefined) return [{ inputBits, parts: PARTS.usual }];
    for (let parts: number = PARTS.least; parts <= PARTS.most; parts *= 2) {
      if (compactAccuracy(inputBits, Math.log2(parts)) <= accuracy) return [{ inputBits, parts }];
    }
    return [];
  },
};
