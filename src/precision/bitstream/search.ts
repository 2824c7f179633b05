import type { Target } from "../../estimators/device.js";
import { LONGEST_STREAM_BITS } from "../../kernel/bitstream-schema.js";
import type { BitstreamChoice, Kernel, KernelOutput } from "../../kernel/kernel.js";
import { formatHolding } from "../../numbers/format.js";
import type { Count, StreamSchedule } from "../../operators/bitstream/design.js";
import { checkExact } from "../../operators/bitstream/exactness.js";
import { infeasible, type PipewrightError, unlessRefused } from "../../spec/diagnostic.js";
import { bitstreamDatapath } from "../bitstream-datapath.js";
import { type Datapath, intervalOf } from "../datapath.js";
import { areaOf } from "../hardware.js";
import { MOST_LEVEL_BITS, type StreamTap } from "./frames.js";
import { lowerToStreams, type StreamPlan } from "./lower.js";
import { LONGEST_COUNTED_BITS, Measurement, type Proof, portTapsOf, streamInputs } from "./measure.js";
import { chooseReadOut, type MeanError, type ReadOut } from "./read-out.js";
import { familiesOf, schedulesOf } from "./schedules.js";
import { StreamWiring } from "./sources.js";
import { roundingOf } from "./term-bounds.js";
import { hasQuotient, type Term, tapsOf, withBinaryWeights } from "./terms.js";

/** Once a length meets the limits, other methods may be up to 2^this times as long. */
const MOST_EXTRA_BITS = 4;
/** A divider's counter has this many bits fewer than the count of cycles, so that it settles in the first half. */
const DIVIDER_SPARE_BITS = [3, 4, 5, 6];
/** After so many schedules have passed the screening and failed the proof, only Sobol points and exact methods go on. */
const MOST_FAILED_PROOFS = 16;
const LONGEST_DIVIDER_BITS = 16;

interface StreamDesign {
  readonly datapath: Datapath;
  readonly outputs: readonly { readonly name: string; readonly proof: Proof; readonly mean?: MeanError }[];
}

export interface StreamSearch {
  readonly chosen: StreamDesign;
  /** The least design of each method that meets the limits, the least first. */
  readonly designs: readonly StreamDesign[];
}

const limitOf = (limit: KernelOutput["error"]) => limit?.toNumber() ?? Infinity;

/** The method, length and lanes of least area that meet the limits and the target's interval. */
export function searchStreams(kernel: Kernel, choice: BitstreamChoice, target: Target): StreamSearch {
  const plans = plansOf(kernel, choice);
  const designs = designsOf(kernel, plans, choice, target);
  if (designs.length === 0) throw noDesign(kernel, plans, choice, target);
  return { chosen: designs[0], designs };
}

/** Real inputs get the fewest bits whose rounding takes half of each limit, or one bit more. */
function plansOf(kernel: Kernel, choice: BitstreamChoice): StreamPlan[] {
  const planAt = (bits: number) => lowerToStreams(kernel, bits);
  const finest = planAt(MOST_LEVEL_BITS);
  if (!finest.taps.some(({ rounding }) => rounding > 0)) {
    // The third and later of relatively prime periods are too short for all the levels of their width.
    const roomy =
      choice.method === "relatively-prime" && unlessRefused(() => lowerToStreams(kernel, MOST_LEVEL_BITS, 1));
    const values = finest.values.map(withBinaryWeights);
    const isPadded = values.some((value, at) => value !== finest.values[at]);
    return [finest, roomy || [], isPadded ? { ...finest, values } : []].flat();
  }
  refuseJumps(kernel, finest);
  const spareBits = kernel.outputs.map(({ error, meanError }, at) => {
    const { scale, term } = finest.values[at];
    const limit = Math.min(limitOf(error) / 2, limitOf(meanError));
    const allowed = limit < Infinity ? limit : scale.toNumber() / (choice.length ?? 1);
    const rounding = scale.toNumber() * roundingOf(term, finest.taps);
    return rounding > 0 ? Math.floor(Math.log2(allowed / rounding)) : Infinity;
  });
  const fewest = Math.max(3, MOST_LEVEL_BITS - Math.min(...spareBits));
  const plans = [fewest, fewest + 1].flatMap(
    (bits) => (bits < MOST_LEVEL_BITS && unlessRefused(() => planAt(bits))) || [],
  );
  return plans.length === 2 ? plans : [...plans, finest];
}

