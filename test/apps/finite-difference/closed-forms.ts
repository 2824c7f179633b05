import { readFileSync } from "node:fs";
import { readFiniteDifferenceSpec } from "../../../src/apps/finite-difference/schema.js";
import { normcdf } from "../../../src/numbers/distributions.js";
import { parseSpecDocument } from "../../../src/spec/document.js";
import { context } from "../../support/specs.js";

export function shipped(name, ...overrides) {
  const text = readFileSync(`specs/${name}.yaml`, "utf8");
  return readFiniteDifferenceSpec(parseSpecDocument(`${name}.yaml`, text, overrides), context);
}

export const gridOf = ({ grid }) => ({ points: grid.points[0], steps: grid.steps[0] });

function blackScholes({ spot, strike, rate, dividend = 0, volatility, maturity }) {
  const deviation = volatility * Math.sqrt(maturity);
  const d1 = (Math.log(spot / strike) + (rate - dividend) * maturity) / deviation + deviation / 2;
  const [discount, carry] = [rate, dividend].map((each) => Math.exp(-each * maturity));
  return { d1, d2: d1 - deviation, deviation, discount, carry };
}

/** The outputs of the shipped specs on an endlessly fine grid. */
export const CLOSED_FORMS = {
  heat: ({ diffusivity, time, position }) => [
    Math.exp(-(Math.PI ** 2) * diffusivity * time) * Math.sin(Math.PI * position),
  ],
  european(values) {
    const [{ d1, d2, discount, carry }, { spot, strike, type }] = [blackScholes(values), values];
    return [type * (spot * carry * normcdf(type * d1) - strike * discount * normcdf(type * d2))];
  },
  digital(values) {
    const [{ d1, d2, deviation, discount }, { spot, type }] = [blackScholes(values), values];
    const delta = (type * discount * Math.exp((-d2 * d2) / 2)) / Math.sqrt(2 * Math.PI) / (spot * deviation);
    return [discount * normcdf(type * d2), delta, (-delta * d1) / (spot * deviation)];
  },
};
