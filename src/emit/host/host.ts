import type { Format } from "../../numbers/format.js";
import { type BeatField, flagCount, type Wrapper } from "../axi-wrapper.js";
import { integer, list, string, struct } from "./c-text.js";
import { type Conversion, type Declared, type Prologue, prologueTable, quantityTable } from "./numbers.js";
import { type HostPreload, PRELOAD_FILE, preloadTable, preloadText } from "./preload.js";
import { type HostProblem, problemTable } from "./problem.js";
import { registersHeader } from "./registers.js";
import { type HostSchedule, scheduleTables } from "./schedule.js";

/** The back ends that `platform.loader` may name. */
export const LOADERS = ["fpga-manager", "overlay", "openfpgaloader"] as const;
export type Loader = (typeof LOADERS)[number];

/** The register ITEMS has 32 bits. */
const MOST_ITEMS = 2 ** 32 - 1;

/** One pass over the data. Arrays are bound to the core's ports. */
export interface HostPass {
  readonly segment: number;
  readonly step: number;
  readonly units: readonly number[];
  readonly reads: readonly (readonly [port: string, array: string])[];
  readonly writes: readonly (readonly [port: string, array: string])[];
}

export interface HostConfiguration {
  readonly name: string;
  readonly wrapper: Wrapper;
  /** Their outputs are the wrapper's registers, in order. */
  readonly prologues: readonly Prologue[];
  readonly passes: readonly HostPass[];
}

export interface HostInput extends Declared {
  /** With it, a cell may be empty, and then becomes this word. */
  readonly emptyWord?: bigint;
  /** Gets 0 for an empty cell, and otherwise 1. */
  readonly givenArray?: string;
}

interface HostResult {
  readonly name: string;
  /** Without it, the input of that name comes back as it was given. */
  readonly array?: string;
  /** With it, the array is a count and no column: this is said of the rows where it is not 0. These come last. */
  readonly warning?: string;
}

/** All that the host program knows of a design, of any kind. */
export interface HostDesign {
  readonly arrays: ReadonlyMap<string, Format & Conversion & { readonly mantissa?: number }>;
  /** Each fills the array of its name, if there is one. */
  readonly inputs: readonly HostInput[];
  readonly results: readonly HostResult[];
  /** The streams that the proof covers. */
  readonly items: { readonly leastItems?: number; readonly mostItems?: number; readonly planeItems?: number };
  readonly configurations: readonly HostConfiguration[];
  readonly schedule: HostSchedule;
  readonly loader?: Loader;
  /** With it, a row of data is a whole problem, and `inputs` and `results` are empty. */
  readonly problem?: HostProblem;
  /** With it, the two arrays are a CDO's totals. `table` is a `pw_legs *`, and the pass is silent for `quietClocks`. */
  readonly legs?: { readonly table: string; readonly quietClocks: number };
  readonly preload?: HostPreload;
  /** For a design that reads no column: a row holds this many items of each result, one after another. */
  readonly rowItems?: number;
  /** The first line of the results, as CSV, in place of their names. It travels with a preload. */
  readonly header?: string;
}

/** Where the package's host/ folder comes from. */
interface HostAssets {
  readAsset(path: string): string;
  listAssets(folder: string): string[];
}

function configurationTable(configuration: HostConfiguration, arrays: readonly string[], all: readonly Prologue[]) {
  const { name, wrapper, prologues, passes } = configuration;
  const { layout } = wrapper;
  const fields = (side: readonly BeatField[]) =>
    list(
      "pw_field",
      side.map(({ unit, width }) => struct({ unit, width })),
    );
  const bindings = (side: readonly BeatField[], bound: HostPass["reads"]) =>
    list(
      "pw_binding",
      bound.map(([port, array]) =>
        struct({ field: side.findIndex((field) => field.port === port), array: arrays.indexOf(array) }),
      ),
    );
  const passTable = ({ segment, step, units, reads, writes }: HostPass) =>
    struct({
      segment,
      step,
      units: list("size_t", units),
      reads: bindings(layout.inputs, reads),
      writes: bindings(layout.outputs, writes),
    });
  const units = layout.units.map(({ lanes, isFixed }) => struct({ lanes, is_fixed: isFixed }));
  const prologuesAt = prologues.map((prologue) => all.indexOf(prologue));
  return struct({
    name: string(name),
    top: string(wrapper.name),
    identifier: `UINT64_C(0x${wrapper.identifier})`,
    lanes: layout.lanes,
    units: list("pw_unit", units),
    inputs: fields(layout.inputs),
    outputs: fields(layout.outputs),
    flag_count: flagCount(layout),
    prologues: list("size_t", prologuesAt),
    passes: list("pw_pass", passes.map(passTable)),
  });
}

