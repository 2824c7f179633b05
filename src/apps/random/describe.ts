import type { DescribedGenerator, DescribedRandom } from "../../emit/formats/random.js";
import type { Device } from "../../estimators/device.js";
import { RESOURCE_KINDS } from "../../estimators/resources.js";
import { describeFormat } from "../../numbers/format.js";
import type { Candidate } from "../../random/choice.js";
import type { Claim, Generator } from "../../random/generator.js";
import { inLanes } from "../../random/lanes.js";
import { columns } from "../../spec/columns.js";
import { counted, whole } from "../../spec/suggest.js";
import { withinText } from "../report.js";

export function describeGenerator(
  name: string,
  generator: Generator,
  lanes: number,
  device: Device,
): DescribedGenerator {
  const { settings, streams, periodLog2, isLinear, tailReach, accuracy, tableBits } = generator;
  const { format, values, rate, startClocks, estimate } = inLanes(generator, lanes, device);
  return {
    ...{ generator: name, settings, lanes, streams: lanes * streams, width: format.width, values },
    ...{ beatsPerClock: rate, startClocks, periodLog2, isLinear, tailReach, accuracy, tableBits, estimate },
  };
}

export const describeComparison = (candidates: readonly Candidate[], device: Device): DescribedRandom["comparison"] =>
  candidates.map(({ kind, built, fault }) => ({
    generator: kind.name,
    ...(built && describeGenerator(kind.name, built.generator, built.lanes, device)),
    fault,
  }));

const shortly = (value: number) => `${Number(value.toPrecision(4))}`;
const claimText = ({ value, basis }: Claim, text: (value: number) => string) => `${text(value)} (${basis})`;

export function generatorLines(described: DescribedRandom, { format, float, notes }: Generator): string[] {
  const { generator, settings, lanes, streams, values, beatsPerClock, periodLog2, tailReach, accuracy, quality } =
    described;
  const stated = Object.entries(settings).flatMap(([key, value]) => (value === undefined ? [] : `${key} ${value}`));
  const word = float
    ? `floats of ${format.width} bits`
    : described.distribution === "uniform"
      ? `${format.width} bits`
      : describeFormat(format);
  return [
    `Generator: ${[generator, ...stated, ...(described.seed ? [`seed ${described.seed}`] : [])].join(", ")}`,
    `  ${counted(streams, "stream")} in ${counted(lanes, "lane")}: ${counted(values, "value")} of ${word} a beat, ${beatsPerClock === 1 ? "a beat every clock" : `about ${shortly(beatsPerClock)} beats a clock`}, from ${counted(Math.ceil(described.startClocks), "clock")} after a reset`,
    `  period ${claimText(periodLog2, (bits) => `2^${Number(bits.toFixed(2))}`)}${tailReach ? `; tails to ${claimText(tailReach, (reach) => `${shortly(reach)} sigma`)}` : ""}${accuracy ? `; error at most ${claimText(accuracy, withinText)}` : ""}`,
    ...notes.map((note) => `  ${note}`),
    ...qualityLines(quality),
    ...comparisonLines(described),
  ];
}

function qualityLines(quality: DescribedRandom["quality"]): string[] {
  if (!quality) return ["A fixed sequence, and no random stream: statistical tests do not apply"];
  const verdicts = (verdict: string) => quality.rows.filter((row) => row.verdict === verdict);
  const expected =
    verdicts("expected-failure").length > 0 ? "; it fails linear complexity, as every linear generator does" : "";
  return [
    `Quick tests, sampled on the model: ${verdicts("pass").length} of ${quality.rows.length} pass${expected}`,
    ...verdicts("fail").map(({ name, pValue }) => `  FAILS ${name}, with p = ${pValue.toExponential(1)}`),
  ];
}

function comparisonLines({ comparison }: Pick<DescribedRandom, "comparison">): string[] {
  if (!comparison) return [];
  const rows = comparison.map(({ generator, lanes, estimate, values = 0, width = 0, beatsPerClock = 0, fault }) => [
    `  ${generator}`,
    ...(estimate && lanes
      ? [`${lanes}`, ...RESOURCE_KINDS.map((kind) => whole(estimate[kind])), shortly(values * width * beatsPerClock)]
      : new Array(6).fill("")),
    fault ?? "",
  ]);
  const lines = columns(
    [["", "lanes", "LUT", "FF", "DSP", "BRAM", "bits a clock"], ...rows.map((row) => row.slice(0, -1))],
    1,
  );
  return [
    "Compared by estimated area:",
    ...lines.map((line, at) => `${line}  ${rows[at - 1]?.at(-1) ?? ""}`.trimEnd()),
  ];
}
