import solver from "javascript-lp-solver";
import { describe, expect, it } from "vitest";
import { seededRandom } from "../../src/numbers/random.js";
import { relaxedBound } from "../../src/precision/lower-bound.js";
import { anneal, isFeasible, repair, trim } from "../../src/precision/search.js";

/** A search problem over plain fraction widths. */
function widths(start, costOf, loadsOf) {
  let last = [];
  return {
    choices: [...start],
    get cost() {
      return costOf(this.choices);
    },
    get loads() {
      return loadsOf(this.choices);
    },
    coarser(index) {
      return this.choices[index] > 0 ? [this.choices[index] - 1] : [];
    },
    finer(index) {
      return [this.choices[index] + 1];
    },
    apply(index, choice) {
      last = [index, this.choices[index]];
      this.choices[index] = choice;
    },
    undo() {
      this.choices[last[0]] = last[1];
    },
  };
}

function* everyChoice(count, low, high) {
  if (count === 0) return yield [];
  for (const rest of everyChoice(count - 1, low, high))
    for (let bits = low; bits <= high; bits++) yield [bits, ...rest];
}

const total = (values) => values.reduce((sum, value) => sum + value, 0);

describe("the worked example of MiniBit (Lee et al. 2006, equation 23)", () => {
  const loads = ([a, b, c, t]) => [(2 ** (2 - a) + 2 ** (1 - b) + 2 ** (-a - b - 1) + 2 ** -c + 2 ** -t) / 2 ** -16];

  it("has an optimum of 76 bits, which the paper's answer and three others reach", () => {
    const feasible = [...everyChoice(4, 15, 26)].filter((choice) => loads(choice)[0] <= 1);
    const best = feasible.filter((choice) => total(choice) === Math.min(...feasible.map(total)));
    expect(best).toHaveLength(4);
    expect(best).toContainEqual([21, 19, 18, 18]);
  });

  it.each([[[32, 32, 32, 32]], [[8, 8, 8, 8]], [[40, 18, 30, 17]]])("is solved from %j", (start) => {
    const problem = widths(start, total, loads);
    expect(repair(problem)).toBe(true);
    trim(problem);
    anneal(problem, 2000);
    expect(isFeasible(problem)).toBe(true);
    expect(problem.cost).toBe(76);
  });
});

it("comes within 1% of brute force on problems with products in the cost and two limits", () => {
  const random = seededRandom(5);
  for (let trial = 0; trial < 12; trial++) {
    const draw = () => Array.from({ length: 5 }, () => 0.2 + 3 * random());
    const [prices, ...gains] = [draw(), draw(), draw()];
    const cost = (bits) => total(bits.map((count, k) => prices[k] * count)) + 0.5 * bits[0] * bits[1];
    const loads = (bits) => gains.map((row) => 32 * total(bits.map((count, k) => row[k] * 2 ** -count)));
    let best = Infinity;
    for (const bits of everyChoice(5, 5, 12)) if (Math.max(...loads(bits)) <= 1) best = Math.min(best, cost(bits));
    const problem = widths([16, 16, 16, 16, 16], cost, loads);
    trim(problem);
    anneal(problem, 2000);
    expect(isFeasible(problem)).toBe(true);
    expect(problem.cost).toBeLessThanOrEqual(1.01 * best);
  }
});

it("gives the simplex method's optimum for one limit, and never more for two", () => {
  const random = seededRandom(9);
  for (const limits of [1, 1, 1, 2, 2, 2]) {
    const groups = Array.from({ length: 12 }, () => {
      const [price, errors] = [1 + 9 * random(), Array.from({ length: limits }, () => 0.15 * random())];
      return [-2, -1, 1, 2].map((step) => ({
        cost: price * step,
        loads: errors.map((error, k) => [k, error * (2 ** -step - 1)]),
      }));
    });
    const slacks = Array.from({ length: limits }, () => 0.1 * random());
    const variables = groups.flatMap((options, group) =>
      options.map(({ cost, loads }, option) => [
        `${group}/${option}`,
        { cost, [`group${group}`]: 1, ...Object.fromEntries(loads.map(([k, change]) => [`load${k}`, change])) },
      ]),
    );
    const constraints = [
      ...groups.map((_, group) => [`group${group}`, { max: 1 }]),
      ...slacks.map((max, k) => [`load${k}`, { max }]),
    ];
    const { result } = solver.Solve({
      optimize: "cost",
      opType: "min",
      variables: Object.fromEntries(variables),
      constraints: Object.fromEntries(constraints),
    });
    const bound = relaxedBound(groups, slacks);
    expect(bound).toBeLessThanOrEqual(result + 1e-6);
    expect(bound).toBeGreaterThan(limits === 1 ? result - 0.05 : 1.25 * result);
  }
});