function designTable(design: HostDesign): string {
  const { inputs, configurations, items } = design;
  const names = [...design.arrays.keys()];
  const indexText = (at: number) => (at < 0 ? "PW_NONE" : at);
  const prologues = [...new Set(configurations.flatMap((each) => each.prologues))];
  const arrays = [...design.arrays].map(([name, { width, signed, fraction, mantissa }]) =>
    struct({ name: string(name), format: struct({ width, is_signed: signed, fraction }), mantissa }),
  );
  const columns = inputs.map((input) =>
    struct({
      quantity: quantityTable(input, design.arrays.get(input.name) ?? { fraction: 0 }),
      array: indexText(names.indexOf(input.name)),
      may_be_empty: input.emptyWord === undefined ? undefined : true,
      empty_word: input.emptyWord === undefined ? undefined : integer(input.emptyWord),
      given_array: indexText(input.givenArray === undefined ? -1 : names.indexOf(input.givenArray)),
    }),
  );
  const results = design.results.map(({ name, array, warning }) =>
    struct({
      name: string(name),
      array: indexText(array === undefined ? -1 : names.indexOf(array)),
      input: indexText(array === undefined ? inputs.findIndex((input) => input.name === name) : -1),
      warning: warning && string(warning),
    }),
  );
  const tables = configurations.map((each) => configurationTable(each, names, prologues));
  const configurationNames = configurations.map(({ name }) => name);
  return struct({
    loader: design.loader && string(design.loader),
    least_items: items.leastItems ?? 0,
    most_items: Math.min(MOST_ITEMS, items.mostItems ?? MOST_ITEMS),
    items_multiple: items.planeItems ?? 1,
    arrays: list("pw_array", arrays),
    inputs: list("pw_input", columns),
    results: list("pw_result", results),
    prologues: list("pw_prologue", prologues.map(prologueTable)),
    configurations: list("pw_configuration", tables),
    legs: design.legs?.table,
    quiet_clocks: design.legs?.quietClocks,
    problem: design.problem && problemTable(design.problem),
    preload: design.preload && preloadTable(design, design.preload),
    row_items: design.rowItems,
    header: design.header === undefined ? undefined : string(design.header),
    ...scheduleTables(design.schedule, configurationNames, names),
  });
}

/** Only Verilog identifiers reach make, and the paths that are made of them. */
function makeVariables({ configurations }: HostDesign): string {
  const wrappers = configurations.map(({ wrapper }) => wrapper);
  return [
    "# The wrappers of this design. Generated by Pipewright.",
    `TOPS = ${wrappers.map(({ name }) => name).join(" ")}`,
    ...wrappers.map(({ name, files }) => `FILES_${name} = ${files.map((path) => `../${path}`).join(" ")}`),
    "",
  ].join("\n");
}

/** The folder host/: the fixed sources, and generated files that hold only data. */
export function hostFiles(design: HostDesign, assets: HostAssets): Map<string, string> {
  const sources = assets.listAssets("host").filter((name) => /^Makefile$|\.(c|cpp|h)$/.test(name));
  const head = '/* The tables of this design. Generated by Pipewright. */\n#include "design.h"';
  return new Map([
    ...sources.map((name) => [`host/${name}`, assets.readAsset(`host/${name}`)] as const),
    ["host/registers.h", registersHeader()],
    ["host/design.c", `${head}\n\nconst pw_design pw_this_design = ${designTable(design)};\n`],
    ["host/design.mk", makeVariables(design)],
    ...(design.preload ? [[`host/${PRELOAD_FILE}`, preloadText(design, design.preload)] as const] : []),
  ]);
}
