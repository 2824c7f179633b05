const QUOTED = /"(?:[^"\\]|\\.)*"|(?<![\p{L}\d])'[^']*'/u.source;
const CURLED = /(?<=(?:^|[:,[{-])\s{0,40})(?:[“„][^"\\“”]*[”“]|‘[^'‘’]*’)(?=\s*(?:$|[:,\]}#]))/.source;
const TYPESET = new RegExp(`${QUOTED}|${CURLED}|[−–]`, "gu");
/** Lines whose values are the user's own words, or the names of files. */
const WORDING = /^[\s-]*"?(name|title|description)"?\s*:|\.(csv|tsv|txt|ya?ml|json)\b/i;
const ODD_SPACE = /[\u00a0\u2000-\u200a\u202f]/g;

/** Undoes what editors and word processors do to YAML, where that cannot change its meaning. Lines keep their numbers. */
export function plainYaml(text: string): string {
  const lines = text
    .replace(/^\uFEFF+/, "")
    .split(/\r\n?|\n/)
    .map((line) => (/[^\t -~]/.test(line) ? plainLine(line) : line));
  // Among lines indented with spaces, the depth of a tab is unknown, and YAML refuses it.
  const hasSpaces = lines.some((line) => /^ +[^\s#]/.test(line));
  return lines.map((line) => (hasSpaces ? line : line.replace(/^\t+/, (tabs) => "  ".repeat(tabs.length)))).join("\n");
}

function plainLine(line: string): string {
  const isWording = WORDING.test(line);
  const spaced = line.replace(isWording ? /^[^:]*:\s*|\s$/g : /.+/, (part) => part.replace(ODD_SPACE, " "));
  return spaced.replace(TYPESET, (found) => {
    if (/^[“„]/.test(found)) return `"${withHyphens(found.slice(1, -1), isWording)}"`;
    return withHyphens(found[0] === "‘" ? `'${found.slice(1, -1)}'` : found, isWording);
  });
}

const withHyphens = (text: string, isWording: boolean) => (isWording ? text : text.replace(/[−–]/g, "-"));
