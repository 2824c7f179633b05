import type { DesignFile } from "../../emit/design-file.js";
import { whole } from "../../spec/suggest.js";
import { COST_HEADER, costCells, proofText, scheduleText } from "../kernel/bitstream.js";
import { html } from "./markup.js";
import type { Section } from "./page.js";
import { nameOf, prose, table } from "./table.js";

export function bitstreamSection({ bitstream }: DesignFile): Section | undefined {
  if (!bitstream) return undefined;
  const { fixedPoint, sharedFixedPoint, others, outputs } = bitstream;
  const rows = [
    [`${bitstream.method}, chosen`, ...costCells(bitstream)],
    ...(fixedPoint ? [["fixed point", ...costCells(fixedPoint)]] : []),
    ...(sharedFixedPoint ? [["fixed point, sharing multipliers", ...costCells(sharedFixedPoint)]] : []),
    ...others.map((other) => [`${other.method}, length ${whole(other.length)}`, ...costCells(other)]),
  ];
  const proofs = Object.entries(outputs).map(([name, output]) => [nameOf(name), prose(proofText(output))]);
  return {
    title: "Bit streams against fixed point",
    lead: "Areas are estimates for the whole top. A flip-flop counts a quarter of a LUT, a DSP block 50 and a RAM block 100.",
    body: html`<p>The design: ${scheduleText(bitstream)}.</p>${table(COST_HEADER, rows)}${table(["Output", "Error"], proofs)}`,
  };
}
