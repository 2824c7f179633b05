import { evaluateAt } from "../../kernel/evaluate.js";
import type { Kernel } from "../../kernel/kernel.js";
import { sampledInputs } from "../../kernel/samples.js";
import { seededRandom } from "../../numbers/random.js";
import { Rational } from "../../numbers/rational.js";
import { type Diagnostic, invalid, PipewrightError } from "../../spec/diagnostic.js";
import { parseSpecDocument } from "../../spec/document.js";
import { convertCore, Names } from "../../spec/fpcore/convert.js";
import { type Core, type Form, readCore, readForms, textOf } from "../../spec/fpcore/forms.js";
import { suggest } from "../../spec/suggest.js";
import type { Context } from "../app.js";
import { fitKernel } from "../kernel/fit.js";
import { type KernelSpec, readKernelSpec } from "../kernel/schema.js";
import { printSpec, type SpecText } from "./spec-text.js";

/** The default limit lies this many bits below the output's largest magnitude. */
const DEFAULT_BITS = 16;
/** The bits below its largest magnitude at which an input is exact, where it has to be. */
const EXACT_INPUT_BITS = 24;
const SAMPLES = 64;

export interface ImportOptions {
  readonly device?: string;
  readonly clock?: string;
  /** As in a spec: `2^-20` or `0.1%`. By default, it follows from the size of each output. */
  readonly error?: string;
  /** Only the FPCore with this `:name` or identifier, or whose spec has this name. */
  readonly name?: string;
}

interface Entry {
  /** An identifier that no other FPCore of the file has, in any case. */
  readonly name: string;
  /** The FPCore's own name. */
  readonly title: string;
}

export interface ImportedSpec extends Entry {
  /** YAML. */
  readonly text: string;
  readonly notes: readonly string[];
}

interface SkippedCore extends Entry {
  readonly diagnostics: readonly Diagnostic[];
}

export interface Import {
  readonly specs: readonly ImportedSpec[];
  readonly skipped: readonly SkippedCore[];
}

function attempt<Result>(work: () => Result): Result | PipewrightError {
  try {
    return work();
  } catch (error) {
    if (error instanceof PipewrightError) return error;
    throw error;
  }
}

const plainText = (form: Form | undefined) => form && (form.type === "list" ? textOf(form) : form.text);

/** A kernel spec for each FPCore that has one. Throws only for bad options, and for a file that is not FPCore at all. */
export function importFpcore(file: string, text: string, context: Context, options: ImportOptions = {}): Import {
  const cores = readForms(file, text).map((form) => attempt(() => readCore(form)));
  const sound = cores.filter((core): core is Core => !(core instanceof PipewrightError));
  if (sound.length === 0) throw cores[0] ?? invalid(`${file} holds no FPCore`);
  const callable = new Map(sound.map((core) => [core.identifier, core]));
  const importer = new Importer(context, options);

  const stem = file.replace(/^.*[/\\]|\.\w+$/g, "");
  const names = new Names([], (name) => name.toLowerCase());
  const entries = cores.map((core, at) => {
    const { properties, identifier } = core instanceof PipewrightError ? ({} as Partial<Core>) : core;
    const title = plainText(properties?.get(":name")) || identifier || (cores.length > 1 ? `${stem} ${at + 1}` : stem);
    return { core, identifier, title, name: names.claim(title) };
  });
  const wanted = options.name;
  const chosen =
    entries.find(({ name }) => name === wanted) ??
    entries.find((each) => [each.title, each.identifier ?? each.title].includes(wanted ?? ""));
  if (wanted !== undefined && !chosen) {
    const help = suggest(
      wanted,
      entries.map(({ name }) => name),
    );
    throw invalid(`${file} has no FPCore named \`${wanted}\``, { help });
  }

  const [specs, skipped]: [ImportedSpec[], SkippedCore[]] = [[], []];
  for (const { core, name, title } of chosen ? [chosen] : entries) {
    const spec =
      core instanceof PipewrightError ? core : attempt(() => importer.specOf(core, callable, { name, title }));
    if (spec instanceof PipewrightError) skipped.push({ name, title, diagnostics: spec.diagnostics });
    else specs.push({ name, title, text: printSpec(spec), notes: spec.notes });
  }
  return { specs, skipped };
}

