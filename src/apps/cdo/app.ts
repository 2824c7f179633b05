import { createHash } from "node:crypto";
import { COPULA_LOAD_STEP, wrapCopula } from "../../emit/axi-cores.js";
import { DesignFolder } from "../../emit/folder.js";
import { type HostDesign, hostFiles } from "../../emit/host/host.js";
import { singlePass } from "../../emit/host/schedule.js";
import { Rational } from "../../numbers/rational.js";
import { emitCopulaBench } from "../../random/copula/bench.js";
import { runClocks } from "../../random/copula/engine.js";
import { LEG_COLUMNS, legRows, legsTable, price } from "../../random/copula/legs.js";
import { poolBeats, simulate } from "../../random/copula/model.js";
import { emitCopulaTop } from "../../random/copula/top.js";
import type { Diagnostic } from "../../spec/diagnostic.js";
import type { App, Context } from "../app.js";
import { singleTopDesign } from "../single-top.js";
import { cdoLines, describeCdo, termsOf } from "./describe.js";
import { type CdoPlan, planCdo } from "./plan.js";
import { type CdoSpec, readCdoSpec } from "./schema.js";

/** Beyond this many clocks of a core, optimising the simulation repays its time. */
const LONG_RUN_CLOCKS = 1e6;
/** Past it, single precision adds a payoff to its total with an error of 0.1% or more. */
const MOST_SINGLE_TURNS = 2 ** 14;

export const cdoApp: App<CdoSpec> = {
  read: readCdoSpec,
  readsNoData: true,
  inputColumns: () => [],
  check: (spec) => warningsOf(spec, planCdo(spec)),

  build(spec, context) {
    const plan = planCdo(spec);
    const { folder, top, host } = emit(spec, plan, context);
    const cdo = describeCdo(spec, plan);
    return singleTopDesign(spec, context, {
      folder,
      top,
      host,
      estimate: plan.areas.top,
      wrapperEstimate: plan.areas.wrapper,
      described: {
        testBenches: [emitCopulaBench(folder, top, plan.engine, plan.words, plan.run, spec.seed)],
        ports: [...top.ports],
        cdo,
      },
      summary: cdoLines(cdo),
      warnings: warningsOf(spec, plan),
    });
  },

  runModel(spec, _input, { progress }) {
    const plan = planCdo(spec);
    const totals = simulate(plan.engine, plan.words, plan.run, spec.seed, (done) =>
      progress?.(done, spec.paths, "paths"),
    );
    return {
      columns: LEG_COLUMNS,
      rows: legRows(price(totals, termsOf(spec, plan))),
      warnings: warningsOf(spec, plan),
    };
  },

  prepareRtlRun(spec, _input, context) {
    const plan = planCdo(spec);
    const { folder, wrapper, host } = emit(spec, plan, context);
    const rowsOf = (output: string) =>
      output
        .split("\n")
        .slice(1, -1)
        .map((line) => line.split(",").map((cell) => Rational.parse(cell) as Rational));
    return {
      files: new Map([...folder.files, ...hostFiles(host, context)]),
      models: [{ top: wrapper.name, files: wrapper.files }],
      notes: [],
      optimise: runClocks(plan.engine, plan.run) * plan.run.cores > LONG_RUN_CLOCKS,
      input: "",
      parse: (output) => ({ columns: LEG_COLUMNS, rows: rowsOf(output) }),
      warnings: warningsOf(spec, plan),
    };
  },
};

function warningsOf({ generator, money }: CdoSpec, { run, money: { unit, slighted } }: CdoPlan): Diagnostic[] {
  const warnings: Diagnostic[] = [];
  if (generator === "wallace") {
    const message = "Wallace's tails are thin, by 5% past 4 sigma, so rare defaults come too seldom";
    warnings.push({ severity: "warning", message, help: "remove `generator` to price senior tranches" });
  }
  if (money === "single" && run.paths / run.cores > MOST_SINGLE_TURNS) {
    const message = "totals in single precision drift over this many paths, and standard errors do not show it";
    warnings.push({ severity: "warning", message, help: "set `money` to `integer` or `single-double`" });
  }
  if (slighted !== undefined) {
    const [units, amount] = [unit.toNumber(), slighted].map((value) => Number(value.toPrecision(3)));
    const message = `money is rounded to units of ${units}, which is coarse for a loss or tranche of ${amount}, and standard errors do not show it`;
    warnings.push({ severity: "warning", message, help: "give the amounts fewer digits, or set `money` to `double`" });
  }
  return warnings;
}

function emit(spec: CdoSpec, plan: CdoPlan, context: Context) {
  const { engine, run } = plan;
  const folder = new DesignFolder(context.readAsset);
  const top = emitCopulaTop(folder, spec.name, engine, run, spec.seed);
  const wrapper = wrapCopula(folder, top);
  const terms = termsOf(spec, plan);
  const totals = top.ports.filter(({ direction }) => direction === "out");
  const legs = legsTable(terms);
  const pass = { segment: 0, step: 0, units: [0], reads: [], writes: totals.map(({ port }) => [port, port] as const) };
  const host: HostDesign = {
    arrays: new Map(totals.map((total) => [total.port, { ...total, mantissa: terms.float?.mantissa }])),
    inputs: [],
    results: totals.map(({ port }) => ({ name: port, array: port })),
    items: {},
    configurations: [{ name: top.name, wrapper, prologues: [], passes: [pass] }],
    schedule: singlePass(top.name),
    preload: {
      // A build with the same Verilog has proved its own pool for these widths.
      shape: `cdo hardware ${wrapper.identifier}, terms ${createHash("sha256").update(legs).digest("hex").slice(0, 16)}`,
      ...{ step: COPULA_LOAD_STEP, port: "in_word", words: poolBeats(engine, plan.words) },
    },
    legs: { table: legs, quietClocks: runClocks(engine, run) },
  };
  return { folder, top, wrapper, host };
}