/** A comparison of a rounded input may go either way, and no length mends that. */
function refuseJumps({ outputs }: Kernel, { taps, values }: StreamPlan): void {
  for (const [at, { scale, term }] of values.entries()) {
    const jump = tapsOf(term).find((tap) => taps[tap].rounding >= 2 ** taps[tap].bits / 2);
    const { name, error, meanError } = outputs[at];
    const limit = Math.min(limitOf(error), readsParameter(term, taps) ? limitOf(meanError) : Infinity);
    if (jump === undefined || scale.toNumber() * Math.min(1, roundingOf(term, taps)) < limit) continue;
    throw infeasible(`rounding a real input can turn this comparison, and \`${name}\` may then miss its limit`, {
      span: taps[jump].span,
      help: "give the inputs that it compares a `fraction`, which makes them exact; or write the choice with min, max or abs",
    });
  }
}

/** A parameter keeps one value for a whole stream, so no mean may be taken over its range. */
const readsParameter = (term: Term, taps: readonly StreamTap[]): boolean =>
  portTapsOf(term, taps).some((tap) => taps[tap].isParameter);

function designsOf(
  kernel: Kernel,
  plans: readonly StreamPlan[],
  choice: BitstreamChoice,
  target: Target,
): StreamDesign[] {
  const hasDivider = plans[0].values.some(({ term }) => hasQuotient(term));
  const fixedBits = choice.length && Math.ceil(Math.log2(choice.length));
  let lastBits = fixedBits ?? (hasDivider ? LONGEST_DIVIDER_BITS : LONGEST_STREAM_BITS);
  let open = familiesOf(choice);
  const designs: StreamDesign[] = [];
  let failedProofs = 0;
  const tried = new Set<string>();
  const area = ({ datapath }: StreamDesign) => areaOf(datapath.estimate);
  const byMerit = (a: StreamDesign, b: StreamDesign) =>
    area(a) - area(b) || intervalOf(a.datapath) - intervalOf(b.datapath);
  for (let lengthBits = fixedBits ?? 1; lengthBits <= lastBits; lengthBits++) {
    const pace = { lengthBits, interval: target.interval, hasDivider };
    const dividerWidths = hasDivider ? DIVIDER_SPARE_BITS.map((spare) => Math.max(2, lengthBits - spare)) : [0];
    open = open.filter((family) => {
      const met = plans.flatMap((plan, at) =>
        dividerWidths.flatMap((dividerBits) => {
          const wiring = new StreamWiring(plan.taps, dividerBits);
          const streams = plan.values.map(({ term }) => wiring.count(term));
          const needed = wiring.neededBits(Math.min(lengthBits, MOST_LEVEL_BITS));
          return schedulesOf(family, needed, choice, pace).flatMap((schedule) => {
            const key = JSON.stringify([at, dividerBits, schedule]);
            if (tried.has(key)) return [];
            tried.add(key);
            const isWorthTrying = failedProofs < MOST_FAILED_PROOFS || choice.method || family.method === "direct-ld";
            if (!isWorthTrying && (hasDivider || !checkExact(schedule).exact)) return [];
            const outputs = meetLimits(kernel, plan, schedule, dividerBits, () => failedProofs++);
            const design = outputs && build(kernel, plan, { wiring, streams, schedule, outputs }, target);
            return design && intervalOf(design.datapath) <= (target.interval ?? Infinity) ? design : [];
          });
        }),
      );
      designs.push(...met.sort(byMerit).slice(0, 1));
      return met.length === 0;
    });
    if (designs.length > 0) lastBits = Math.min(lastBits, lengthBits + (hasDivider ? 0 : MOST_EXTRA_BITS));
  }
  return designs.sort(byMerit);
}

type ProvedOutput = ReadOut & { readonly proof: Proof };

