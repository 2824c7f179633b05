import { addResources, NO_RESOURCES, type Resources } from "../../estimators/resources.js";
import type { Technology } from "../operator.js";

// Closed forms for the parts of a function unit, fitted to the estimate of the pipelined circuit.

/** Levels of plain logic that fit in the time of one adder. */
const GATES_PER_ADDER = 2.5;

export const DSP_WORTH_LUTS = 50;

/** Carry chains with this many places in all. */
export function adderCost(bits: number, { addersPerStage }: Technology): Resources {
  return { ...NO_RESOURCES, lut: bits, ff: bits / addersPerStage };
}

export function gateCost(bits: number, { addersPerStage }: Technology): Resources {
  return { ...NO_RESOURCES, lut: bits, ff: bits / (GATES_PER_ADDER * addersPerStage) };
}

export function shifterCost(width: number, most: number, technology: Technology): Resources {
  const levels = Math.ceil(Math.log2(Math.min(most, width) + 1));
  // A six-input LUT takes two levels.
  const lut = width * ((technology.lutInputs ?? 6) < 6 ? levels : Math.ceil(levels / 2));
  return { ...gateCost(width * levels, technology), lut };
}

export function normaliserCost(width: number, most: number, technology: Technology): Resources {
  const steps = Math.ceil(Math.log2(most + 1));
  const { lut, ff } = gateCost(width * steps, technology);
  return { ...NO_RESOURCES, lut: lut + 2 * steps + most / 4, ff: 2.5 * ff };
}

/** Holds bits while `adders` adders' time passes. A long wait takes a shift-register LUT for each. */
export function delayCost(bits: number, adders: number, { addersPerStage }: Technology): Resources {
  const stages = adders / addersPerStage;
  return stages < 3 ? { ...NO_RESOURCES, ff: bits * stages } : { ...NO_RESOURCES, lut: bits };
}

/** Of two words, where only the top `kept` bits of the product matter. */
export function productCost(a: number, b: number, kept: number, dsp: boolean, technology: Technology): Resources {
  const [short, long] = [Math.min(a, b), Math.max(a, b)];
  if (!dsp) {
    let bits = 0;
    for (let place = 0; place < short; place += 2) bits += Math.max(0, Math.min(long + 1, kept - place) + 1);
    // Wide rows are slower, so more chains are joined and more bits wait.
    const { lut, ff } = adderCost(bits * (1 + short / 150), technology);
    const rowLuts = bits * ((technology.boothBitLuts ?? 1) - 1);
    return { ...NO_RESOURCES, lut: lut + rowLuts, ff: ff * (1 + short / 18) };
  }
  const [wide, narrow] = technology.dspWidths;
  const parts: Resources[] = [];
  for (let x = 0; x < long; x += x === 0 ? wide : wide - 1) {
    for (let y = 0; y < short; y += y === 0 ? narrow : narrow - 1) {
      const left = kept - x - y;
      if (left <= 0) continue;
      const [tileA, tileB] = [Math.min(wide, long - x), Math.min(narrow, short - y)];
      const inLogic = productCost(tileA, tileB, left, false, technology);
      const sum = adderCost(x + y === 0 ? 0 : Math.min(left, tileA + tileB) + (tileA + tileB) / 2, technology);
      parts.push(inLogic.lut < DSP_WORTH_LUTS + sum.lut ? inLogic : { ...sum, dsp: 1 });
    }
  }
  return addResources(...parts);
}
