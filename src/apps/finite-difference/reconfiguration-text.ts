import { fastest, type SpecialisedDesign } from "../../partition/specialised/designs.js";
import type { DescribedReconfiguration } from "../../partition/specialised/format.js";
import { duration } from "../../partition/text.js";
import { counted, whole } from "../../spec/suggest.js";

type Named = NonNullable<DescribedReconfiguration["best"]>;

const LIMIT_TEXT: Record<SpecialisedDesign["limitedBy"], string> = {
  regions: "",
  port: ", waiting for the port",
  bitstreams: ", waiting for bitstreams",
};

const nameOf = ({ kind, regions }: Named) => (kind === "partial" ? `partial, ${counted(regions, "region")}` : kind);
const ratioText = (ratio: number) => `${Number(ratio.toPrecision(3))}`;
const speedUpText = (ratio: number | null) => (ratio === null ? "" : `, speed-up ${ratioText(ratio)}`);

/** At most eight lines. */
export function reconfigurationLines(described: DescribedReconfiguration): string[] {
  const { designs, best, bitstreams, nodesPerOption } = described;
  const isStated = [described.general, described.specialised].some(({ source }) => source === "stated");
  const ofKind = (kind: Named["kind"]) =>
    fastest(
      designs.filter((design) => design.kind === kind),
      (design) => design.secondsPerOption,
    );
  const [full, partial] = [ofKind("full"), ofKind("partial")];
  const lineOf = (design: SpecialisedDesign) => designLine(design, described.static !== null);
  const making = bitstreams
    ? `a bitstream takes ${duration(bitstreams.seconds)} to make, on ${counted(bitstreams.machines, "machine")}`
    : "making bitstreams is not counted: state reconfiguration.bitstreamTime";
  return [
    `Constant reconfiguration, estimated${isStated ? " from stated costs" : ""}, with a load for each option of ${counted(nodesPerOption, "node")}:`,
    described.static
      ? `  static: ${counted(described.static.lanes, "lane")}, ${duration(described.static.secondsPerOption)} an option`
      : "  static: no general core fits",
    full ? lineOf(full) : "  full: no specialised core fits",
    ...(partial ? [lineOf(partial), ...idealLines(partial)] : []),
    ...(best ? [`  fastest: ${nameOf(best)}; ${making}`] : []),
    ...portfolioLines(described),
  ];
}

function designLine(design: SpecialisedDesign, hasStatic: boolean): string {
  const { lanes, secondsPerOption, limitedBy, speedUp, breakEvenNodes } = design;
  const breakEven =
    breakEvenNodes === null ? "; never pays" : `; pays above ${whole(Math.floor(breakEvenNodes))} nodes`;
  const time = `${duration(secondsPerOption)} an option${LIMIT_TEXT[limitedBy]}`;
  return `  ${nameOf(design)}: ${counted(lanes, "lane")}, ${time}${speedUpText(speedUp)}${hasStatic ? breakEven : ""}`;
}

function idealLines({ ideal, speedUp }: SpecialisedDesign): string[] {
  if (ideal.speedUp === null || ratioText(ideal.speedUp) === ratioText(speedUp ?? 0)) return [];
  return [`    with no waiting, against a static design cut into the same regions${speedUpText(ideal.speedUp)}`];
}

function portfolioLines({ portfolio }: DescribedReconfiguration): string[] {
  if (!portfolio) return [];
  const { options, groups, staticSeconds, designs, best } = portfolio;
  const shortest = fastest(designs, (design) => design.makespanSeconds);
  const head = `Portfolio of ${counted(options, "option")} with ${counted(groups, "set")} of coefficients, estimated`;
  const lines = [
    `${head}: ${staticSeconds === null ? "no static design" : `static takes ${duration(staticSeconds)}`}${best?.kind === "static" ? ", and is fastest" : ""}`,
  ];
  if (!shortest) return lines;
  const { makespanSeconds, loads } = shortest;
  const speedUp = speedUpText(staticSeconds && staticSeconds / makespanSeconds);
  return [
    ...lines,
    `  ${nameOf(shortest)}: ${duration(makespanSeconds)}${speedUp}, with ${counted(loads, "load")} (loads.csv)`,
  ];
}
