import { expect, test } from "vitest";
import { leastHolding, leastPositiveHolding } from "../../src/numbers/bisection.js";

test("finds every threshold, and tries neither end", () => {
  for (let least = -2; least <= 20; least++) {
    const holds = (count) => {
      expect(count > -3 && count < 20).toBe(true);
      return count >= least;
    };
    expect(leastHolding(-3, 20, holds)).toBe(least);
  }
});

test.each([1, 2, 3, 64, 65, 2 ** 40 + 1])("doubles its way to %d", (least) => {
  expect(leastPositiveHolding((count) => count >= least)).toBe(least);
});
