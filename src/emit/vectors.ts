import type { IntegerRange } from "../numbers/integers.js";
import type { DesignFolder } from "./folder.js";
import type { ModuleBuilder } from "./module-builder.js";
import { bind } from "./module-text.js";
import { commentText } from "./verilog/identifiers.js";

interface VectorColumn {
  readonly name: string;
  readonly width: number;
  readonly words: readonly bigint[];
}

/** Writes a table for the `vectors` shell, and returns its path and an instance that reads it. */
export function addVectors(
  folder: DesignFolder,
  bench: ModuleBuilder,
  name: string,
  rows: number,
  columns: readonly VectorColumn[],
): { path: string; lines: string[] } {
  const path = `tb/${bench.name}_${name}.hex`;
  const digits = Math.ceil(Math.max(1, ...columns.map(({ width }) => width)) / 4);
  const hex = (word: bigint) => word.toString(16).padStart(digits, "0");
  const lines = [
    `// ${columns.map((column) => commentText(column.name)).join(" ")}; the last line is the sum of all words`,
  ];
  let sum = 0n;
  for (let row = 0; row < rows; row++) {
    const words = columns.map(({ width, words }) => BigInt.asUintN(width, words[row]));
    for (const word of words) sum += word;
    lines.push(words.map(hex).join(" "));
  }
  folder.files.set(path, `${lines.join("\n")}\n${hex(BigInt.asUintN(4 * digits, sum))}\n`);
  const parameters = bind({ FILE: `"${path}"`, WIDTH: 4 * digits, COLUMNS: columns.length, ROWS: rows });
  return { path, lines: bench.instance("vectors", name, parameters, []) };
}

/** Seeded words in a range: runs that stay at its corners, runs close to them, and runs across the whole of it. */
export function sampleWords({ min, max }: IntegerRange, count: number, random: () => number): bigint[] {
  const pick = (choices: number) => Math.floor(random() * choices);
  const below = (limit: bigint) => {
    let bits = 0n;
    for (let room = limit << 16n; room > 0n; room >>= 16n) bits = (bits << 16n) | BigInt(pick(65536));
    return bits % limit;
  };
  const landmarks = [min, max, ...[-1n, 0n, 1n].filter((word) => min < word && word < max)];
  const choices = max - min + 1n;
  const near = () => below(choices >> BigInt(pick(choices.toString(2).length)) || 1n);
  const draws = [
    () => (pick(2) ? min : max),
    () => min + below(choices),
    () => (pick(2) ? min + near() : max - near()),
    () => min + below(choices),
    () => landmarks[pick(landmarks.length)],
    () => min + below(choices),
  ];
  return Array.from({ length: count }, (_, item) => draws[Math.floor(item / 16) % draws.length]());
}

/** A statement that prints words as one row: `=`, then each in hexadecimal. */
export const printRow = (words: readonly string[]): string =>
  `$display("=${" %h".repeat(words.length)}"${words.map((word) => `, ${word}`).join("")});`;
