import type { Circuit, Net } from "../../circuit/circuit.js";
import type { Target } from "../../estimators/device.js";
import { normalise } from "../../operators/shifters.js";
import { FORMAT, wordOf, ZigguratBuilder } from "./ziggurat-builder.js";

const TAYLOR_ORDER = 7;
/** Of the terms after the first. Their rounding is far below the error of the series itself. */
const SERIES_FRACTION = 17;
const SQUARED_FRACTION = 14;
const RECIPROCAL_FRACTION = 18;

/** No -ln is off by more: 0.886e-3 from the series at a half, and the rest from rounding. */
export const LOG_ERROR = 1e-3;

/** -ln(word / 2^32) at the output's fraction: the octave's own logarithm, and the series of -ln(1 - d) to d = 1/2. */
export function negatedLog(builder: ZigguratBuilder, word: Net): Net {
  const { fraction } = FORMAT;
  const { word: scaled, count } = normalise(builder, word, 32, 31);
  const d = builder.subtract(builder.constant(1n << 31n), builder.low(scaled, 31));
  const short = builder.shift(d, SERIES_FRACTION - 32);
  const timesD = (net: Net) => builder.product([short, SERIES_FRACTION], [net, SERIES_FRACTION], SERIES_FRACTION);
  const coefficient = (power: number) => builder.constant(wordOf(1 / power, SERIES_FRACTION));
  let series = coefficient(TAYLOR_ORDER);
  for (let power = TAYLOR_ORDER - 1; power > 1; power--) series = builder.add(timesD(series), coefficient(power));
  const octaves = Array.from({ length: 32 }, (_, octave) => wordOf(octave * Math.LN2, fraction));
  const linear = builder.add(builder.table(count, octaves), builder.shift(d, fraction - 32));
  return builder.add(linear, builder.shift(timesD(timesD(series)), fraction - SERIES_FRACTION));
}

/**
 * Marsaglia's (1964) tail, on one logarithm. Items come in pairs: the first gives a = -ln(U) / r, and the second gives
 * b = -ln(U') and keeps r + a if 2b > a². A zero U is rejected. The lowest bit of U' is the sign, and then counts as 1.
 */
export function tailCircuit(r: number, target: Target): Circuit {
  const builder = new ZigguratBuilder(target);
  const { fraction } = FORMAT;
  const uniform = builder.bitsIn("uniform", 32);
  const isSecond = builder.register({ min: 0n, max: 1n });
  builder.feed(isSecond, builder.not(isSecond));
  builder.origin = { name: "log", description: "Taylor logarithm" };
  const log = negatedLog(builder, builder.or(uniform, isSecond));
  builder.origin = { name: "excess", description: "how far the value lies beyond r" };
  const reciprocal = builder.constant(wordOf(1 / r, RECIPROCAL_FRACTION));
  const a = builder.previous(builder.product([log, fraction], [reciprocal, RECIPROCAL_FRACTION], fraction));
  const short = builder.shift(a, SQUARED_FRACTION - fraction);
  const square = builder.product([short, SQUARED_FRACTION], [short, SQUARED_FRACTION], SQUARED_FRACTION);
  const isUnder = builder.less(square, builder.shift(log, SQUARED_FRACTION + 1 - fraction));
  const isUsable = builder.previous(builder.not(builder.equal(uniform, builder.constant(0n))));
  const magnitude = builder.add(a, builder.constant(wordOf(r, fraction)));
  builder.output("value", builder.negatedIf(builder.bit(uniform, 0), magnitude), FORMAT);
  builder.bitsOut("keep", builder.and(builder.and(isSecond, isUsable), isUnder), 1);
  return builder.finish();
}
