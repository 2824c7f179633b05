import { readdirSync, readFileSync } from "node:fs";

export const PAGES = [
  "README.md",
  ...readdirSync("docs").flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : [])),
];

const FENCED = /^```(\w*)\n(.*?)^```$/gms;

export const blocksOf = (text) => [...text.matchAll(FENCED)].map(([, language, body]) => ({ language, body }));

export const proseOf = (text) => text.replace(FENCED, "");

export const readPage = (page) => readFileSync(page, "utf8");

/** An example is a file where its first line is a comment that names one. A whole spec is otherwise `NAME.yaml`. */
export function filesOf(text) {
  return blocksOf(text).flatMap(({ language, body }, index) => {
    if (language !== "yaml") return [];
    const isSpec = /^kind: /m.test(body);
    const named = /^# ([\w-]+\.yaml)\b/.exec(body)?.[1];
    if (!isSpec && !named) return [];
    return { file: named ?? `${/^name: (\w+)/m.exec(body)?.[1] ?? `example-${index}`}.yaml`, body, isSpec };
  });
}

/** The commands of `sh` and `console` blocks, with the lines that a `console` block shows after each. */
export function commandsOf(text) {
  return blocksOf(text).flatMap(({ language, body }) => {
    const lines = body.replace(/\\\n\s*/g, "").trimEnd();
    if (language === "sh") return lines.split("\n").map((line) => ({ line, shown: [] }));
    if (language !== "console") return [];
    return lines
      .split(/^\$ /m)
      .slice(1)
      .map((part) => part.trimEnd().split("\n"))
      .map(([line, ...shown]) => ({ line, shown }));
  });
}

/** `...` stands for any lines where it is alone, and for any text within a line. */
export function patternOf(shown) {
  const literal = (text) => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  const ofLine = (line) =>
    line.trim() === "..." ? "(?:.*\\n)*" : `${line.trimEnd().split("...").map(literal).join(".*")} *\\n`;
  return new RegExp(`^${shown.map(ofLine).join("")}\\s*$`);
}
