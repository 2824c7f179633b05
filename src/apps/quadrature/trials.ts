import { budgetFor, mostCores } from "../../emit/sums/area.js";
import { type SumCircuit, sumCircuitOf } from "../../emit/sums/model.js";
import { timingOf } from "../../emit/sums/timing.js";
import { exceeded } from "../../estimators/resources.js";
import { Interval } from "../../numbers/interval.js";
import { resultsOf, wordsSent } from "../../precision/host/words.js";
import { infeasible, PipewrightError, unlessRefused } from "../../spec/diagnostic.js";
import type { Context } from "../app.js";
import { runJobs } from "../jobs.js";
import { remembering } from "../remembering.js";
import { outputGain } from "./doubles.js";
import { type DoublesProgram, doublesProgram } from "./doubles-program.js";
import type { Sample } from "./integral.js";
import { type CompiledIntegrand, compileIntegrand, type Precision } from "./integrand.js";
import { engineOf, integratorOf } from "./integrator.js";
import type { Reference } from "./reference.js";
import { drawCorners, drawSamples, sampleInDoubles } from "./samples.js";
import type { QuadratureSpec } from "./schema.js";
import { UnitForm } from "./unit-form.js";

/** The search's samples, the fresh ones that confirm its choice, and corners, which are only reported. */
export type Round = 0 | 1 | 2;

/** Over a round's samples, by output. */
export interface Errors {
  readonly rms: readonly number[];
  readonly largest: readonly number[];
}

export const DOUBLE = { arithmetic: "float", mantissa: 53, exponent: 11 } as const;

/** As shares of the tolerance: the most doubt in the reference values, and the most that rounding terms for the sum adds. */
const [MOST_DOUBT, SUMMING_SHARE] = [1 / 8, 1 / 16];
/** A failing design is mostly known by its first samples, so the host's words are made a few at a time. */
const [FIRST_BATCH, BATCH] = [4, 32];
const REFERENCE_BATCH = 8;
/** Of a recursion's range: a coarse grid may miss a slight excess. */
const RANGE_SLACK = 1 / 16;

/** Measures designs: their errors by the bit-exact model, and their rates by the estimator. Nothing is measured twice. */
export class Trials {
  readonly form: UnitForm;
  /** The pairs of precision and density whose error has been asked for. */
  readonly evaluated = new Set<string>();
  private readonly program: DoublesProgram;
  private readonly remembered: ReturnType<typeof remembering>;
  private readonly samples: readonly (readonly Sample[])[];
  private readonly compiled = new Map<string, CompiledIntegrand | PipewrightError>();
  private readonly circuits = new Map<string, SumCircuit>();
  /** For each round, its samples by their last errors, the worst first. */
  private readonly orders: number[][];

  constructor(
    readonly spec: QuadratureSpec,
    private readonly context: Context,
  ) {
    const { integral, target, cores } = spec;
    this.program = doublesProgram(integral);
    this.samples = [drawSamples(spec, 0), drawSamples(spec, 1), unlessRefused(() => drawCorners(spec)) ?? []];
    this.orders = this.samples.map((samples) => [...samples.keys()]);
    this.remembered = remembering(context, ["quadrature", integral, this.samples, target, cores]);
    this.form = integral.recursion ? this.recursionForm() : new UnitForm(integral);
  }

  sampleCount(round: Round): number {
    return this.samples[round].length;
  }

  /** For each output, the rms of the reference values' own doubts. */
  doubts(round: Round): number[] {
    const references = this.references(round);
    return this.rmsOf(references.map(({ doubts }) => doubts));
  }

  /** With `stopsEarly` it gives nothing for a design that fails, as soon as that is certain. */
  errors(precision: Precision, density: number, round: Round, stopsEarly: boolean): Errors | undefined {
    const key = JSON.stringify([precision, density]);
    this.evaluated.add(key);
    const quick = this.remembered(["errors", key, round], () => this.measure(precision, density, round, true));
    if (quick || stopsEarly) return quick ?? undefined;
    return (
      this.remembered(["all errors", key, round], () => this.measure(precision, density, round, false)) ?? undefined
    );
  }

