import type { ColumnEngine, Feed, Split } from "../../emit/columns/column-engine.js";
import { timingOf } from "../../emit/columns/timing.js";
import type { DescribedSolver } from "../../emit/formats/finite-difference.js";
import { formulaText } from "../../kernel/formula-text.js";
import { describeFormat } from "../../numbers/format.js";
import { duration } from "../../partition/text.js";
import { counted, whole } from "../../spec/suggest.js";
import { firstLines, withinText } from "../report.js";
import { describeStages, type OwnedStages } from "../stages.js";
import type { Discretisation } from "./discretisation.js";
import type { Solver } from "./solver.js";

const [SUMMARY_OUTPUTS, SUMMARY_FORMULAS] = [4, 5];
const LONGEST_FORMULA = 40;

export function describeSolver(
  { instance, placement, proof, kernels, circuits, engine }: Solver,
  split: Split,
  estimates: Discretisation,
  clockHertz: number,
): DescribedSolver {
  const timing = timingOf(engine, split);
  const specialised = instance.parameters.filter(({ name }) => instance.specialisedTo.includes(name));
  const operands = [...kernels.rules, kernels.stepUnit].flatMap((cut) => cut.operands);
  const formulasFrom = (from: Feed["from"]) =>
    Object.fromEntries(
      operands
        .filter(({ feed }) => feed.from === from)
        .map(({ name, node }) => [name, formulaText(instance.algebra, node)]),
    );
  return {
    class: placement.schemeClass,
    ...instance.grid,
    placement: { host: formulasFrom("scalar"), eachStep: formulasFrom("step"), tables: formulasFrom("table") },
    specialisedTo: Object.fromEntries(specialised.map(({ name, value }) => [name, value.toNumber()])),
    proof: {
      norm: proof.stability.norm.name,
      range: [proof.column.lo, proof.column.hi],
      stepError: circuits.stepError,
      amplification: proof.amplification,
      hostChecks: proof.conditions.map((each) => (each === proof.stability.condition ? "stability" : "monotonicity")),
    },
    discretisation: Object.fromEntries(
      estimates.outputs.map(({ name, ...estimate }, at) => [
        name,
        { ...estimate, tolerance: instance.outputs[at].tolerance?.toNumber() },
      ]),
    ),
    cores: split.cores,
    lanesPerCore: split.lanes,
    lanes: split.cores * split.lanes,
    memory: split.memory,
    lane: engine.interior.estimate,
    nodesPerLaneClock: timing.nodesPerLaneClock,
    problemsPerSecond: clockHertz / timing.problemClocks,
    latencySeconds: timing.latencyClocks / clockHertz,
  };
}

export function stagesOf({ interior, low, high, step }: ColumnEngine): OwnedStages[] {
  const circuits = { "the update": interior, "the low edge": low, "the high edge": high, "the step unit": step };
  return Object.entries(circuits).flatMap(([owner, circuit]) =>
    circuit ? { owner, stages: describeStages(circuit.pipeline) } : [],
  );
}

function discretisationText({ error, timeStepError, caveat, tolerance }: DescribedSolver["discretisation"][string]) {
  const figure =
    error === undefined
      ? `not estimated${timeStepError === undefined ? "" : ` (the time step's part: ${timeStepError.toExponential(1)})`}`
      : `estimated at ${error.toExponential(1)}, the worst of the sampled problems`;
  const total = tolerance === undefined ? "" : ` (tolerance ${tolerance} for the two together)`;
  return [`    discretisation error ${figure}${total}`, ...(caveat ? [`      ${caveat}`] : [])];
}

export function solverLines(
  solver: Solver,
  described: DescribedSolver,
  sampled: { count: number; accepted: number },
): string[] {
  const { points, steps, placement, proof, cores, lanesPerCore, lanes, specialisedTo } = described;
  const { format, float } = solver.circuits;
  const places = Object.entries({
    "on the host": placement.host,
    "once a step": placement.eachStep,
    "in tables": placement.tables,
  })
    .map(
      ([where, formulas]) =>
        [where, Object.entries(formulas).map(([name, text]) => (text.length > LONGEST_FORMULA ? name : text))] as const,
    )
    .filter(([, texts]) => texts.length > 0)
    .map(
      ([where, texts]) =>
        `  ${where}: ${firstLines(texts, SUMMARY_FORMULAS)
          .map((text) => text.trim())
          .join(", ")}`,
    );
  const fixed = Object.entries(specialisedTo).map(([name, value]) => `${name} = ${value}`);
  const refusals =
    sampled.accepted < sampled.count
      ? `; it refuses ${sampled.count - sampled.accepted} of ${sampled.count} sampled from the ranges`
      : "";
  const outputs = solver.outputs.flatMap(({ name, errorBound, errorLimit }) => [
    `  ${name}: rounding error proved at most ${withinText(errorBound, errorLimit)}`,
    ...discretisationText(described.discretisation[name]),
  ]);
  return [
    `Grid: ${counted(points, "point")}, ${counted(steps, "step")}; a ${described.class} scheme`,
    ...places,
    ...(fixed.length > 0 ? [`  specialised to ${fixed.join(", ")}`] : []),
    `Column: ${float ? `floats of ${float.mantissa} mantissa and ${float.exponent} exponent bits` : describeFormat(format)}, proved to stay in ${solver.proof.column}`,
    proof.hostChecks.length > 0
      ? `  the host checks each problem's ${proof.hostChecks.join(" and ")}, which the proof needs${refusals}`
      : "  proved stable for all parameters in range",
    "Outputs:",
    ...firstLines(outputs, 3 * SUMMARY_OUTPUTS),
    `${counted(cores, "core")} of ${counted(lanesPerCore, "lane")}, ${whole(lanes)} in all: ${described.nodesPerLaneClock.toFixed(3)} nodes per lane per clock`,
    `  an estimated ${whole(described.problemsPerSecond)} problems a second, or one in ${duration(described.latencySeconds)}, without the host and its link`,
  ];
}
