import type { ConvertedCore } from "../../spec/fpcore/convert.js";

const LINE_LENGTH = 110;

export interface SpecText extends ConvertedCore {
  readonly name: string;
  readonly device: string;
  readonly clock: string;
  /** Comments, before the notes. */
  readonly heading: readonly string[];
  readonly error: string;
  readonly errorComment?: string;
  /** For the inputs that are exact. */
  readonly fractions?: ReadonlyMap<string, number>;
}

/** Quoted only where YAML needs it. */
function scalar(text: string, inList = false): string {
  const isPlain = /^-?[\p{L}\d_.(][\p{L}\d_.()+\-*/^<>=!,% ]*$/u.test(text) && !/^null$/i.test(text);
  return isPlain && !(inList && text.includes(",")) ? text : JSON.stringify(text);
}

/** Whatever the text holds, it stays a comment. */
function comment(text: string): string[] {
  const lines: string[] = [];
  for (const word of text.split(/[\s\p{C}]+/u).filter((each) => each !== "")) {
    const last = lines.length - 1;
    if (last >= 0 && lines[last].length + word.length < LINE_LENGTH) lines[last] += ` ${word}`;
    else lines.push(`# ${word}`);
  }
  return lines;
}

export function printSpec(spec: SpecText): string {
  const section = (title: string, lines: readonly string[]) =>
    lines.length > 0 ? ["", `${title}:`, ...lines.map((line) => `  ${line}`)] : [];
  const entries = (values: ReadonlyMap<string, string>) =>
    [...values].map(([name, text]) => `${name}: ${scalar(text)}`);
  const inputs = [...spec.inputs].map(([name, ends]) => {
    const fraction = spec.fractions?.has(name) ? `, fraction: ${spec.fractions.get(name)}` : "";
    return `${name}: { range: [${ends.map((end) => scalar(end, true)).join(", ")}]${fraction} }`;
  });
  const output = [
    `value: ${scalar(spec.output.value)}`,
    ...comment(spec.errorComment ?? ""),
    `error: ${scalar(spec.error)}`,
  ];
  return [
    ...[...spec.heading, ...spec.notes].flatMap(comment),
    `name: ${scalar(spec.name)}`,
    "kind: kernel",
    `device: ${scalar(spec.device)}`,
    `clock: ${scalar(spec.clock)}`,
    ...section("constants", entries(spec.constants)),
    ...section("inputs", inputs),
    ...section("let", entries(spec.lets)),
    ...section("outputs", [`${spec.output.name}:`, ...output.map((line) => `  ${line}`)]),
    "",
  ].join("\n");
}
