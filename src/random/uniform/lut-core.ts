import type { DesignFolder, Module } from "../../emit/folder.js";
import { indent, paragraphs } from "../../emit/module-text.js";
import { logic, mergeLuts } from "../../emit/store-area.js";
import type { Device } from "../../estimators/device.js";
import { addResources, type Resources } from "../../estimators/resources.js";
import { delayLineArea } from "../../estimators/shells.js";
import { type Network, stateBitsOf } from "./lut-network.js";

/** Without `isLoaded`, `mode` is tied low. */
export function coreArea({ taps, delays, entry }: Network, isLoaded: boolean, device: Device): Resources {
  const inputsOf = (gate: number) => taps[gate].length + (isLoaded ? 1 + Number(gate === entry) : 0);
  return addResources(
    ...delays.flatMap((delay, gate) => [logic(mergeLuts(inputsOf(gate), device), 1), delayLineArea(1, delay, device)]),
  );
}

/**
 * The generator with its load chain, for use by itself too. Only one without lines has `rst` and `SEED`: a
 * shift-register LUT has no reset.
 */
export function emitCore(folder: DesignFolder, text: string, network: Network): Module {
  const { taps, delays, entry, outputs } = network;
  const [name, width, stateBits] = [folder.claimName(text), outputs.length, stateBitsOf(network)];
  const hasReset = stateBits === width;
  const endOf = (line: number) => (delays[line] === 0 ? `gate${line}` : `line${line}[${delays[line] - 1}]`);
  const lines = [...delays.entries()].filter(([, delay]) => delay > 0);
  const sums = taps.map((summed, gate) => {
    const ends = summed.map(endOf);
    return `gate${gate} <= mode ? ${gate === entry ? "s_in" : ends[0]} : ${ends.join(" ^ ")};`;
  });
  const shifts = lines.map(
    ([at, delay]) => `line${at} <= ${delay === 1 ? `gate${at}` : `{line${at}[${delay - 2}:0], gate${at}}`};`,
  );
  const resets = ["if (rst) begin", ...indent(taps.map((_, gate) => `gate${gate} <= SEED[${gate}];`))];
  const rows = (gates: readonly number[], end: string) =>
    indent(
      Array.from({ length: Math.ceil(width / 8) }, (_, row) => {
        const names = gates.slice(8 * row, 8 * row + 8).map((gate) => `gate${gate}`);
        return names.join(", ") + (8 * row + 8 < width ? "," : end);
      }),
    );
  const body = paragraphs(
    ["reg", ...rows([...taps.keys()], ";"), ...lines.map(([at, delay]) => `reg [${delay - 1}:0] line${at};`)],
    [
      "always @(posedge clk)",
      ...indent([
        ...(hasReset ? [...resets, "end else if (enable) begin"] : ["if (enable) begin"]),
        ...indent([...sums, ...shifts]),
        "end",
      ]),
    ],
    [`assign s_out = ${endOf(taps[entry][0])};`, "assign out_data = {", ...rows([...outputs].reverse(), ""), "};"],
  );
  const module = [
    `// A linear generator of ${width} bits a clock, with ${stateBits} bits of state, which must not all be zero.`,
    `// With mode high, ${stateBits} enabled clocks shift a state in from s_in, and the old one out of s_out.`,
    "// With mode low, each enabled clock makes a new out_data.",
    `module ${name} ${hasReset ? `#(parameter [${width - 1}:0] SEED = ${width}'d1) ` : ""}(`,
    ...indent([
      ...["clk", ...(hasReset ? ["rst"] : []), "enable", "mode", "s_in"].map((port) => `input  wire ${port},`),
      "output wire s_out,",
      `output wire [${width - 1}:0] out_data`,
    ]),
    ");",
    ...indent(body),
    "endmodule",
    "",
  ];
  return folder.add("rtl", name, module.join("\n"));
}
