import type { Wrapper } from "../axi-wrapper.js";
import { array, list, string, struct } from "./c-text.js";

/** What the host's `--load` reads. */
export const PRELOAD_FILE = "preload.txt";
const LIMBS_A_LINE = 8;

/**
 * Constant beats for the RAM of a design with one configuration. After each load the host sends them in a pass of their
 * own, with ITEMS as their count. The core ends that pass with one beat or more, which the host drops.
 */
export interface HostPreload {
  /** One line that names all that the hardware assumes of the words. A file with another is refused. */
  readonly shape: string;
  readonly step: number;
  /** The input field that carries them. Its unit has one lane. */
  readonly port: string;
  /** Negative ones are sent in two's complement. */
  readonly words: readonly bigint[];
  /** The arrays whose binary points travel with the words. */
  readonly scaled?: readonly string[];
}

/** What a preload needs of its design. */
interface Preloaded {
  readonly header?: string;
  readonly configurations: readonly { readonly wrapper: Wrapper }[];
  readonly arrays: ReadonlyMap<string, { readonly fraction: number }>;
}

function fieldOf({ configurations }: Preloaded, { port }: HostPreload) {
  const { inputs } = configurations[0].wrapper.layout;
  const field = inputs.findIndex((each) => each.port === port);
  if (field < 0 || configurations.length > 1) throw new RangeError(`a preload needs one configuration, with ${port}`);
  return { field, ...inputs[field] };
}

/** A `pw_preload *`. */
export function preloadTable(design: Preloaded, preload: HostPreload): string {
  const { shape, step, words, scaled = [] } = preload;
  const { field, unit, width } = fieldOf(design, preload);
  const limbs: number[] = [];
  for (const word of words) {
    const bits = BigInt.asUintN(width, word);
    for (let from = 0; from < width; from += 32) limbs.push(Number(BigInt.asUintN(32, bits >> BigInt(from))));
  }
  const lines = Array.from({ length: Math.ceil(limbs.length / LIMBS_A_LINE) }, (_, line) =>
    limbs.slice(line * LIMBS_A_LINE, (line + 1) * LIMBS_A_LINE).join(", "),
  );
  const arrays = scaled.map((name) => [...design.arrays.keys()].indexOf(name));
  return array("pw_preload", [
    struct({
      ...{ shape: string(shape), step, unit, field, width, count: words.length },
      scaled: list("size_t", arrays),
      limbs: array("uint32_t", lines),
    }),
  ]);
}

export function preloadText(design: Preloaded, preload: HostPreload): string {
  const { shape, words, scaled = [] } = preload;
  const { width } = fieldOf(design, preload);
  const hexadecimal = (word: bigint) => BigInt.asUintN(width, word).toString(16);
  return [
    "pipewright-preload 1",
    shape,
    ...scaled.map((name) => `fraction ${design.arrays.get(name)?.fraction}`),
    `words ${words.length}`,
    ...words.map((word) => hexadecimal(word).padStart(Math.ceil(width / 4), "0")),
    ...(design.header === undefined ? [] : ["header", design.header]),
    "",
  ].join("\n");
}
