import { invalid } from "../../spec/diagnostic.js";
import type { Stream } from "../source.js";
import { minimalPolynomial, type Polynomial } from "./gf2.js";

/** Registered XOR gates, each feeding a shift register: its line. LUT-OPT is the case where every line is empty. */
export interface Network {
  /** For each gate, the lines whose ends it sums. In load mode it copies the first, and those form one cycle. */
  readonly taps: readonly (readonly number[])[];
  /** The length of each gate's line. */
  readonly delays: readonly number[];
  /** The gate that takes `s_in` in load mode. `s_out` is what it would have copied. */
  readonly entry: number;
  /** The gate of each output bit. */
  readonly outputs: readonly number[];
}

/** For each gate, its own bit and then those of its line. */
type NetworkState = readonly (readonly number[])[];

export const stateBitsOf = ({ delays }: Network): number => delays.reduce((sum, delay) => sum + delay + 1, 0);

/** After a whole state has been shifted in, `serial[0]` first. */
export function loadedState({ taps, delays, entry }: Network, serial: readonly number[]): NetworkState {
  const state: number[][] = [];
  for (let [gate, at] = [taps[entry][0], 0]; !state[gate]; gate = taps[gate][0]) {
    state[gate] = serial.slice(at, at + delays[gate] + 1).reverse();
    at += delays[gate] + 1;
  }
  return state;
}

/** For each byte of the lines' ends and each value of it, what that adds to the gates. Bits are in output order. */
function byteTables({ taps, outputs }: Network, words: number): Int32Array {
  const tables = new Int32Array(4 * words * 256 * words);
  const bitOf = new Map(outputs.map((gate, bit) => [gate, bit]));
  outputs.forEach((gate, bit) => {
    for (const from of taps[gate].map((line) => bitOf.get(line) as number)) {
      const single = 1 << (from & 7);
      for (let byte = single; byte < 256; byte = (byte + 1) | single) {
        tables[(256 * (from >> 3) + byte) * words + (bit >> 5)] ^= 1 << bit;
      }
    }
  });
  return tables;
}

/** The outputs after each clock, as one value. */
export function networkStream(network: Network, state: NetworkState): Stream {
  if (!state.some((bits) => bits.includes(1))) {
    throw invalid("a state of all zeros would give zeros for ever", { help: "set at least one bit of the seed" });
  }
  const { delays, outputs } = network;
  const words = Math.ceil(outputs.length / 32);
  const tables = byteTables(network, words);
  // The lines are a ring of the gates' past values; the ends of those of one length are a masked row of it.
  const lengths = Int32Array.from(new Set(delays));
  const lastRow = 2 ** Math.ceil(Math.log2(Math.max(...lengths) + 2)) - 1;
  const past = new Int32Array((lastRow + 1) * words);
  const masks = new Int32Array(lengths.length * words);
  outputs.forEach((gate, bit) => {
    masks[lengths.indexOf(delays[gate]) * words + (bit >> 5)] |= 1 << bit;
    for (const [age, value] of state[gate].entries()) past[(-age & lastRow) * words + (bit >> 5)] |= value << bit;
  });
  let newestRow = 0;
  return {
    fill(limbs) {
      let row = newestRow;
      for (let limb = 0; limb + words <= limbs.length; limb += words) {
        const next = ((row + 1) & lastRow) * words;
        for (let word = 0; word < words; word++) {
          let ends = 0;
          for (let at = 0; at < lengths.length; at++) {
            ends |= past[((row - lengths[at]) & lastRow) * words + word] & masks[at * words + word];
          }
          const a = (1024 * word + (ends & 255)) * words;
          const b = (1024 * word + 256 + ((ends >>> 8) & 255)) * words;
          const c = (1024 * word + 512 + ((ends >>> 16) & 255)) * words;
          const d = (1024 * word + 768 + (ends >>> 24)) * words;
          const kept = word === 0 ? 0 : -1;
          for (let at = 0; at < words; at++) {
            past[next + at] =
              (past[next + at] & kept) ^ tables[a + at] ^ tables[b + at] ^ tables[c + at] ^ tables[d + at];
          }
        }
        for (let at = 0; at < words; at++) limbs[limb + at] = past[next + at];
        row = (row + 1) & lastRow;
      }
      newestRow = row;
    },
  };
}

/** Of one output bit. Where its degree is the number of state bits, it is the characteristic polynomial. */
export function polynomialOf(network: Network): Polynomial {
  const [samples, words] = [2 * stateBitsOf(network), Math.ceil(network.outputs.length / 32)];
  const state = network.delays.map((_, gate) => [Number(gate === 0)]);
  const limbs = new Uint32Array(samples * words);
  networkStream(network, state).fill(limbs);
  return minimalPolynomial(Uint8Array.from({ length: samples }, (_, at) => limbs[at * words] & 1));
}

/** The logarithm of 2^bits - 1. */
export const fullPeriodLog2 = (bits: number): number => bits + Math.log2(1 - 2 ** -bits);
