import type { PipelinedCircuit } from "../circuit/pipeliner.js";
import type { DescribedStage } from "../emit/design-file.js";
import { counted } from "../spec/suggest.js";

const SUMMARY_NAMES = 3;

type Operation = DescribedStage["operations"][number];

/** What each stage works on, under the spec's names. A DSP or RAM block is in every stage that it spans. */
export function describeStages({ placements, stageDelaysNs }: PipelinedCircuit): DescribedStage[] {
  const operations = stageDelaysNs.map(() => new Map<string, Operation>());
  for (const [{ cell }, { stage, registers }] of placements) {
    if (cell.op === "input" || cell.op === "register") continue;
    const { name, description } = cell.origin;
    for (const inStage of operations.slice(stage, stage + Math.max(1, registers))) {
      inStage.set(`${name}\n${description}`, { name, description });
    }
  }
  return stageDelaysNs.map((ns, stage) => ({
    delayNs: Number(ns.toFixed(3)),
    operations: [...operations[stage].values()],
  }));
}

/** The stages of one datapath. In a pipeline, `owner` is its function. */
export interface OwnedStages {
  readonly owner?: string;
  readonly stages: readonly DescribedStage[];
}

const nanoseconds = (ns: number) => `${ns.toFixed(2)} ns`;
const ownerText = (owner: string | undefined) => (owner === undefined ? "" : ` of ${owner}`);

/** One line, or none where there are no stages. */
export function slowestStageLines(datapaths: readonly OwnedStages[], clockHertz: number): string[] {
  const [slowest] = datapaths
    .flatMap(({ owner, stages }) => stages.map((stage, index) => ({ owner, index, ...stage })))
    .sort((a, b) => b.delayNs - a.delayNs);
  if (!slowest) return [];
  const names = [...new Set(slowest.operations.map(({ name }) => name))];
  const more = names.length > SUMMARY_NAMES ? ` and ${names.length - SUMMARY_NAMES} more` : "";
  const work = names.length > 0 ? `${names.slice(0, SUMMARY_NAMES).join(", ")}${more}` : "registers only";
  const delay = `an estimated ${nanoseconds(slowest.delayNs)} of ${nanoseconds(1e9 / clockHertz)}`;
  return [`Slowest stage: ${slowest.index}${ownerText(slowest.owner)}, ${delay} (${work})`];
}

/** Every stage, with a line for each operation. */
export function stageLines(datapaths: readonly OwnedStages[], clockHertz: number): string[] {
  return datapaths.flatMap(({ owner, stages }) => {
    const heads = stages.map(({ delayNs }, index) => `${`${index}`.padStart(4)} ${nanoseconds(delayNs).padStart(9)}`);
    return [
      `${counted(stages.length, "stage")}${ownerText(owner)}, with estimated delays; the clock allows ${nanoseconds(1e9 / clockHertz)}:`,
      ...stages.flatMap(({ operations }, index) => {
        const texts = operations.map(({ name, description }) => `${name}: ${description}`);
        return (texts.length > 0 ? texts : ["registers only"]).map(
          (text, line) => `${line === 0 ? heads[index] : " ".repeat(heads[index].length)}  ${text}`,
        );
      }),
    ];
  });
}
