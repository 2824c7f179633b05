import { z } from "zod";
import { LOADERS, type Loader } from "../../emit/host/host.js";
import type { Device } from "../../estimators/device.js";
import { resourcesSchema } from "../../estimators/device-file.js";
import { mapResources, RESOURCE_KINDS, type Resources } from "../../estimators/resources.js";
import type { Constants } from "../../kernel/constants.js";
import type { Grid } from "../../kernel/grid.js";
import { type DeclaredGrid, gridSchema, readGrid, sizeFault } from "../../kernel/grid-schema.js";
import type { Kernel, KernelParameter } from "../../kernel/kernel.js";
import { MOST_OFFSET } from "../../kernel/lower.js";
import { parametersSchema, readParameters, warnOfUnusedParameters } from "../../kernel/parameters.js";
import { kernelSchema, readKernel } from "../../kernel/schema.js";
import type { Platform } from "../../partition/problem.js";
import type { RunTimeCount } from "../../rdfg/counts.js";
import type { Program, Window } from "../../rdfg/program.js";
import type { Span } from "../../spec/diagnostic.js";
import type { SpecDocument } from "../../spec/document.js";
import type { Field } from "../../spec/field.js";
import { dictionary, list, mapping, openDocument, pair, scalar } from "../../spec/shape.js";
import { checkName } from "../../spec/tokens.js";
import { BYTES_PER_SECOND, SECONDS } from "../../spec/units.js";
import type { Context, Spec } from "../app.js";
import { type Common, commonSchema, readCommon, readResources } from "../common.js";
import { Counts, countsSchema } from "./read-counts.js";
import { type Callee, programSchema, readProgram } from "./read-program.js";
import { devicesSchema, readDevices, readRegions, regionsSchema } from "./read-sharing.js";

type PipelineFunction =
  /** A call's arguments and targets follow the order of the kernel's inputs and outputs. */
  | { readonly kind: "kernel"; readonly name: string; readonly kernel: Kernel; readonly span: Span }
  /** Known only by its cost. Its counts of inputs and outputs are those of its calls. */
  | {
      readonly kind: "block";
      readonly name: string;
      /** Of one lane. */
      readonly cost: Resources;
      readonly window: Window;
      readonly inputs: number;
      readonly outputs: number;
      readonly span: Span;
    };

interface PipelinePlatform extends Pick<Platform, "regions" | "devices"> {
  /** Absent where the spec leaves it out: it is then not counted. Likewise `memoryBytesPerSecond`. */
  readonly linkBytesPerSecond?: number;
  readonly memoryBytesPerSecond?: number;
  readonly infrastructure: Resources;
  /** What loads the bitstreams on the board. */
  readonly loader?: Loader;
  /** Of one load: as given, or the device's bitstream over a rate. */
  readonly reconfigurationSeconds: number;
}

export interface PipelineSpec extends Spec {
  readonly kind: "pipeline";
  /** Those that the program calls, in the spec's order. */
  readonly functions: ReadonlyMap<string, PipelineFunction>;
  /** Every call names a function and has its arity. */
  readonly program: Program;
  /** Those that the program uses. */
  readonly counts: readonly RunTimeCount[];
  /** The streams that are read before they are written, in the order of their first use. */
  readonly inputs: readonly string[];
  readonly results: readonly string[];
  /** Of every array. */
  readonly grid?: Grid;
  /** In items. A plain number in the spec is a range of that one size. */
  readonly size: { readonly min: number; readonly max: number; readonly value: number };
  readonly lanes: "per-function" | "uniform";
  readonly platform: PipelinePlatform;
}

const functionSchema = mapping(
  {
    ...kernelSchema.partial().shape,
    cost: resourcesSchema("cost: { lut: 5000 }").optional(),
    window: pair("window: [-1, 1]").optional(),
  },
  "f: { cost: { lut: 5000 }, window: [-1, 1] }",
);

const platformSchema = mapping(
  {
    link: scalar("link: 1 GB/s").optional(),
    memory: scalar("memory: 12.8 GB/s").optional(),
    infrastructure: resourcesSchema("infrastructure: { lut: 4000 }").optional(),
    devices: devicesSchema,
    loader: z.enum(LOADERS).optional(),
    reconfiguration: mapping(
      { time: scalar("time: 100 ms").optional(), rate: scalar("rate: 400 MB/s").optional(), regions: regionsSchema },
      "reconfiguration: { time: 100 ms }",
    ).optional(),
  },
  "platform: { link: 1 GB/s }",
);

