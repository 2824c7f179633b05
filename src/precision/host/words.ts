import { powerOfTwo } from "../../numbers/doubles.js";
import { capacityOf } from "../../numbers/format.js";
import { Interval } from "../../numbers/interval.js";
import { Rational } from "../../numbers/rational.js";
import { biasOf, encodeFloat, type FloatFormat, fieldsOf, onesOf } from "../../operators/float/format.js";
import { invalid } from "../../spec/diagnostic.js";
import { Evaluator, type ProblemValues } from "./evaluator.js";
import { type HostTask, itemsBackOf, receivedAt, type SentWord, type TaskOutput, type Word } from "./task.js";
import { NoValue, type Wide, type WideArithmetic } from "./wide.js";

/** A received float beyond 2^this is refused, and one below 2^-this is zero. */
const MOST_EXPONENT = 8192;

function explained<Answer>(subject: () => string, work: () => Answer): Answer {
  try {
    return work();
  } catch (error) {
    if (error instanceof NoValue) throw invalid(`${subject()} has no value, because ${error.message}`);
    throw error;
  }
}

function quickWord({ format, float }: Word, x: Interval): bigint | undefined {
  if (!x.isFinite) return undefined;
  if (float) {
    // A span of two last places holds a step.
    if (x.span > x.magnitude * powerOfTwo(2 - float.mantissa)) return undefined;
    const word = encodeFloat(float, x.lo + 0);
    return x.span === 0 || word === encodeFloat(float, x.hi + 0) ? word : undefined;
  }
  const word = Math.round(x.lo * powerOfTwo(format.fraction));
  return Number.isFinite(word) && word === Math.round(x.hi * powerOfTwo(format.fraction)) ? BigInt(word) : undefined;
}

function wideWord({ format, float }: Word, x: Wide, wide: WideArithmetic): bigint {
  if (!float) return wide.round(x, format.fraction);
  if (wide.sign(x) === 0) return 0n;
  const encode = (units: bigint) => encodeFloat(float, Rational.fixed(units, wide.fraction));
  // Between zero and the least normal number both words are even, and the tie goes away from zero.
  const isZero = (word: bigint) => fieldsOf(float, word).biased === 0n;
  return wide.settle(x, encode, (below, above) =>
    below % 2n === 0n && !isZero(below) ? below : isZero(above) ? below : above,
  );
}

function fitting({ format, float }: Word): (word: bigint) => boolean {
  if (float) return (word) => fieldsOf(float, word).biased !== onesOf(float.exponent);
  const { min, max } = capacityOf(format);
  return (word) => min <= word && word <= max;
}

/** By sent word, then by item. Throws a `PipewrightError` where one has no value or does not fit its format. */
export function wordsSent(task: HostTask, values: ProblemValues): bigint[][] {
  const evaluator = new Evaluator(task, values);
  const quick = evaluator.quickWalk(false);
  const fits = task.sent.map(fitting);
  const words = task.sent.map((): bigint[] => []);
  for (let item = 0; item < task.items; item++) {
    quick.moveTo(({ offset }) => Interval.point(item + offset));
    const subject = ({ port }: SentWord) => `\`${port}\` at index ${item}`;
    const slowly = (sent: SentWord) =>
      explained(
        () => subject(sent),
        () =>
          evaluator.decide((walk, wide) =>
            wideWord(sent, walk.moveTo(({ offset }) => wide.whole(BigInt(item + offset))).value(sent.node), wide),
          ),
      );
    for (const [at, sent] of task.sent.entries()) {
      const word = quickWord(sent, quick.value(sent.node)) ?? slowly(sent);
      if (!fits[at](word)) throw invalid(`${subject(sent)} does not fit its format`);
      words[at].push(word);
    }
  }
  return words;
}

function floatValue(float: FloatFormat, word: bigint): Rational {
  const { negative, biased, fraction } = fieldsOf(float, word);
  const exponent = Number(biased) - biasOf(float);
  if (biased === onesOf(float.exponent) || exponent > MOST_EXPONENT)
    throw new NoValue("the device's result overflowed");
  if (biased === 0n || exponent < -MOST_EXPONENT) return Rational.ZERO;
  const significand = fraction + (1n << BigInt(float.mantissa - 1));
  return Rational.fixed(negative ? -significand : significand, float.mantissa - 1 - exponent);
}

/** The index at or below an output's `at`, and whether it is that index. Throws a `PipewrightError` beyond the ends. */
export function placeOf(evaluator: Evaluator, { name, at }: TaskOutput): { item: bigint; isWhole: boolean } {
  const place = explained(
    () => `the place of \`${name}\``,
    () =>
      evaluator.decide((walk, wide) => {
        const item = wide.floor(walk.value(at));
        return { item, isWhole: wide.sign(wide.subtract(walk.value(at), wide.whole(item))) === 0 };
      }),
  );
  if (place.item >= 0n && place.item + (place.isWhole ? 0n : 1n) < itemsBackOf(evaluator.task)) return place;
  throw invalid(`\`${name}\` is asked for at a place outside the grid`, { help: "mend the data, or widen the grid" });
}

/**
 * The outputs, in the task's order. `received` is by word, then by item; a signed word is its value, not its bits.
 * Throws a `PipewrightError` for the first alarm that is raised.
 */
export function resultsOf(task: HostTask, values: ProblemValues, received: readonly (readonly bigint[])[]): Rational[] {
  for (const { port, message, help, span } of task.alarms ?? [])
    if (received[receivedAt(task, port)].some((word) => word !== 0n)) throw invalid(message, { help, span });
  const evaluator = new Evaluator(task, values);
  const inputAt = (name: string, item: bigint): Rational => {
    if (name === task.index) return Rational.of(item);
    const at = receivedAt(task, name);
    const [{ format, float }, word] = [task.received[at], received[at][Number(item)] ?? 0n];
    return float ? floatValue(float, word) : Rational.fixed(word, format.fraction);
  };
  return task.outputs.map((output) => {
    const { item, isWhole } = placeOf(evaluator, output);
    const interpolate = () =>
      evaluator.decide((walk, wide) => {
        const valueAt = (index: bigint) =>
          walk.moveTo(({ name, offset }) => wide.of(inputAt(name, index + BigInt(offset)))).value(output.value);
        const first = valueAt(item);
        if (isWhole) return wide.round(first, output.fraction);
        const share = wide.subtract(walk.value(output.at), wide.whole(item));
        const rise = wide.multiply(share, wide.subtract(valueAt(item + 1n), first));
        return wide.round(wide.add(first, rise), output.fraction);
      });
    return Rational.fixed(
      explained(() => `\`${output.name}\``, interpolate),
      output.fraction,
    );
  });
}
