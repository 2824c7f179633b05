/** HTML or SVG that is safe as it stands. Only `html` makes it from text, so a user's name cannot become a tag. */
export class Markup {
  constructor(readonly source: string) {}
}

/** Text is escaped, a number is a coordinate, and `false`, null and undefined are nothing. */
export type Content = Markup | string | number | false | null | undefined | readonly Content[];

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };

/** What XML forbids, and the marks that would reverse the text after a name. */
const UNPRINTABLE = /(?![\t\n\r])[\p{Cc}\p{Cs}\u202a-\u202e\u2066-\u2069\ufffe\uffff]/gu;

function sourceOf(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (typeof content === "number") return `${Math.round(content * 10) / 10}`;
  if (typeof content === "string") {
    return content.replace(/[&<>"']/g, (character) => ENTITIES[character]).replace(UNPRINTABLE, "\ufffd");
  }
  return content ? content.map(sourceOf).join("") : "";
}

export function html(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(parts.reduce((source, part, at) => source + sourceOf(contents[at - 1]) + part));
}

export function shortened(text: string, mostCharacters: number): string {
  const characters = [...text];
  return characters.length <= mostCharacters ? text : `${characters.slice(0, mostCharacters - 1).join("")}…`;
}

/** Four digits, and thousands in groups. */
export function numberText(value: number): string {
  const size = Math.abs(value);
  if (size >= 1e3 && size < 1e12) return Math.round(value).toLocaleString("en-US");
  const rounded = Number(value.toPrecision(4));
  return size === 0 || (size >= 0.01 && size < 1e3) ? `${rounded}` : rounded.toExponential().replace("+", "");
}

export const percentText = (share: number): string =>
  share > 0 && share < 0.001 ? "<0.1%" : `${Number((100 * share).toFixed(1))}%`;