const sizeSchema = z.union([
  z.string(),
  mapping({ range: pair("range: [1e3, 1e9]").optional(), value: scalar("value: 1e6") }, "size: 1e6"),
]);

export const pipelineSpecSchema = mapping({
  ...commonSchema.shape,
  ...gridSchema.shape,
  parameters: parametersSchema,
  platform: platformSchema.optional(),
  lanes: z.enum(["per-function", "uniform"]).optional(),
  size: sizeSchema,
  functions: dictionary(functionSchema, "functions: { f: { cost: { lut: 5000 } } }"),
  counts: countsSchema,
  program: programSchema,
  results: list(scalar("results: [y]"), "results: [y]"),
});

type FunctionField = Field<z.output<typeof functionSchema>>;

export function readPipelineSpec(document: SpecDocument, context: Context): PipelineSpec {
  const root = openDocument(document, pipelineSpecSchema);
  const common = readCommon(root, context);
  const { name, constants, device, target } = common;
  const functionFields = root.get("functions").entries();
  const callees = new Map(functionFields.map((field) => [field.key, calleeOf(field)]));
  const { program, counts, inputs, results, firstCalls } = readProgram(
    root.get("program"),
    root.get("results"),
    callees,
    new Counts(root.get("counts"), constants),
  );

  const size = readSize(root.get("size"), constants);
  const parameters = readParameters(root.get("parameters"), constants);
  const onGrid = readGrid(root, constants, size?.max);
  const fault = onGrid && size && !root.problems.errors.length && sizeFault(onGrid.grid, size.value);
  if (fault) root.get("size").error(`the size is ${size.value}, but ${fault.cause}`, fault.help);
  const functions = new Map<string, PipelineFunction>();
  for (const field of functionFields) {
    const [defined, call] = [readFunction(field, common, parameters, onGrid), firstCalls.get(field.key)];
    if (!call) root.problems.warning(field.keySpan, `the function \`${field.key}\` is never called`);
    else if (defined?.kind === "kernel")
      functions.set(field.key, { ...defined, kernel: { ...defined.kernel, length: size?.max } });
    else if (defined)
      functions.set(field.key, { ...defined, inputs: call.inputs.length, outputs: call.outputs.length });
  }
  const platform = readPlatform(root.get("platform"), device, constants);
  const lanes = root.get("lanes").choice ?? "per-function";
  warnOfUnusedParameters(
    parameters,
    [...functions.values()].flatMap((each) => (each.kind === "kernel" ? each.kernel : [])),
    root.problems,
  );
  constants.warnOfUnused();
  const { warnings } = root.problems;
  return root.problems.settle<PipelineSpec>(
    target &&
      size &&
      platform && {
        kind: "pipeline",
        name,
        target,
        functions,
        program,
        counts,
        inputs,
        results,
        size,
        ...(onGrid && { grid: onGrid.grid }),
        lanes,
        platform,
        warnings,
      },
  );
}

function calleeOf(field: FunctionField): Callee {
  const [inputs, outputs] = [field.get("inputs"), field.get("outputs")].map((group) =>
    group.isMapping ? group.entries().map((entry) => entry.key) : undefined,
  );
  return { inputs, outputs };
}

