import { RESERVED_WORDS } from "./reserved-words.js";

/** Leaves room for suffixes within the 127 characters that every tool keeps. */
const LONGEST_STEM = 96;

/** The names of one Verilog module, or of the modules of one design. */
export class IdentifierScope {
  private readonly taken: Set<string>;
  private readonly lastSuffixes = new Map<string, number>();

  constructor(reserved: Iterable<string> = []) {
    this.taken = new Set(reserved);
  }

  /** A legal identifier that this scope has not given before: the text itself where possible. */
  claim(text: string): string {
    const stem = legalise(text);
    let identifier = stem;
    let suffix = this.lastSuffixes.get(stem) ?? 1;
    while (this.taken.has(identifier)) identifier = `${stem}_${++suffix}`;
    this.lastSuffixes.set(stem, suffix);
    this.taken.add(identifier);
    return identifier;
  }

  /** Whether `claim` would have to add a suffix. */
  has(text: string): boolean {
    return this.taken.has(legalise(text));
  }
}

const withoutAccents = (text: string): string => text.normalize("NFKD").replace(/\p{M}/gu, "");

function legalise(text: string): string {
  const plain = withoutAccents(text)
    .replace(/\p{L}/gu, (letter) => (letter <= "z" ? letter : `u${letter.codePointAt(0)?.toString(16)}`))
    .replace(/^\W+|\W+$/g, "")
    .replace(/\W+/g, "_")
    // Verilator keeps double underscores for its own names.
    .replace(/__+/g, "_")
    .slice(0, LONGEST_STEM);
  if (RESERVED_WORDS.has(plain)) return `${plain}_`;
  return /^[A-Za-z_]/.test(plain) ? plain : `n${plain}`;
}

/** Words by which tools find directives in comments. */
const DIRECTIVES =
  /verilator|synthesis|synopsys|pragma|cadence|ambit|xilinx|altera|exemplar|translate_o|full_case|parallel_case/gi;

/** One line of printable ASCII that is inert after `//` and inside a block comment. */
export function commentText(text: string): string {
  return withoutAccents(text)
    .replace(/\s+/g, " ")
    .replace(/×/g, "x")
    .replace(/[^ -~]|\\/gu, "?")
    .replace(/`/g, "'")
    .replace(/\*(?=[/)])|[/(](?=\*)/g, "$& ")
    .replace(DIRECTIVES, (word) => `${word.slice(0, 3)}-${word.slice(3)}`)
    .trim();
}
