import { DesignFolder } from "../../emit/folder.js";
import { sampleWords } from "../../emit/vectors.js";
import { seededRandom } from "../../numbers/random.js";
import { Rational } from "../../numbers/rational.js";
import { storeSchedule } from "../../partition/schedule.js";
import { areaOf, wrapperArea } from "../../random/particles/area.js";
import { emitFilterBench } from "../../random/particles/bench.js";
import { trackStarter } from "../../random/particles/model.js";
import { emitFilterTop, wrapFilter } from "../../random/particles/top.js";
import { receivedWords } from "../../random/particles/words.js";
import type { App, Context, RowStream, Table } from "../app.js";
import { hostCsv, hostRun } from "../host-run.js";
import { givenName } from "../read-table.js";
import { runWhole } from "../row-stream.js";
import { singleTopDesign } from "../single-top.js";
import { describeStages } from "../stages.js";
import type { CompiledFilter } from "./compile.js";
import { describeFilter, filterLines } from "./describe.js";
import { fitFilter } from "./fit.js";
import { hostFilter } from "./host.js";
import { columnOf, wordOf } from "./ports.js";
import { SaturationTally, withSaturation } from "./saturation.js";
import { type FilterSpec, readFilterSpec } from "./schema.js";

const BENCH_ROWS = 8;
/** With more lanes than this, Icarus is so slow over a row that the bench has half as many. */
const MOST_QUICK_LANES = 8;
const CIRCUITS = ["initial", "next", "logLikelihood", "weight", "outputs"] as const;

export const particleFilterApp: App<FilterSpec> = {
  read: readFilterSpec,

  build(spec, context) {
    const fitted = fitFilter(spec);
    const { compiled, plan } = fitted;
    const { engine } = compiled;
    const { folder, top, host } = emit(spec, compiled, context);
    const particleFilter = describeFilter(spec, fitted);
    return singleTopDesign(spec, context, {
      folder,
      top,
      host,
      estimate: areaOf(engine),
      wrapperEstimate: wrapperArea(engine),
      described: {
        testBenches: [emitFilterBench(folder, top, benchRows(compiled))],
        ports: [...top.ports],
        particleFilter,
      },
      stages: CIRCUITS.map((owner) => ({ owner, stages: describeStages(engine[owner].pipeline) })),
      otherFiles: new Map([["schedule.json", `${JSON.stringify(storeSchedule(plan), null, 2)}\n`]]),
      summary: filterLines(particleFilter, spec.target.clockHertz),
    });
  },

  inputColumns: ({ filter }) => filter.observations.map(columnOf),

  runModel: (spec, input) => runWhole(startModel(spec), input),

  startModel,

  prepareRtlRun(spec, input, context) {
    const { folder, top, host } = emit(spec, fitFilter(spec).compiled, context);
    // The counts come back as a column, so that both engines warn in the same words.
    const counting = { ...host, results: host.results.map(({ name, array }) => ({ name, array })) };
    const cells = cellsOf(spec, input);
    const values = {
      columns: host.inputs.map(({ name }) => name),
      rows: cells.map((row) => row.map(({ value }) => value)),
    };
    const run = hostRun(counting, folder.files, [top.name], values, context);
    const [header, ...lines] = hostCsv(host.inputs, values).trimEnd().split("\n");
    const gapped = lines.map((line, row) => line.split(",").map((cell, at) => (cells[row][at].isGiven ? cell : '""')));
    return {
      ...run,
      input: `${[header, ...gapped].join("\n")}\n`,
      parse: (output) => withSaturation(spec.filter, run.parse(output)),
    };
  },
};

function startModel(spec: FilterSpec): RowStream {
  const { engine, ports, outputs } = fitFilter(spec).compiled;
  const [track, tally] = [trackStarter(engine)(), new SaturationTally()];
  const words = receivedWords(engine).slice(0, outputs.length + 1);
  return {
    columns: outputs.map(({ name }) => name),
    push(batch) {
      const sent = cellsOf(spec, batch).map((cells) => [
        ...ports.map(({ format, rounding }, at) => wordOf(cells[at].value, format.fraction, rounding)),
        ...cells.map(({ isGiven }) => BigInt(isGiven)),
      ]);
      const rows = track(sent).map((row) => words.map(({ format }, at) => Rational.fixed(row[at], format.fraction)));
      return [tally.take(rows)];
    },
    end: () => [],
    warnings: () => tally.warnings(spec.filter),
  };
}

function emit({ name, loader }: FilterSpec, compiled: CompiledFilter, context: Context) {
  const folder = new DesignFolder(context.readAsset);
  const top = emitFilterTop(folder, name, compiled.engine);
  const wrapper = wrapFilter(folder, top);
  return { folder, top, wrapper, host: { ...hostFilter(compiled, top, wrapper), loader } };
}

/** By row, and then by observation. */
function cellsOf({ filter }: FilterSpec, { columns, rows }: Table) {
  const places = filter.observations.map(({ name }) => [columns.indexOf(name), columns.indexOf(givenName(name))]);
  return rows.map((row) => places.map(([at, flag]) => ({ value: row[at], isGiven: flag < 0 || row[flag].sign !== 0 })));
}

/** Observations from all over their ranges. The second row has none that may be empty, and later ones lack some. */
function benchRows({ ports, engine }: CompiledFilter): bigint[][] {
  const [random, rows] = [seededRandom(1), engine.lanes > MOST_QUICK_LANES ? BENCH_ROWS / 2 : BENCH_ROWS];
  const columns = ports.map(({ words }) => sampleWords(words, rows, random));
  return Array.from({ length: rows }, (_, row) => [
    ...columns.map((column) => column[row]),
    ...ports.map(({ observation }) => BigInt(!observation.mayBeEmpty || (row !== 1 && (row < 3 || random() < 0.7)))),
  ]);
}