function readFunction(
  field: FunctionField,
  { constants, device }: Common,
  parameters: readonly KernelParameter[],
  onGrid?: DeclaredGrid,
) {
  const [name, span, window] = [field.key, field.keySpan, field.get("window")];
  checkName(name, span, field.problems);
  if (!field.isMapping) return undefined;
  if (!field.get("cost").isPresent) {
    const missing = (["inputs", "outputs"] as const).filter((key) => !field.get(key).isPresent);
    const help = "a function is a kernel with `inputs` and `outputs`, or a block with a `cost`";
    for (const key of missing.length === 2 ? ["cost"] : missing) field.reportMissing(key, help);
    if (missing.length > 0) return undefined;
    if (window.isPresent) window.error("a kernel's window follows from its offsets", "remove `window`");
    const length = field.get("length");
    if (length.isPresent) length.error("a function's length is the top of the pipeline's `size`", "remove `length`");
    if (field.get("arithmetic").choice === "bitstream") {
      const help = "use `fixed` or `float` here, or build the function alone with `kind: kernel`";
      field.get("arithmetic").error("a function of a pipeline cannot use bit streams", help);
    }
    const kernel = readKernel(name, field, constants, parameters, onGrid);
    return kernel && ({ kind: "kernel", name, kernel, span } as const);
  }
  for (const { key, keySpan } of field.entries()) {
    if (!Object.hasOwn(kernelSchema.shape, key)) continue;
    field.problems.error(keySpan, `\`${name}\` has a \`cost\`, so it is a block and takes no \`${key}\``, {
      help: "remove `cost` to make it a kernel; a block's inputs and outputs follow from its calls",
    });
  }
  const stated = readResources(field.get("cost"), device, constants);
  const isZero = (kind: keyof Resources) => stated[kind] === 0 || !field.get("cost").get(kind).isPresent;
  const given = field.get("cost").entries();
  if (
    field.get("cost").isMapping &&
    given.every(({ key }) => Object.hasOwn(stated, key)) &&
    RESOURCE_KINDS.every(isZero)
  ) {
    field
      .get("cost")
      .error(`\`${name}\` costs nothing, so its lanes have no limit`, "for example, `cost: { lut: 5000 }`");
  }
  const [first = 0, last = first] = window.items().map((end) => constants.integer(end, -MOST_OFFSET, MOST_OFFSET));
  if (first > last)
    window.error(`the window of \`${name}\` is reversed`, `write the lower offset first: [${last}, ${first}]`);
  return { kind: "block", name, cost: mapResources((kind) => stated[kind] ?? 0), window: [first, last], span } as const;
}

function readSize(field: Field<z.output<typeof sizeSchema>>, constants: Constants): PipelineSpec["size"] | undefined {
  const [valueField, range] = [field.isMapping ? field.get("value") : field, field.get("range")];
  const value = constants.integer(valueField, 1);
  const [min, max] = range.isPresent ? range.items().map((end) => constants.integer(end, 1)) : [value, value];
  if (min === undefined || max === undefined) return;
  if (min > max) return range.error("the range of `size` is reversed", `write the lower end first: [${max}, ${min}]`);
  if (value === undefined) return;
  if (value >= min && value <= max) return { min, max, value };
  return valueField.error(
    `the size ${value} lies outside its range, [${min}, ${max}]`,
    "change it, or widen `size.range`",
  );
}

function readPlatform(
  field: Field<z.output<typeof platformSchema> | undefined>,
  device: Device | undefined,
  constants: Constants,
): PipelinePlatform | undefined {
  const reconfiguration = field.get("reconfiguration");
  const seconds = constants.quantity(reconfiguration.get("time"), SECONDS, "zero");
  const bytesPerSecond = constants.quantity(reconfiguration.get("rate"), BYTES_PER_SECOND);
  if (seconds !== undefined && bytesPerSecond !== undefined) {
    reconfiguration.get("rate").error("`reconfiguration` has both a `time` and a `rate`", "keep one of them");
  }
  const linkBytesPerSecond = constants.quantity(field.get("link"), BYTES_PER_SECOND);
  const memoryBytesPerSecond = constants.quantity(field.get("memory"), BYTES_PER_SECOND);
  const stated = readResources(field.get("infrastructure"), device, constants);
  const regions = readRegions(reconfiguration.get("regions"), device, constants);
  const devices = readDevices(field.get("devices"), constants);
  const loader = field.get("loader").choice;
  if (regions && loader === "openfpgaloader") {
    const help = "remove `reconfiguration.regions`, or load with `fpga-manager` or `overlay`";
    field.get("loader").error("openFPGALoader cannot make partial loads: it clears the whole device", help);
  }
  if (!device) return;
  return {
    ...(loader && { loader }),
    ...(regions && { regions }),
    ...(devices && { devices }),
    linkBytesPerSecond,
    memoryBytesPerSecond,
    infrastructure: mapResources((kind) => stated[kind] ?? 0),
    reconfigurationSeconds: seconds ?? device.bitstreamBytes / (bytesPerSecond ?? device.configurationBytesPerSecond),
  };
}
