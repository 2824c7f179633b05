import type { Datapath } from "../precision/datapath.js";
import type { ModuleBuilder } from "./module-builder.js";
import { bind, plus } from "./module-text.js";
import { lookAhead, offsetsOf } from "./taps.js";

/** Taps at least this many items apart have a line buffer between them, not registers. */
export const LEAST_LINE_ITEMS = 16;

/** Neighbouring taps, which are held in registers, and the line buffer that leads to them. */
export interface Run {
  readonly first: number;
  readonly last: number;
  /** The first run's line also makes the look-ahead up to a whole number of beats. */
  readonly lineItems: number;
  readonly inRam: boolean;
}

/** All that the lanes read of one stream. */
export interface Window {
  readonly bits: number;
  readonly past: number;
  readonly ahead: number;
  /** From the newest items to the oldest. Empty where the whole window is registers. */
  readonly runs: readonly Run[];
}

export const isRamLine = ({ leastRamLineBits = Infinity }: Datapath, bits: number): boolean => bits >= leastRamLineBits;

/** Without a name, the window of the flags that say where the stream has items. */
export function windowOf(datapath: Datapath, input?: string): Window {
  const bits = datapath.inputs.find(({ name }) => name === input)?.format.width ?? 1;
  const ahead = lookAhead(datapath);
  const offsets = [...offsetsOf(datapath, input), ...(input === undefined ? [0] : [])].sort((a, b) => b - a);
  const runs: Run[] = [];
  for (const offset of offsets) {
    const before = runs.at(-1);
    const lineItems = (before?.first ?? ahead) - offset;
    if (before && lineItems < LEAST_LINE_ITEMS) runs[runs.length - 1] = { ...before, first: offset };
    else runs.push({ first: offset, last: offset, lineItems, inRam: isRamLine(datapath, lineItems * bits) });
  }
  const isShort = runs.every(({ first, lineItems }) => lineItems < LEAST_LINE_ITEMS && first < LEAST_LINE_ITEMS);
  return { bits, ahead, past: Math.max(0, ...offsets.map((offset) => -offset)), runs: isShort ? [] : runs };
}

/** How a window is joined to the module round it. Each is a Verilog expression. */
interface WindowSite {
  readonly stem: string;
  readonly width: string | number;
  readonly lanes: string | 1;
  readonly beat: string;
  readonly rst: string;
  readonly enable: string;
}

interface EmittedWindow {
  readonly lines: readonly string[];
  /** Wires that need not be read in full. */
  readonly spans: readonly string[];
  /** The wire in which lane 0 finds an offset, and the item there. The other lanes follow it. */
  locate(offset: number): { readonly span: string; readonly item: number };
}

export function emitWindow(module: ModuleBuilder, { past, ahead, runs }: Window, site: WindowSite): EmittedWindow {
  const { stem, width, lanes, rst, enable } = site;
  const clocked = { clk: "clk", rst, enable };
  const bitsOf = (more: number) =>
    lanes === 1 && typeof width === "number" ? (1 + more) * width : `${more ? `(${lanes} + ${more})` : lanes}*${width}`;
  const lines: string[] = [];
  const declare = (suffix: string, first: number, last: number): string => {
    const [wire, bits] = [module.claim(`${stem}_${suffix}`), bitsOf(last - first)];
    const offsets = first === last ? `offset ${first}` : `offsets ${first} to ${last}`;
    lines.push(`wire [${typeof bits === "number" ? bits - 1 : `${bits}-1`}:0] ${wire}; // ${offsets}`);
    return wire;
  };
  const registers = (PAST: number, AHEAD: number, beat: string, span: string): string => {
    const parameters = bind({ WIDTH: width, LANES: lanes, PAST, AHEAD });
    lines.push(
      ...module.instance("window", module.claim(`${stem}_window`), parameters, bind({ ...clocked, beat, span })),
    );
    return span;
  };
  if (runs.length === 0) {
    const span = registers(past, ahead, site.beat, declare("span", -past, ahead));
    return { lines, spans: [span], locate: (offset) => ({ span, item: past + offset }) };
  }

  let { beat } = site;
  const spans = runs.map(({ first, last, lineItems, inRam }, run) => {
    const pads = run === 0 && lanes !== 1 && ahead > 0;
    const ITEMS = pads ? plus(`(${ahead} + ${lanes} - 1) / ${lanes} * ${lanes}`, -last) : lineItems;
    const delayed = declare("line", last, last);
    const parameters = bind({ WIDTH: width, LANES: lanes, ITEMS, RAM: Number(inRam) });
    lines.push(
      ...module.instance("line", module.claim(`${stem}_buffer`), parameters, bind({ ...clocked, beat, delayed })),
    );
    const span = first === last ? delayed : registers(last - first, 0, delayed, declare("span", first, last));
    beat = first === last ? span : `${span}[0+:${bitsOf(0)}]`;
    return span;
  });
  const locate = (offset: number) => {
    const run = runs.findIndex(({ first }) => first <= offset);
    return { span: spans[run], item: offset - runs[run].first };
  };
  return { lines, spans, locate };
}
