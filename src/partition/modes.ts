import { exceeded, mapResources } from "../estimators/resources.js";
import type { Segment } from "../rdfg/segment.js";
import { counted } from "../spec/suggest.js";
import { bytesPerItem, leastArea, propertiesOf } from "./limits.js";
import { type Mode, modeOf } from "./plan.js";
import type { PlanningProblem } from "./problem.js";

const AUTO_REGIONS = [1, 2, 3, 4];

/** Whether one region can load while another runs. */
export const overlapsLoads = ({ regions = 1 }: Mode) => regions > 1;

/** The infrastructure lies outside the regions, which share the rest of the budget equally. */
export function inRegion(problem: PlanningProblem, regions = 1): PlanningProblem {
  if (regions === 1) return problem;
  const { infrastructure } = problem.platform;
  const share = (kind: keyof typeof infrastructure) =>
    Math.floor((problem.budget[kind] - infrastructure[kind]) / regions);
  return { ...problem, budget: mapResources((kind) => infrastructure[kind] + share(kind)) };
}

/** Before a pass, the items that its windows reach cross each of the cuts between devices, over one link. */
export function haloSeconds(problem: PlanningProblem, { calls }: Segment, devices = 1): number {
  const link = problem.platform.devices;
  if (!link || devices === 1) return 0;
  const reaches = new Map<string, { behind: number; ahead: number }>();
  for (const call of calls) {
    const [min, max] = propertiesOf(problem, call.function).window;
    for (const { array } of call.inputs) {
      const { behind, ahead } = reaches.get(array) ?? { behind: 0, ahead: 0 };
      reaches.set(array, { behind: Math.max(behind, -min), ahead: Math.max(ahead, max) });
    }
  }
  let bytes = 0;
  for (const [array, { behind, ahead }] of reaches) bytes += (behind + ahead) * bytesPerItem(problem, [array]);
  return bytes === 0 ? 0 : link.latencySeconds + ((devices - 1) * bytes) / link.linkBytesPerSecond;
}

/** The ways to use the platform, simplest first, and why any that the spec asks for is left out. */
export function listModes(problem: PlanningProblem, segments: readonly Segment[]): { modes: Mode[]; notes: string[] } {
  const { regions: asked, devices } = problem.platform;
  const functionsOf = ({ calls }: Segment) => calls.map((call) => call.function);
  const notes: string[] = [];

  const regionCounts = (asked === "auto" ? AUTO_REGIONS : asked ? [asked] : []).filter((regions) => {
    const { budget } = inRegion(problem, regions);
    const tooLarge = segments.map(functionsOf).find((names) => exceeded(leastArea(problem, names), budget).length > 0);
    if (tooLarge && asked !== "auto") {
      notes.push(
        `No plan with regions: one lane of ${tooLarge.join(" + ")} does not fit one of ${counted(regions, "region")}`,
      );
    }
    return !tooLarge;
  });

  const serial = segments.flatMap(functionsOf).find((name) => propertiesOf(problem, name).hasFeedback);
  const offered = devices?.count ?? 1;
  if (serial && offered > 1) notes.push(`One device only: ${serial} has feedback, so its data cannot be split`);
  const modes = Array.from({ length: serial ? 1 : offered }, (_, at) =>
    [undefined, ...regionCounts].map((regions) => modeOf({ regions, devices: at + 1 })),
  );
  return { modes: modes.flat(), notes };
}
