import { normcdf } from "../../../src/numbers/distributions.js";

/** The exact outputs of the shipped boxes. */
export const CLOSED_FORMS = {
  oscillatory: ({ a, b, phase }) =>
    (4 * Math.cos(2 * Math.PI * phase + (a + b) / 2) * Math.sin(a / 2) * Math.sin(b / 2)) / (a * b),
  "genz-discontinuous": ({ c1, c2, c3, c4, w1, w2 }) =>
    [
      [c1, w1],
      [c2, w2],
      [c3, 1],
      [c4, 1],
    ].reduce((product, [c, end]) => product * (c === 0 ? end : Math.expm1(c * end) / c), 1),
  /** The geometric mean is lognormal, so Black's formula holds. */
  "three-asset"(values) {
    const { spot1, spot2, spot3, strike, rate, maturity, volatility1: a, volatility2: b, volatility3: c } = values;
    const squares = a * a + b * b + c * c;
    const crossed = a * b * values.correlation12 + a * c * values.correlation13 + b * c * values.correlation23;
    const deviation = Math.sqrt((squares + 2 * crossed) * maturity) / 3;
    const median = Math.cbrt(spot1 * spot2 * spot3) * Math.exp((rate - squares / 6) * maturity);
    const d = Math.log(strike / median) / deviation;
    return (
      Math.exp(-rate * maturity) *
      (strike * normcdf(d) - median * Math.exp(deviation ** 2 / 2) * normcdf(d - deviation))
    );
  },
};

/** Down-and-out calls, by a separate Gauss-Legendre recursion that was cross-checked with a million Monte Carlo paths. */
export const BARRIER_CASES = [
  {
    spot: 100,
    strike: 100,
    rate: 0.1,
    dividend: 0,
    volatility: 0.3,
    maturity: 0.2,
    barriers: [95, 95, 95, 95, 95],
    price: 5.6711051,
  },
  {
    spot: 100,
    strike: 100,
    rate: 0.05,
    dividend: 0.02,
    volatility: 0.25,
    maturity: 1,
    barriers: [80, 84, 88, 92],
    price: 10.9267631,
  },
  {
    spot: 50,
    strike: 48,
    rate: 0.04,
    dividend: 0,
    volatility: 0.35,
    maturity: 0.5,
    barriers: [42, 43, 44, 45, 46, 47],
    price: 5.9645577,
  },
];