class Importer {
  private readonly settings: Pick<SpecText, "device" | "clock" | "error">;
  private readonly hasLimit: boolean;

  constructor(
    private readonly context: Context,
    { device = "xc7a200t", clock = "150 MHz", error }: ImportOptions,
  ) {
    this.settings = { device, clock, error: error ?? "1" };
    this.hasLimit = error !== undefined;
    // Bad options are the user's to mend once, and no fault of each FPCore.
    const trial = convertCore(readCore(readForms("", "(FPCore (x) :pre (<= 1 x 2) x)")[0]), new Map());
    this.read({ ...trial, ...this.settings, name: "trial", heading: [] });
  }

  specOf(core: Core, callable: ReadonlyMap<string | undefined, Core>, { name, title }: Entry): SpecText {
    const [description, cited] = [":description", ":cite"].map((key) => plainText(core.properties.get(key)));
    const heading = [`Imported from the FPCore "${title}".`, description ?? "", cited ? `It cites ${cited}.` : ""];
    const draft = { ...convertCore(core, callable), ...this.settings, name, heading };
    const { kernel } = this.read(draft, core);
    const spec = this.hasLimit ? draft : { ...draft, ...defaultLimit(kernel) };
    return kernel.nodes.some(({ op }) => op === "less") ? this.withSafeBranches(spec, kernel) : spec;
  }

  /** Rounding a real input can take it across a jump, which no width mends. An exact input is never rounded. */
  private withSafeBranches(spec: SpecText, { inputs }: Kernel): SpecText {
    const failureOf = (trial: SpecText) => {
      const result = attempt(() => fitKernel(this.read(trial), false));
      return result instanceof PipewrightError ? result : undefined;
    };
    const failure = failureOf(spec);
    if (!failure) return spec;
    const fractionOf = (low: Rational, high: Rational) =>
      EXACT_INPUT_BITS - Math.ceil(Math.log2(high.subtract(low).toNumber()));
    const fractions = new Map(inputs.map(({ name, low, high }) => [name, fractionOf(low, high)]));
    const note = "The inputs are declared exact, because rounding one could take it across a jump between branches.";
    const exact = { ...spec, fractions, notes: [...spec.notes, note] };
    if (!failureOf(exact)) return exact;
    return {
      ...spec,
      notes: [...spec.notes, `This spec does not build as it stands: ${failure.diagnostics[0].message}.`],
    };
  }

  /** The text is not the user's, so its errors are laid at the FPCore. */
  private read(spec: SpecText, core?: Core): KernelSpec {
    const read = attempt(() => readKernelSpec(parseSpecDocument(`${spec.name}.yaml`, printSpec(spec)), this.context));
    if (!(read instanceof PipewrightError)) return read;
    const moved = read.diagnostics.map(({ span, label, ...diagnostic }) => {
      const written = span?.lineText.slice(span.column - 1, span.column - 1 + span.length);
      return { ...diagnostic, span: core?.span, label: core && written && `\`${written}\` ${label ?? "in its spec"}` };
    });
    throw new PipewrightError("invalid", moved);
  }
}

function defaultLimit(kernel: Kernel): Pick<SpecText, "error" | "errorComment"> {
  let largest = 0;
  for (const row of sampledInputs(kernel, seededRandom(1), SAMPLES)) {
    const point = new Map(kernel.inputs.map(({ name }, column) => [name, row[column]]));
    try {
      const [value] = evaluateAt(kernel, { input: (name) => point.get(name) ?? Rational.ZERO, present: () => true });
      largest = Math.max(largest, Math.abs(value.toNumber()));
    } catch (error) {
      // A point outside a function's domain, which `build` will name.
      if (!(error instanceof RangeError)) throw error;
    }
  }
  if (largest === 0 || largest === Infinity) return { error: `2^-${DEFAULT_BITS}` };
  return {
    error: `2^${Math.floor(Math.log2(largest)) - DEFAULT_BITS}`,
    errorComment: `A default: ${DEFAULT_BITS} bits below the largest sampled magnitude, ${Number(largest.toPrecision(3))}.`,
  };
}
