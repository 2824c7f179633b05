import { compileModel } from "../../circuit/simulator.js";
import { bitsOf, joinWords } from "../seeds.js";
import { WordBuilder } from "./small-words.js";
import { stepXorshift128 } from "./xorshift.js";

/** A linear map over GF(2), as the image of each bit. */
type Matrix = readonly bigint[];

function apply(matrix: Matrix, word: bigint): bigint {
  const digits = word.toString(2);
  let image = 0n;
  for (let bit = 0; bit < digits.length; bit++) if (digits[digits.length - 1 - bit] === "1") image ^= matrix[bit];
  return image;
}

/** Advances a state of xorshift128 by 2^`stepsLog2` steps. */
export function xorshift128Jump(stepsLog2: number): (state: bigint) => bigint {
  const words = new WordBuilder();
  const step = compileModel(words.finish(stepXorshift128(words, words.input("state", 128))));
  let matrix: Matrix = Array.from({ length: 128 }, (_, bit) =>
    joinWords(step([0, 32, 64, 96].map((from) => bitsOf(1n << BigInt(bit), from, 32)))),
  );
  for (let done = 0; done < stepsLog2; done++) matrix = matrix.map((image, _, half) => apply(half, image));
  return (state) => apply(matrix, state);
}
