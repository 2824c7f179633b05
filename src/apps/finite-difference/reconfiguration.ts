import type { Target } from "../../estimators/device.js";
import { lessMargin } from "../../estimators/margin.js";
import { mapResources, RESOURCE_KINDS, type Resources } from "../../estimators/resources.js";
import type { ProblemParameter } from "../../kernel/formulas.js";
import { type CoreModel, compareDesigns, fastest, plainCore } from "../../partition/specialised/designs.js";
import type { DescribedLane, DescribedReconfiguration } from "../../partition/specialised/format.js";
import { scheduleLoads } from "../../partition/specialised/loads.js";
import type { Files } from "../app.js";
import { groupOptions, loadFiles } from "./portfolio.js";
import type { ReconfigurationSettings, StatedLane } from "./reconfiguration-schema.js";
import { reconfigurationLines } from "./reconfiguration-text.js";
import type { GridSize } from "./scheme.js";

export { type ReconfigurationSettings, readReconfiguration, reconfigurationSchema } from "./reconfiguration-schema.js";

export interface CoreCost {
  /** The estimate for one lane, without a margin. */
  readonly lane: Resources;
  /** The target's where absent. */
  readonly clockHertz?: number;
  /**
   * The real core, with its overheads and its margin. A specialised core may get just one option before the next
   * load, so its time must be that of one option alone. Without it, lanes fill the budget less its margin.
   */
  readonly fit?: CoreModel;
}

interface ReconfigurationSubject {
  readonly target: Target;
  readonly grid: GridSize;
  readonly parameters: readonly ProblemParameter[];
  /** The names of the parameters that the coefficients depend on. */
  readonly specialisedTo: readonly string[];
  readonly general: CoreCost;
  readonly specialised: CoreCost;
}

export interface ReconfigurationReport {
  readonly description: DescribedReconfiguration;
  readonly summary: string[];
  readonly files: Files;
}

export function reportReconfiguration(
  settings: ReconfigurationSettings,
  subject: ReconfigurationSubject,
): ReconfigurationReport {
  const { target, grid, specialisedTo } = subject;
  const { fullLoadSeconds, regionCounts, making, infrastructure } = settings;
  const nodesPerOption = settings.nodesPerOption ?? grid.points * grid.steps;
  const general = modelCore(settings.general, subject.general, subject, nodesPerOption);
  const specialised = modelCore(settings.specialised, subject.specialised, subject, nodesPerOption);
  const budget = mapResources((kind) => Math.max(0, target.budget[kind] - infrastructure[kind]));
  // A region is a slab of the device, as large as its scarcest resource makes it.
  const regionsShare = Math.max(
    ...RESOURCE_KINDS.map((kind) => budget[kind] / Math.max(1, target.device.resources[kind])),
  );
  const comparison = compareDesigns({
    general: general.model,
    specialised: specialised.model,
    budget,
    nodesPerOption,
    fullLoadSeconds,
    regionsShare,
    regionCounts,
    making,
  });
  const steady: DescribedReconfiguration = {
    nodesPerOption,
    specialisedTo,
    general: general.described,
    specialised: specialised.described,
    fullLoadSeconds,
    bitstreams: making ?? null,
    ...comparison,
    best: choose(comparison.static?.secondsPerOption, comparison.designs, (design) => design.secondsPerOption),
  };
  const { description, files } = withPortfolio(steady, settings, subject);
  return { description, summary: reconfigurationLines(description), files };
}

function modelCore(
  stated: StatedLane,
  compiled: CoreCost,
  { target, grid }: ReconfigurationSubject,
  nodesPerOption: number,
): { model: CoreModel; described: DescribedLane } {
  const compiledHertz = compiled.clockHertz ?? target.clockHertz;
  const [lane, clockHertz] = [stated.lane ?? compiled.lane, stated.clockHertz ?? compiledHertz];
  const plain = plainCore(lane, clockHertz, nodesPerOption);
  if (stated.lane) return { model: plain, described: { lane, clockHertz, source: "stated" } };
  const stretch = (compiledHertz / clockHertz) * (nodesPerOption / (grid.points * grid.steps));
  const model: CoreModel = (budget) => {
    if (!compiled.fit) return plain(lessMargin(budget, target.device));
    const fit = compiled.fit(budget);
    return fit && { lanes: fit.lanes, secondsPerOption: fit.secondsPerOption * stretch };
  };
  return { model, described: { lane, clockHertz, source: "estimated" } };
}

type Choice = NonNullable<DescribedReconfiguration["best"]>;

function choose<Design extends Choice>(
  staticSeconds: number | null | undefined,
  designs: readonly Design[],
  seconds: (design: Design) => number,
): Choice | null {
  const times = designs.map((design): [Choice, number] => [
    { kind: design.kind, regions: design.regions },
    seconds(design),
  ]);
  if (typeof staticSeconds === "number") times.unshift([{ kind: "static", regions: 1 }, staticSeconds]);
  return fastest(times, ([, time]) => time)?.[0] ?? null;
}

function withPortfolio(
  steady: DescribedReconfiguration,
  { portfolio, making }: ReconfigurationSettings,
  { parameters, specialisedTo }: ReconfigurationSubject,
): Omit<ReconfigurationReport, "summary"> {
  if (!portfolio) return { description: steady, files: new Map() };
  const groups = groupOptions(
    portfolio,
    parameters.filter(({ name }) => specialisedTo.includes(name)),
  );
  const sizes = groups.map(({ rows }) => rows.length);
  const options = portfolio.rows.length;
  const staticSeconds = steady.static && options * steady.static.secondsPerOption;
  const schedules = steady.designs.map((design) => ({
    kind: design.kind,
    regions: design.regions,
    ...scheduleLoads(sizes, design, making),
  }));
  const designs = schedules.map((schedule) => ({ ...schedule, loads: schedule.loads.length }));
  const best = choose(staticSeconds, designs, (design) => design.makespanSeconds);
  const shortest = fastest(schedules, (schedule) => schedule.makespanSeconds);
  return {
    description: { ...steady, portfolio: { options, groups: groups.length, staticSeconds, designs, best } },
    files: shortest ? loadFiles(groups, shortest, staticSeconds) : new Map(),
  };
}
