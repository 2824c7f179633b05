import type { Format } from "../numbers/format.js";

type Formatted = { readonly format: Format };

/** Some bits of a wire that hold a number. */
export interface Field extends Pick<Format, "width" | "signed"> {
  readonly wire: string;
  readonly at: number;
}

export const totalBits = (words: readonly Formatted[]): number =>
  words.reduce((sum, { format }) => sum + format.width, 0);

/** Words lie end to end from bit 0. */
export function fieldOf(wire: string, words: readonly Formatted[], index: number): Field {
  if (index < 0) throw new RangeError(`a circuit reads a word that ${wire} does not hold`);
  return { wire, at: totalBits(words.slice(0, index)), ...words[index].format };
}

export function resized({ wire, at, width, signed }: Field, to: number): string {
  const kept = `${wire}[${at}+:${Math.min(width, to)}]`;
  return to <= width ? kept : `{{${to - width}{${signed ? `${wire}[${at + width - 1}]` : "1'b0"}}}, ${kept}}`;
}
