import type { Diagnostic, Span } from "./diagnostic.js";

const MOST_SHOWN = 20;
const EXCERPT_COLUMNS = 120;
const LEAD_COLUMNS = 40;

/** Keeps a user's control characters from steering the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, (character) => (character === "\t" ? " " : "\uFFFD"));
}

/** The line, cut down to the part around the span where it is long, and the carets to go under it. */
function excerpt({ lineText, column, length }: Span): [string, string] {
  const start = column - 1;
  const from = start + Math.min(length, LEAD_COLUMNS) > EXCERPT_COLUMNS ? start - LEAD_COLUMNS : 0;
  const to = from + EXCERPT_COLUMNS;
  const lead = (from > 0 ? "..." : "") + lineText.slice(from, start);
  const marked = lineText.slice(start, Math.min(start + length, to));
  return [
    lead + lineText.slice(start, to) + (to < lineText.length ? "..." : ""),
    " ".repeat([...lead].length) + "^".repeat(Math.max(1, [...marked].length)),
  ];
}

function renderDiagnostic({ severity, message, span, label, help }: Diagnostic): string {
  const gutter = " ".repeat(Math.max(2, String(span?.line ?? "").length));
  const lines = [`${severity}: ${message}`];
  if (span) {
    const [text, carets] = excerpt(span);
    lines.push(
      `${gutter}--> ${span.file}:${span.line}:${span.column}`,
      `${gutter} |`,
      `${String(span.line).padStart(gutter.length)} | ${text}`.trimEnd(),
      `${gutter} | ${carets}${label ? ` ${label}` : ""}`,
    );
  } else if (label) {
    lines.push(`${gutter} = note: ${label}`);
  }
  if (help) lines.push(`${gutter} = help: ${help}`);
  return printable(lines.join("\n"));
}

export function renderDiagnostics(diagnostics: readonly Diagnostic[]): string {
  const blocks = diagnostics.slice(0, MOST_SHOWN).map(renderDiagnostic);
  if (diagnostics.length > MOST_SHOWN) blocks.push(`... and ${diagnostics.length - MOST_SHOWN} more`);
  return blocks.join("\n\n");
}
