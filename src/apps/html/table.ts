import { whole } from "../../spec/suggest.js";
import { type Content, html, type Markup, shortened } from "./markup.js";
import { colourClass } from "./style.js";

interface RowLimits {
  /** Shown at once. */
  readonly open: number;
  /** In the file at all. */
  readonly most: number;
  /** The file that has the rest. */
  readonly source: string;
}

const LIMITS: RowLimits = { open: 14, most: 150, source: "design.json" };
const MOST_NAME_CHARACTERS = 36;

export const folded = (label: string, body: Content): Markup =>
  html`<details><summary>${label}</summary>${body}</details>\n`;

export const leftOut = (count: number, source: string): Content =>
  count > 0 && html`<p class="soft">${whole(count)} more in ${source}.</p>`;

/** A long table shows its first rows, folds the next away and leaves out the rest, so put the weightiest first. */
export function table(header: readonly string[], rows: readonly Content[][], limits: Partial<RowLimits> = {}): Markup {
  const { open, most, source } = { ...LIMITS, ...limits };
  const part = (some: readonly Content[][]) =>
    html`<div class="wide"><table><tr>${header.map((title) => html`<th>${title}</th>`)}</tr>\n${some.map(
      (row) => html`<tr>${row.map((cell) => html`<td>${cell}</td>`)}</tr>\n`,
    )}</table></div>`;
  if (rows.length <= Math.min(most, open + 2)) return part(rows);
  const next = rows.slice(open, most);
  const fold = next.length > 0 && folded(`${whole(next.length)} more rows`, part(next));
  return html`${part(rows.slice(0, open))}${fold}${leftOut(rows.length - most, source)}`;
}

/** `share` is of the bar's whole length. */
export const bar = (share: number, text: string, colour = 0): Markup =>
  html`<span class="bar ${colourClass(colour)}"><i style="width:${share > 0 ? Math.max(1, 100 * Math.min(1, share)) : 0}%"></i></span>${text}`;

/** A cell that may wrap. */
export const prose = (text: string): Markup => html`<span class="prose">${text}</span>`;

/** A long name is cut, and shown whole under the pointer. */
export function nameOf(name: string): Content {
  const short = shortened(name, MOST_NAME_CHARACTERS);
  return short === name ? name : html`<span title="${name}">${short}</span>`;
}

export const chip = (name: string, colour?: number): Markup =>
  html`<span class="chip ${colourClass(colour)}">${nameOf(name)}</span>`;
