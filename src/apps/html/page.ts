import { type Content, html, shortened } from "./markup.js";
import { colourClass, DRAWING_STYLE, PAGE_STYLE } from "./style.js";

const BASIS_COLOURS = { proved: 2, sampled: 3, estimated: 1, quoted: 5, computed: 0, synthesised: 0 };

/** How a figure is known. */
export type Basis = keyof typeof BASIS_COLOURS;

export interface Figure {
  readonly label: string;
  readonly value: string;
  readonly basis: Basis;
}

export interface Answer {
  readonly sentence: string;
  readonly figures: readonly Figure[];
}

export interface Section {
  readonly title: string;
  /** What it shows, and how that is known. */
  readonly lead?: string;
  readonly body: Content;
}

const figureOf = ({ label, value, basis }: Figure) =>
  html`<div><dt>${label}</dt><dd><b>${value}</b><span class="basis ${colourClass(BASIS_COLOURS[basis])}">${basis}</span></dd></div>`;

const sectionOf = ({ title, lead, body }: Section) =>
  html`<section><h2>${title}</h2>${lead && html`<p class="soft">${lead}</p>`}\n${body}</section>\n`;

/** No line ends between a number and its unit. */
const withUnitsJoined = (text: string) => text.replace(/(?<=\d) (?=([mun]?s|MHz)\b)/g, "\u00a0");

/** A whole file. It has no script, and its policy forbids every request. */
export function page(title: string, subtitle: string, answer: Answer, sections: readonly Section[]): string {
  return html`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${shortened(title, 80)}: Pipewright report</title>
<style>${DRAWING_STYLE}${PAGE_STYLE}</style></head>
<body><header><h1>${title}</h1><p class="soft">${withUnitsJoined(subtitle)}</p>
<p class="answer">${withUnitsJoined(answer.sentence)}</p>
<dl>${answer.figures.map(figureOf)}</dl>
<p class="soft">No board has run this, and no vendor tool has placed it. Proved figures hold for inputs in their stated ranges; sampled ones come from trials of the model; estimated ones come from models of area and time.</p></header>
${sections.map(sectionOf)}</body></html>
`.source;
}
