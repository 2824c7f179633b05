import type { DescribedDatapath, DesignFile } from "../../emit/design-file.js";
import { describeFormat } from "../../numbers/format.js";
import { counted } from "../../spec/suggest.js";
import { megahertzText, withinText } from "../report.js";
import { type Content, html, numberText, percentText, shortened } from "./markup.js";
import type { Section } from "./page.js";
import { bar, folded, leftOut, nameOf, prose, table } from "./table.js";

type Datapath = Partial<DescribedDatapath>;

const [OPEN_FUNCTIONS, MOST_FUNCTIONS] = [2, 12];
/** Shared among a pipeline's functions. */
const MOST_ROWS = 240;

const datapathsOf = (design: DesignFile): [string, Datapath][] =>
  design.functions ? Object.entries(design.functions) : [["", design]];

/** Every proved output, the nearest to its limit first. */
export function boundsOf(design: DesignFile) {
  const filter = design.particleFilter;
  const outputs: (DescribedDatapath["outputs"][string] & { name: string })[] = filter
    ? [...filter.outputs, ...filter.state, filter.logLikelihood, filter.weight]
    : datapathsOf(design).flatMap(([owner, { outputs = {} }]) =>
        Object.entries(outputs).map(([name, bounds]) => ({ name: owner ? `${owner}.${name}` : name, ...bounds })),
      );
  return outputs
    .flatMap(({ name, errorBound, errorLimit, relativeBound, relativeLimit }) => [
      { name, bound: errorBound, limit: errorLimit },
      ...(relativeBound === undefined
        ? []
        : [{ name: `${name} (relative)`, bound: relativeBound, limit: relativeLimit }]),
    ])
    .map((each) => ({ ...each, share: each.limit ? each.bound / each.limit : 0 }))
    .sort((a, b) => b.share - a.share);
}

export function boundSection(design: DesignFile): Section | undefined {
  const rows = boundsOf(design).map(({ name, bound, limit, share }) => [
    nameOf(name),
    bound === 0 ? "exact" : withinText(bound),
    limit === undefined ? "none" : withinText(limit),
    !!limit && bar(share, percentText(share), 2),
  ]);
  if (rows.length === 0) return undefined;
  const scope = design.plan ? ", for one call" : design.particleFilter ? ", for one step" : "";
  const checks = design.finiteDifference?.proof.hostChecks ?? [];
  return {
    title: "Error against the limits",
    lead: `Proved bounds of the arithmetic's error${scope}, each in the units of its value.${checks.length > 0 ? ` They hold for problems that pass the host's check of ${checks.join(" and ")}.` : ""}`,
    body: table(["Value", "At most", "Limit", "Share of the limit"], rows),
  };
}

/** A part for each datapath that has one, in the order of `weight`. */
function byFunction(
  design: DesignFile,
  weight: (datapath: Datapath) => number,
  part: (datapath: Datapath, mostRows: number) => Content,
): Content {
  const all = datapathsOf(design).filter(([, datapath]) => weight(datapath) > 0);
  if (all.length === 0) return undefined;
  const shown = all.sort(([, a], [, b]) => weight(b) - weight(a)).slice(0, MOST_FUNCTIONS);
  const parts = shown.map(([name, datapath], at) => {
    const body = part(datapath, Math.floor(MOST_ROWS / shown.length));
    return at < OPEN_FUNCTIONS ? [name && html`<h3>${name}</h3>`, body] : folded(name, body);
  });
  return [parts, leftOut(all.length - shown.length, "design.json")];
}

function signalTable({ signals = [], float, outputs = {} }: Datapath, most: number): Content {
  const rows = signals
    .map((signal) => {
      const shares = Object.entries(signal.errorShare);
      const [output, share] = shares.reduce((a, b) => (b[1] > a[1] ? b : a), ["", 0]);
      return { ...signal, output, share };
    })
    .sort((a, b) => b.share - a.share)
    .map(({ name, operation, format, rounding, range, output, share }) => [
      nameOf(name),
      format ? describeFormat(format) : float && `float m${float.mantissa} e${float.exponent}`,
      share > 0 &&
        bar(share, `${percentText(share)}${Object.keys(outputs).length > 1 ? ` of ${shortened(output, 16)}` : ""}`, 3),
      prose(operation),
      rounding,
      range.map(numberText).join(" to "),
    ]);
  return table(["Signal", "Format", "Share of the error", "Operation", "Rounding", "Range, to 4 digits"], rows, {
    most,
    open: 10,
  });
}

export function signalSection(design: DesignFile): Section | undefined {
  const body = byFunction(design, ({ signals = [] }) => signals.length, signalTable);
  const lead =
    "Each signal's largest share of an output's proved bound. s2.14 is signed, with 2 integer bits (sign included) and 14 fraction bits.";
  return body ? { title: "Signals", lead, body: html`<div class="slim">${body}</div>` } : undefined;
}

export function stageSection(design: DesignFile): Section | undefined {
  const periodNs = 1e9 / design.clockHertz;
  const slowestNs = ({ stages = [] }: Datapath) => stages.reduce((most, { delayNs }) => Math.max(most, delayNs), 0);
  const body = byFunction(design, slowestNs, (datapath, most) => {
    const { stages = [] } = datapath;
    const slowest = stages.findIndex(({ delayNs }) => delayNs === slowestNs(datapath));
    const rows = stages.map(({ delayNs, operations }, at) => [
      `${at}`,
      bar(delayNs / periodNs, `${delayNs.toFixed(2)} ns`, at === slowest ? 1 : 0),
      prose(shortened(operations.map(({ name }) => name).join(", "), 70) || "registers only"),
    ]);
    return [
      html`<p>${counted(stages.length, "stage")}; the slowest is stage ${slowest}, at ${slowestNs(datapath).toFixed(2)} ns.</p>`,
      table(["Stage", "Delay", "Operations"], rows, { most, open: 10 }),
    ];
  });
  const lead = `Estimated delay from register to register, with stages numbered as in the Verilog. A full bar is one clock: ${periodNs.toFixed(2)} ns at ${megahertzText(design.clockHertz)}.`;
  return body ? { title: "Pipeline stages against the clock", lead, body } : undefined;
}
