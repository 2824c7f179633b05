import { leastHolding } from "../../numbers/bisection.js";
import { MOST_WIDTH } from "../../precision/covariance/choice.js";
import { worstScaledEntry } from "../../precision/covariance/quantised.js";
import { roundingOf } from "../../random/vectors/contents.js";
import { type Mixer, type MixerHardware, mixerOf } from "../../random/vectors/mixer.js";
import type { Diagnostic } from "../../spec/diagnostic.js";
import type { Approximated } from "./approximate.js";
import type { CovarianceSpec } from "./schema.js";

/* All elements share one binary point, and the mean square error weighs all entries alike. Both slight a small element. */

/** Of the greatest variance to the least. */
const UNEVEN_RATIO = 1e4;
/** As shares of the elements' own standard deviations: what is worth a warning, and what is worth more bits. */
const [NOTABLE_SHARE, ENTRY_SLACK] = [0.05, 0.005];

export interface Mixed {
  readonly approximated: Approximated;
  readonly mixer: MixerHardware;
}

function isUneven({ covariance }: CovarianceSpec): boolean {
  const variances = covariance.map((row, at) => row[at]).filter((variance) => variance > 0);
  return Math.max(...variances) > UNEVEN_RATIO * Math.min(...variances);
}

function notableRounding({ shape, contents, normals }: Mixer) {
  return roundingOf(shape, contents, normals.format.fraction)
    .map((rounding, element) => ({ ...rounding, element }))
    .find(({ bound, deviation }) => deviation > 0 && bound > NOTABLE_SHARE * deviation);
}

/** The fewest bits that serve the small elements, if that is more than `usual` has. */
export function widenedForSmall(spec: CovarianceSpec, usual: Mixed): Approximated | undefined {
  const { mean, target, covariance, error = Infinity } = spec;
  if (spec.width !== undefined || !isUneven(spec)) return undefined;
  const { atWidth, mixing: narrow } = usual.approximated;
  const usualShare = worstScaledEntry(narrow, covariance).share;
  const leastShare = usualShare <= ENTRY_SLACK ? 0 : worstScaledEntry(atWidth(MOST_WIDTH).mixing, covariance).share;
  const serves = ({ mse, mixing }: Approximated) =>
    mse <= error &&
    (mixing === narrow ? usualShare : worstScaledEntry(mixing, covariance).share) <= leastShare + ENTRY_SLACK &&
    !notableRounding(mixerOf(mixing, mean, target, usual.mixer.normals));
  if (serves(usual.approximated)) return undefined;
  const wider = atWidth(leastHolding(narrow.width, MOST_WIDTH, (width) => serves(atWidth(width))));
  return wider.mse <= error ? wider : undefined;
}

export function scaleWarnings(spec: CovarianceSpec, { approximated, mixer }: Mixed): Diagnostic[] {
  const { names, covariance } = spec;
  const messages: string[] = [];
  const worst = isUneven(spec) ? worstScaledEntry(approximated.mixing, covariance) : undefined;
  if (worst && worst.share > NOTABLE_SHARE) {
    const [one, other, percent] = [names[worst.column], names[worst.row], Math.round(100 * worst.share)];
    messages.push(
      one === other
        ? `the variance of \`${one}\` is ${percent}% off`
        : `the covariance of \`${one}\` and \`${other}\` is off by ${percent}% of the product of their standard deviations`,
    );
  }
  const rounding = notableRounding(mixer);
  if (rounding) {
    const [bound, deviation] = [rounding.bound, rounding.deviation].map((value) => value.toPrecision(2));
    messages.push(
      `rounding may move \`${names[rounding.element]}\` by ${bound}, and its standard deviation is only about ${deviation}`,
    );
  }
  const help = "the largest elements set the precision of all; give them in units that bring their variances closer";
  return messages.map((message) => ({ severity: "warning", message, help }));
}