  /** For each output, the largest error. Nothing where a corner has no result, or no settled reference value. */
  cornerErrors(precision: Precision, density: number): readonly number[] | undefined {
    if (this.sampleCount(2) === 0) return undefined;
    return unlessRefused(() => this.errors(precision, density, 2, false))?.largest;
  }

  cores(precision: Precision, density: number): { lanes: number; problemsPerSecond: number } {
    const { target, cores: stated } = this.spec;
    return this.remembered(["cores", precision, density], () => {
      const integrand = unlessRefused(() => this.integrand(precision));
      const engine = integrand && engineOf(this.form, integrand, density);
      const fits = (count: number) => engine && exceeded(budgetFor(engine, count, target), target.budget).length === 0;
      const lanes = stated ? (fits(stated) ? stated : 0) : engine ? mostCores(engine, target) : 0;
      return {
        lanes,
        problemsPerSecond: engine && lanes > 0 ? target.clockHertz / timingOf(engine, lanes).problemClocks : 0,
      };
    });
  }

  /** Throws the compiler's refusal, if it has one. */
  integrand(precision: Precision): CompiledIntegrand {
    const key = JSON.stringify(precision);
    if (!this.compiled.has(key)) {
      const termErrors = this.termErrors();
      try {
        this.compiled.set(key, compileIntegrand(this.form, precision, termErrors, this.spec.target));
      } catch (failure) {
        if (!(failure instanceof PipewrightError)) throw failure;
        this.compiled.set(key, failure);
      }
    }
    const found = this.compiled.get(key);
    if (!found || found instanceof PipewrightError) throw found;
    return found;
  }

  references(round: Round): Reference[] {
    const samples = this.samples[round].map(sampleInDoubles);
    const references: Reference[] = [];
    for (let from = 0; from < samples.length; from += REFERENCE_BATCH) {
      const some = samples.slice(from, from + REFERENCE_BATCH);
      const onResult = (_: Reference, at: number) =>
        this.context.progress?.(from + at + 1, samples.length, "reference values");
      references.push(
        ...this.remembered(["references", round, from], () =>
          runJobs(this.context, "references", this.program, some, onResult),
        ),
      );
    }
    const doubts = this.rmsOf(references.map((reference) => reference.doubts));
    const unsettled = this.spec.integral.outputs.findIndex(({ rms }, at) => !(doubts[at] <= MOST_DOUBT * rms));
    if (unsettled < 0) return references;
    const { name, span, rms } = this.spec.integral.outputs[unsettled];
    throw infeasible(
      `the reference values of \`${name}\` do not converge: they are in doubt by ${doubts[unsettled].toExponential(1)}, which is too near its \`rms\` of ${rms}`,
      {
        span,
        help: `raise \`rms\` to ${((2 * doubts[unsettled]) / MOST_DOUBT).toExponential(0)}, or change the variables so that the integrand is smooth inside the limits`,
      },
    );
  }

  /** With room for the values that the samples reach. Past a stated range, every design would raise its alarm. */
  private recursionForm(): UnitForm {
    const { integral } = this.spec;
    const reached = this.references(0).reduce(
      (all, { reached: [least, most] = [0, 0] }) => all.hull(new Interval(least, most)),
      Interval.ZERO,
    );
    const form = new UnitForm(integral, reached);
    const { range = reached } = form.recursion ?? {};
    const slack = RANGE_SLACK * range.span;
    if (reached.lo >= Math.min(0, range.lo) - slack && reached.hi <= Math.max(0, range.hi) + slack) return form;
    throw infeasible(`on the samples, the values of the recursion reach ${reached}, beyond its \`range\``, {
      span: integral.recursion?.span,
      help: "widen `recursion.range`, with some room for the rule's own error, or leave it out",
    });
  }

