import { CircuitBuilder } from "../../circuit/builder.js";
import type { Circuit, Net } from "../../circuit/circuit.js";
import type { CircuitModule } from "../../emit/folder.js";
import type { Bindings } from "../../emit/module-text.js";
import type { Target } from "../../estimators/device.js";
import { familyOf } from "../../estimators/families.js";
import { circuitSource, uniformFormat } from "../circuit-source.js";
import { movedFields, type SeedField } from "../seeds.js";
import type { Source } from "../source.js";

/** An unsigned word in limbs of 32 bits, the lowest first, so that its model needs no BigInt. */
export type Word = readonly Net[];

const LIMB = uniformFormat(32);

/** Wrapping arithmetic on words. */
export class WordBuilder {
  readonly builder = new CircuitBuilder();

  /** Names the cells that follow. */
  describe(name: string, description: string): void {
    this.builder.origin = { name, description };
  }

  state(bits: number): Word {
    return Array.from({ length: bits / 32 }, () => this.builder.seededRegister(32));
  }

  feed(state: Word, next: Word): void {
    for (const [at, limb] of state.entries()) this.builder.feed(limb, next[at]);
  }

  /** Ports `NAME0`, `NAME1` and so on. */
  input(name: string, bits: number, steady?: "port"): Word {
    const range = { min: 0n, max: 2n ** 32n - 1n };
    return Array.from({ length: bits / 32 }, (_, at) => this.builder.input(`${name}${at}`, range, LIMB, steady));
  }

  /** With the word on the ports `word0`, `word1` and so on. */
  finish(word: Word): Circuit {
    for (const [at, limb] of word.entries()) this.builder.output(`word${at}`, limb, LIMB);
    return this.builder.finish();
  }

  /** `bits` bits from `from` up, at most 32; zeros beyond either end. */
  slice(word: Word, from: number, bits: number): Net {
    const { builder } = this;
    const limb = (at: number) => word[at] ?? builder.constant(0n);
    const first = Math.floor(from / 32);
    const lowBits = Math.min(bits, 32 * (first + 1) - from);
    const low = builder.slice(limb(first), from - 32 * first, lowBits);
    return lowBits === bits ? low : builder.concat(builder.low(limb(first + 1), bits - lowBits), low, lowBits);
  }

  /** Left, or right where `by` is negative. */
  shift(word: Word, by: number): Word {
    return word.map((_, at) => this.slice(word, 32 * at - by, 32));
  }

  xor(...words: Word[]): Word {
    return words.reduce((a, b) => a.map((limb, at) => this.builder.xor(limb, b[at])));
  }

  xorShift(word: Word, by: number): Word {
    return this.xor(word, this.shift(word, by));
  }

  add(a: Word, b: Word): Word {
    let carry: Net | undefined;
    return a.map((limb, at) => {
      const sum = this.builder.add(limb, b[at], carry);
      carry = this.builder.shift(sum, -32);
      return this.builder.low(sum, 32);
    });
  }
}

/** Connects the ports of a word to a Verilog vector. */
export const limbPorts = (core: CircuitModule, name: string, vector: string, bits: number): Bindings =>
  Array.from({ length: bits / 32 }, (_, at) => [core.portOf(`${name}${at}`), `${vector}[${32 * at}+:32]`]);

/** A small generator that takes one step an item. */
export interface Recurrence {
  readonly name: string;
  readonly bits: number;
  readonly seedBits: number;
  readonly liveFields: readonly SeedField[];
  readonly periodLog2: number;
  readonly isLinear: boolean;
  /** The LUTs that Yosys 0.23 takes beyond the general estimate, where they have six inputs and four. */
  readonly extraLuts?: readonly [wide: number, narrow: number];
  /** Adds its state to the circuit, and gives its output. */
  build(words: WordBuilder): Word;
}

/** Of recurrences that are built in this order. */
export function liveFieldsOf(parts: readonly Recurrence[]): SeedField[] {
  let seedAt = 0;
  return parts.flatMap(({ liveFields, seedBits }) => {
    seedAt += seedBits;
    return movedFields(liveFields, seedAt - seedBits);
  });
}

/** A source that is made of these recurrences, with their `extraLuts` in its estimate. */
export function withExtraLuts(source: Source, parts: readonly Recurrence[], { device }: Target): Source {
  const at = familyOf(device).fabric.lutInputs >= 6 ? 0 : 1;
  const lut = parts.reduce((sum, { extraLuts }) => sum + (extraLuts?.[at] ?? 0), source.estimate.lut);
  return { ...source, estimate: { ...source.estimate, lut } };
}

/** `count` independent copies, a value of each in a beat. */
export function recurrenceSource(recurrence: Recurrence, target: Target, count = 1): Source {
  const [words, parts] = [new WordBuilder(), new Array<Recurrence>(count).fill(recurrence)];
  const source = circuitSource(words.finish(parts.flatMap((part) => part.build(words))), target, {
    name: recurrence.name.replace("+", "plus") + (count > 1 ? `_x${count}` : ""),
    format: uniformFormat(recurrence.bits),
    liveFields: liveFieldsOf(parts),
  });
  return withExtraLuts(source, parts, target);
}
