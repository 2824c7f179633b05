import type { Device } from "./device.js";
import { familyOf } from "./families.js";
import { NO_RESOURCES, type Resources } from "./resources.js";

/* Estimated areas of the modules in rtl/, counted from their Verilog and spot-checked with Yosys 0.23. */

const logic = (lut: number, ff: number): Resources => ({ ...NO_RESOURCES, lut, ff });

/** A window, or a delay line with a reset: a shift-register LUT cannot be cleared, so every bit is a flip-flop. */
export const clearableLineArea = (width: number, depth: number): Resources => logic(0, width * depth);

/** Covers a delay line without a reset of any depth from `least` to `most`. */
export function delayLineArea(width: number, most: number, device: Device, least = most): Resources {
  const depths = familyOf(device).fabric.shiftRegisterDepths;
  if (!depths) return clearableLineArea(width, most);
  const [shortest, longest] = depths;
  const flipFlops = least < shortest ? Math.min(most, shortest - 1) : 0;
  return logic(most < shortest ? 0 : width * Math.ceil(most / longest), width * flipFlops);
}

export const maskArea = (width: number): Resources => logic(1, width);

export function flushArea(ahead: number): Resources {
  const counterBits = Math.ceil(Math.log2(ahead + 1));
  return logic(3 + counterBits, 1 + counterBits);
}

/** What pacing adds to a flush. */
export function paceArea(interval: number): Resources {
  const counterBits = Math.ceil(Math.log2(interval));
  return logic(2 + counterBits, counterBits);
}

/** A choice between words, as a chain of conditions. A constant counts as a word. */
export function choiceArea(width: number, words: number, device: Device): Resources {
  const conditionsPerLut = Math.floor((familyOf(device).fabric.lutInputs - 1) / 2);
  return logic(width * Math.ceil((words - 1) / conditionsPerLut), 0);
}
