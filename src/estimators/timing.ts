import { type BlockTiming, type DelayModel, meets } from "../circuit/delays.js";
import type { Block } from "../circuit/netlist.js";
import { NO_DELAY } from "../circuit/tasks.js";
import type { DelayCoefficients } from "./costs.js";
import type { Device } from "./device.js";
import { type Family, familyOf } from "./families.js";
import { belongsInRam, dspBlocks, tableEntries } from "./hard-blocks.js";

/** Synthesis merges the gates before a table into it, which makes a larger one several times its size. */
const TINY_TABLE_ENTRIES = 4;

export function delayModel(device: Device): DelayModel {
  const family = familyOf(device);
  const { delay } = family;
  const logicNs = delay.hardBlockRouteNs;
  return {
    registerNs: delay.registerNs,
    leastPeriodNs: delay.leastPeriodNs,
    timing(block, periodNs, inLoop = false): BlockTiming {
      const dsps = dspBlocks(block, device);
      if (dsps > 0) {
        const cascadeNs = (dsps - 1) * delay.dspCascadeNs;
        const throughNs = 2 * delay.hardBlockRouteNs + delay.dspNs + cascadeNs;
        if (inLoop && meets(delay.registerNs + throughNs, periodNs)) {
          return { ...NO_DELAY, logicNs: throughNs, unregisteredDsp: true };
        }
        const direct = { logicNs, registers: 2, innerNs: delay.dspNs + cascadeNs, outputNs: delay.hardBlockRouteNs };
        if (meets(direct.innerNs, periodNs) || dsps > 1 || delay.dspPipelinedNs >= delay.dspNs) return direct;
        return { ...direct, registers: 3, innerNs: delay.dspPipelinedNs };
      }
      const fabric = { ...NO_DELAY, logicNs: fabricNs(block, family) };
      if (inLoop && meets(delay.registerNs + fabric.logicNs, periodNs)) return fabric;
      if (belongsInRam(block)) {
        return { logicNs, registers: 1, innerNs: delay.bramPeriodNs, outputNs: delay.bramOutputNs };
      }
      return tableEntries(block) > TINY_TABLE_ENTRIES ? { ...fabric, startsStage: true } : fabric;
    },
  };
}

/** How many adders of this width can follow one another in a stage; 0 where even one is too slow. */
export function addersPerStage(device: Device, clockHertz: number, width: number): number {
  const { delay } = familyOf(device);
  return Math.max(0, Math.floor((1e9 / clockHertz - delay.registerNs) / (adderNs(width, delay) + delay.boothNs / 2)));
}

/** Whether a plain LUT `multiply` of operands of these widths fits in one stage. */
export function multiplierFits(device: Device, clockHertz: number, widthA: number, widthB: number): boolean {
  const { delay } = familyOf(device);
  return meets(delay.registerNs + multiplierNs(Math.min(widthA, widthB), widthA + widthB, delay), 1e9 / clockHertz);
}

function adderNs(width: number, delay: DelayCoefficients): number {
  return delay.lutNs + delay.carryEndsNs + width * delay.carryBitNs;
}

function multiplierNs(rows: number, width: number, delay: DelayCoefficients): number {
  return Math.log2(rows) * delay.compressorNs + adderNs(width, delay);
}

function fabricNs({ cell, operands, to, hosts }: Block, { delay, fabric }: Family): number {
  const widths = operands.map(({ bits }) => bits.length);
  switch (cell.op) {
    case "input":
    case "register":
      return 0;
    case "add":
    case "subtract":
      return adderNs(to, delay) + (hosts === undefined ? 0 : delay.boothNs * (hosts === "booth" ? 1 : 0.5));
    case "multiply":
      return multiplierNs(Math.min(...widths), Math.min(to, widths[0] + widths[1]), delay);
    case "booth":
      return delay.lutNs + delay.boothNs;
    case "and":
    case "or":
    case "xor":
    case "mux":
      return delay.lutNs;
    case "less":
      // A six-input LUT compares two places for each step of the chain.
      return adderNs(Math.max(...widths) / (fabric.lutInputs < 6 ? 1 : 2), delay);
    case "equal":
      return delay.lutNs * Math.ceil(Math.log(2 * Math.max(...widths)) / Math.log(fabric.lutInputs));
    case "table":
      // Past one LUT, each level of multiplexers takes two more bits of the index, or one with four-input LUTs.
      return delay.lutNs * (1 + Math.max(0, widths[0] - fabric.lutInputs) / (fabric.lutInputs / 2 - 1));
  }
}