function meetLimits(
  kernel: Kernel,
  { taps, values }: StreamPlan,
  schedule: StreamSchedule,
  dividerBits: number,
  onFailedProof: () => void,
): ProvedOutput[] | undefined {
  const outputs = kernel.outputs.map((output, at) => {
    const { term, scale } = values[at];
    const [worst, mean] = [output.error, output.meanError].map((limit) => limitOf(limit) / scale.toNumber());
    const [measurement, isStrict] = [new Measurement(term, taps, schedule, dividerBits), readsParameter(term, taps)];
    const [value, share] = [values[at], measurement.exactShare()];
    return { output, value, share, worst: isStrict ? Math.min(worst, mean) : worst, mean, isStrict, measurement };
  });
  if (outputs.some(({ share, measurement, worst, mean }) => !share && measurement.isSeenToMiss(worst, mean)))
    return undefined;
  const proved: ProvedOutput[] = [];
  for (const { output, value, share, worst, isStrict, measurement } of outputs) {
    const [rounding, pinned] = [roundingOf(value.term, taps), kernel.formats.get(output.name)?.fraction];
    if (share) {
      const shrunk = { ...value, scale: value.scale.multiply(share) };
      const found = chooseReadOut(output, shrunk, schedule, rounding / share.toNumber(), undefined, pinned);
      if (!found) return undefined;
      proved.push({ ...found, proof: "exact method" });
      continue;
    }
    const trials = output.meanError && !isStrict ? measurement.trials() : undefined;
    const readOut = (error: number) => chooseReadOut(output, value, schedule, error, trials, pinned);
    if (trials && !readOut(0)) return undefined;
    const { error, proof } = measurement.worst(worst - rounding);
    const found = readOut(Math.min(1, error + rounding));
    if (!found) {
      if (proof === "discrepancy" || proof === "grid") onFailedProof();
      return undefined;
    }
    proved.push({ ...found, proof });
  }
  return proved;
}

interface Wired {
  readonly wiring: StreamWiring;
  readonly streams: readonly Count[];
  readonly schedule: StreamSchedule;
  readonly outputs: readonly ProvedOutput[];
}

function build(
  kernel: Kernel,
  plan: StreamPlan,
  { wiring, streams, schedule, outputs }: Wired,
  target: Target,
): StreamDesign {
  const named = outputs.map((output, at) => ({ ...kernel.outputs[at], ...output, stream: streams[at] }));
  const graph = {
    inputs: streamInputs(plan.taps),
    nodes: wiring.nodes,
    outputs: named.map(({ name, stream, offset, span }) => ({ name, stream, offset, span })),
  };
  const ports = named.map(({ name, offset, span, fraction, errorBound, error }) => {
    const words = { min: BigInt(offset), max: BigInt(offset + span) };
    return {
      name,
      words,
      format: formatHolding(words, fraction),
      errorBound,
      ...(error && { errorLimit: error.toNumber() }),
    };
  });
  const taps = plan.taps.flatMap(({ tap, word }) => (word ? [] : tap));
  const parameters = kernel.parameters?.map(({ name }) => name);
  return {
    datapath: bitstreamDatapath({ graph, schedule }, { inputs: plan.inputs, taps, parameters, outputs: ports }, target),
    outputs: named.map(({ name, proof, mean }) => ({ name, proof, mean })),
  };
}

/** Where the user has fixed something, says what a free choice would be. */
function noDesign(
  kernel: Kernel,
  plans: readonly StreamPlan[],
  choice: BitstreamChoice,
  target: Target,
): PipewrightError {
  const isFixed = choice.method ?? choice.source ?? choice.length ?? choice.lanes ?? target.interval;
  const [free] = isFixed ? designsOf(kernel, plans, {}, { ...target, interval: undefined }) : [];
  if (free?.datapath.bitstream) {
    const { method, length } = free.datapath.bitstream.schedule;
    return infeasible(
      `no bit stream meets the limits with this ${target.interval ? "`interval` and " : ""}choice of method, length and lanes`,
      {
        span: choice.span,
        help: `\`method: ${method}\` with \`length: ${length}\` meets them in ${intervalOf(free.datapath)} clocks on one lane; allow that or more lanes, or loosen the limits`,
      },
    );
  }
  const tightness = (at: number) =>
    plans[0].values[at].scale.toNumber() /
    Math.min(limitOf(kernel.outputs[at].error), limitOf(kernel.outputs[at].meanError));
  const at = kernel.outputs.reduce((most, _, each) => (tightness(each) > tightness(most) ? each : most), 0);
  const { name, span } = kernel.outputs[at];
  const divides = plans[0].values.some(({ term }) => hasQuotient(term));
  return infeasible(`no bit stream can be proved to meet the limit of \`${name}\``, {
    span,
    label: `the limit is 1 part in ${Number(tightness(at).toPrecision(3))} of its stream's scale`,
    help: divides
      ? "a divider's worst case is proved by trying every input, so give the inputs fewer bits, limit the `mean` instead, or use `arithmetic: fixed`"
      : `loosen the limit, or use \`arithmetic: fixed\`; streams stop at 2^${LONGEST_COUNTED_BITS} bits, and exact ones at 2^${LONGEST_STREAM_BITS}`,
  });
}
