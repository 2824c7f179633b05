import { batchWrapperArea } from "../../emit/axi-area.js";
import { wrapSource } from "../../emit/axi-cores.js";
import { DesignFolder } from "../../emit/folder.js";
import type { HostDesign } from "../../emit/host/host.js";
import { singlePass } from "../../emit/host/schedule.js";
import { withMargin } from "../../estimators/margin.js";
import { exceeded } from "../../estimators/resources.js";
import { overBudget } from "../../precision/refusals.js";
import { emitSourceBench } from "../../random/bench.js";
import { builtToFit, compareGenerators } from "../../random/choice.js";
import { inLanes, type Lanes } from "../../random/lanes.js";
import { qualityReport } from "../../random/quality.js";
import { SEQUENCES } from "../../random/sequences/kinds.js";
import { type Diagnostic, infeasible, PipewrightError } from "../../spec/diagnostic.js";
import type { App, Context } from "../app.js";
import { hostRun } from "../host-run.js";
import { singleTopDesign } from "../single-top.js";
import { describeComparison, describeGenerator, generatorLines } from "./describe.js";
import { drawingOf, VALUE } from "./drawing.js";
import { type RandomSpec, readRandomSpec } from "./schema.js";

/** Enough to pass the wrap of any state, and few enough for Icarus. */
const [BENCH_VALUES, LEAST_BENCH_BEATS] = [3000, 8];
const SLOW_TO_COMPILE_LUTS = 300_000;

export const randomApp: App<RandomSpec> = {
  read: readRandomSpec,

  check(spec) {
    if ("kind" in spec.generator) choose(spec);
    return [];
  },

  build(spec, context) {
    const { target, seed } = spec;
    const { kind, generator, count, lanes, comparison } = choose(spec);
    const { folder, top, host } = emit(spec, lanes, context);
    const random = {
      ...describeGenerator(kind.name, generator, count, target.device),
      distribution: kind.distribution,
      ...(!SEQUENCES.includes(kind) && {
        seed: `${seed}`,
        quality: qualityReport(generator, kind.distribution, lanes.seedWords(seed)),
      }),
      comparison: comparison && describeComparison(comparison, target.device),
    };
    const beats = Math.max(LEAST_BENCH_BEATS, Math.ceil((BENCH_VALUES * lanes.rate) / lanes.values));
    const failure: Diagnostic = {
      severity: "warning",
      message: `${kind.name} fails a quick statistical test with this seed`,
      span: spec.span,
      help: "a sound generator does so for about one seed in 10,000; if another seed fails too, choose another generator",
    };
    return singleTopDesign(spec, context, {
      folder,
      top,
      host,
      estimate: lanes.estimate,
      wrapperEstimate: batchWrapperArea(0, lanes.values * lanes.format.width, target.device),
      described: {
        testBenches: [
          emitSourceBench(folder, top, { ...lanes, seedBits: 64, seedWord: (word) => word }, seed, beats, false),
        ],
        ports: [{ name: VALUE, port: "out_data", direction: "out", ...lanes.format }],
        float: lanes.float,
        random,
      },
      summary: generatorLines(random, generator),
      warnings: random.quality?.passed === false ? [failure] : [],
    });
  },

  inputColumns: () => [],

  draw: (spec) => drawingOf(choose(spec).lanes, spec.seed),

  runModel(spec, input) {
    const { columns, rows } = drawingOf(choose(spec).lanes, spec.seed);
    return { columns, rows: rows(input.rows.length) };
  },

  prepareRtlRun(spec, input, context) {
    const { lanes } = choose(spec);
    const { folder, top, host } = emit(spec, lanes, context);
    const run = hostRun(host, folder.files, [top.name], input, context);
    const isSlow = lanes.estimate.lut > SLOW_TO_COMPILE_LUTS;
    return isSlow
      ? { ...run, notes: ["a design this large takes a minute or more to compile; the model gives the same rows"] }
      : run;
  },
};

function choose({ name, generator: wanted, target, span }: RandomSpec) {
  if ("request" in wanted) {
    const comparison = compareGenerators(wanted.request, target);
    const [{ kind, built, fault }] = comparison;
    if (built && !fault) {
      const lanes = inLanes(built.generator, built.lanes, target.device);
      return { kind, generator: built.generator, count: built.lanes, lanes, comparison };
    }
    const faults = comparison.map((each) => `${each.kind.name}: ${each.fault}`);
    throw infeasible("no generator meets the needs", {
      span,
      help: `ask for less, or raise the budget. ${faults.join("; ")}`,
    });
  }
  try {
    const generator = builtToFit(wanted.kind, wanted.settings, target, () => wanted.lanes);
    const lanes = inLanes(generator, wanted.lanes, target.device);
    const needed = withMargin(lanes.estimate, target.device);
    const raised = exceeded(needed, target.budget).map((kind) => `budget.${kind} to ${needed[kind]}`);
    if (raised.length > 0) {
      throw infeasible(overBudget(name, needed, target.budget).diagnostics[0].message, {
        help: `set ${raised.join(" and ")} or more, or take fewer streams or a smaller generator`,
      });
    }
    return { kind: wanted.kind, generator, count: wanted.lanes, lanes };
  } catch (failure) {
    // A generator does not know where it was asked for. A refusal of the clock has a place, and a class of its own.
    if (!(failure instanceof PipewrightError) || failure.constructor !== PipewrightError) throw failure;
    throw new PipewrightError(
      failure.kind,
      failure.diagnostics.map((each) => ({ ...each, span: each.span ?? span })),
    );
  }
}

function emit({ name, seed }: RandomSpec, lanes: Lanes, context: Context) {
  const folder = new DesignFolder(context.readAsset);
  const top = lanes.emit(folder, name, seed);
  const wrapper = wrapSource(folder, top, [{ port: "out_data", unit: 0, width: lanes.format.width }], lanes.values);
  const pass = { segment: 0, step: 0, units: [0], reads: [], writes: [["out_data", VALUE] as const] };
  const host: HostDesign = {
    arrays: new Map([[VALUE, { ...lanes.format, mantissa: lanes.float?.mantissa }]]),
    inputs: [],
    results: [{ name: VALUE, array: VALUE }],
    items: {},
    configurations: [{ name: top.name, wrapper, prologues: [], passes: [pass] }],
    schedule: singlePass(top.name),
  };
  return { folder, top, wrapper, host };
}