  private termErrors(): number[] {
    const { outputs, recursion } = this.spec.integral;
    const [gainsOf, references] = [outputGain(this.program), this.references(0)];
    const gains = this.samples[0].map((sample, at) => gainsOf(sampleInDoubles(sample), references[at].integrals));
    const reach = (recursion?.mostDates ?? 1) * (this.form.largestVolume || 1);
    return outputs.map(
      ({ rms }, at) => (SUMMING_SHARE * rms) / reach / (gains.reduce((most, each) => Math.max(most, each[at]), 0) || 1),
    );
  }

  private rmsOf(rows: readonly (readonly number[])[], count = rows.length): number[] {
    return this.spec.integral.outputs.map((_, at) =>
      Math.sqrt(rows.reduce((sum, row) => sum + row[at] ** 2, 0) / count),
    );
  }

  /** Null for a design that fails: one that gives no result, or with `stopsEarly`, one that is over a tolerance. */
  private measure(precision: Precision, density: number, round: Round, stopsEarly: boolean): Errors | null {
    const [samples, references, order] = [this.samples[round], this.references(round), this.orders[round]];
    const { outputs } = this.spec.integral;
    const solve = precision === DOUBLE ? this.inDoubles(density) : this.onModel(precision, density);
    if (!solve) return null;
    const isOver = (errors: readonly number[], slack: number) =>
      errors.some((error, at) => !(error <= slack * outputs[at].rms));
    const what = `samples at ${precision.mantissa} bits in ${precision.arithmetic}, density ${density}`;
    const misses = new Map<number, number[]>();
    const squares = outputs.map(() => 0);
    let hasFailed = false;
    for (let from = 0; from < order.length && !hasFailed; from = misses.size) {
      const batch = order.slice(from, from + (from === 0 ? FIRST_BATCH : BATCH));
      solve(
        batch.map((index) => samples[index]),
        (values, at) => {
          const miss = references[batch[at]].values.map((value, output) => (values?.[output] ?? Infinity) - value);
          misses.set(batch[at], miss);
          for (const [output, size] of miss.entries()) squares[output] += size ** 2 / samples.length;
          this.context.progress?.(misses.size, samples.length, what);
          // The slack keeps the verdict from depending on the order of a sum.
          hasFailed = !values || (stopsEarly && isOver(squares.map(Math.sqrt), 1 + 1e-9));
          return !hasFailed;
        },
      );
    }
    const badness = (index: number) =>
      Math.max(0, ...(misses.get(index) ?? []).map((size, at) => Math.abs(size) / outputs[at].rms));
    order.sort((a, b) => Number(badness(b) > badness(a)) - Number(badness(a) > badness(b)));
    if (hasFailed) return null;
    const rows = samples.map((_, index) => misses.get(index) ?? []);
    const largest = outputs.map((_, at) => rows.reduce((most, row) => Math.max(most, Math.abs(row[at])), 0));
    const rms = this.rmsOf(rows);
    return stopsEarly && isOver(rms, 1) ? null : { rms, largest };
  }

  private inDoubles(density: number): Solve {
    return (samples, onValues) => {
      const items = samples.map((sample) => ({ sample: sampleInDoubles(sample), density }));
      runJobs(this.context, "rule", this.program, items, onValues);
    };
  }

  private onModel(precision: Precision, density: number): Solve | undefined {
    const integrand = unlessRefused(() => this.integrand(precision));
    if (!integrand) return undefined;
    const { engine, task } = integratorOf(this.form, integrand, density);
    // A model is compiled once for each object that the workers are given.
    const key = JSON.stringify([precision, engine.recursion?.shift]);
    const circuit = this.circuits.get(key) ?? sumCircuitOf(engine);
    this.circuits.set(key, circuit);
    return (samples, onValues) => {
      const items = samples.map((sample) => ({ density, sent: wordsSent(task, sample) }));
      runJobs(this.context, "sums", circuit, items, (received, at) => {
        const words = received.map((word) => [word]);
        return onValues(
          unlessRefused(() => resultsOf(task, samples[at], words))?.map((value) => value.toNumber()),
          at,
        );
      });
    };
  }
}

/** Tells each sample's outputs in turn, or nothing where it has none, until it is told to stop. */
type Solve = (samples: readonly Sample[], onValues: (values: number[] | undefined, at: number) => boolean) => void;
