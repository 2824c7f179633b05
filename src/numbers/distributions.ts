const TAIL_FROM = 2.5;
const TAIL_TERMS = 100;

export const normalDensity = (x: number): number => Math.exp((-x * x) / 2) / Math.sqrt(2 * Math.PI);

/** The probability between 0 and x, by a series of terms of one sign. */
function normalCentre(x: number): number {
  let sum = 0;
  for (let term = x, odd = 3; sum + term !== sum; term *= (x * x) / odd, odd += 2) sum += term;
  return normalDensity(x) * sum;
}

/** A series in the middle, and Laplace's continued fraction in the tails, where the series would cancel. */
export function normcdf(x: number): number {
  if (Math.abs(x) < TAIL_FROM) return 0.5 + normalCentre(x);
  let fraction = Math.abs(x);
  for (let term = TAIL_TERMS; term > 0; term--) fraction = Math.abs(x) + term / fraction;
  const tail = normalDensity(x) / fraction;
  return x < 0 ? tail : 1 - tail;
}

/** The probability that a standard normal value exceeds x, to about 13 digits however small it is. */
export const normalTail = (x: number): number => normcdf(-x);

/** The x whose `normalTail` is `tail`, to about 13 digits for tails down to 1e-300, and also where x is near 0. */
export function inverseNormalTail(tail: number): number {
  if (!(tail >= 0 && tail <= 1)) throw new RangeError(`${tail} is not a probability`);
  if (tail > 0.5) return -inverseNormalTail(1 - tail);
  if (tail === 0.5) return 0;
  if (tail === 0) return Infinity;
  // Abramowitz and Stegun's 26.2.22 is within 0.003, and each of Halley's steps triples the digits.
  const t = Math.sqrt(-2 * Math.log(tail));
  let x = t - (2.30753 + 0.27061 * t) / (1 + t * (0.99229 + 0.04481 * t));
  for (let pass = 0; pass < 3; pass++) {
    const excess = x < 1 ? 0.5 - tail - normalCentre(x) : normalTail(x) - tail;
    const step = excess / normalDensity(x);
    x += step / (1 - (x * step) / 2);
  }
  return x;
}

/** The probability that chi-square, with a whole number of degrees of freedom, exceeds `statistic`. */
export function chiSquareTail(statistic: number, degrees: number): number {
  if (!Number.isInteger(degrees) || degrees < 1) throw new RangeError(`chi-square cannot have ${degrees} degrees`);
  if (statistic <= 0) return 1;
  if (statistic === Infinity) return 0;
  // Every two degrees add one positive term. Logarithms keep the first terms from underflowing the later ones.
  const [half, isOdd] = [statistic / 2, degrees % 2 === 1];
  let sum = isOdd ? 2 * normalTail(Math.sqrt(statistic)) : 0;
  let logTerm = isOdd ? Math.log((4 * half) / Math.PI) / 2 - half : -half;
  for (let order = isOdd ? 1.5 : 1; order <= degrees / 2; order++) {
    sum += Math.exp(logTerm);
    logTerm += Math.log(half / order);
  }
  return Math.min(1, sum);
}

/** The probability that `samples` values have a Kolmogorov-Smirnov distance above `distance`, after Stephens (1970). */
export function kolmogorovTail(distance: number, samples: number): number {
  const root = Math.sqrt(samples);
  const scaled = distance * (root + 0.12 + 0.11 / root);
  // Below this the series is slow, and its sum is 1 to every digit.
  if (scaled < 0.15) return 1;
  let sum = 0;
  for (let k = 40; k >= 1; k--) sum = Math.exp(-2 * (k * scaled) ** 2) - sum;
  return Math.min(1, 2 * sum);
}
