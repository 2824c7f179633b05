import { describe, expect, it } from "vitest";
import { Rational } from "../../../src/numbers/rational.js";
import { narrowestWidths } from "../../../src/precision/functions/narrowest.js";
import { sampleError } from "../../../src/random/gaussian/box-muller-bound.js";

// The inequalities of Lee, Villasenor, Luk and Leong (2006), by their numbers there, in exact arithmetic.
const place = (bits, times = "1") => Rational.fixed(1n, bits).multiply(Rational.parse(times));
const within = (budget, ...terms) => terms.reduce((a, b) => a.add(b)).compare(budget) <= 0;
const total = (widths) => widths.reduce((a, b) => a + b);

describe("the paper's inequalities", () => {
  it("give four best answers to the worked example (23), the paper's among them", () => {
    const found = narrowestWidths(4, ([a, b, c, t]) =>
      within(place(16), place(a - 2), place(b - 1), place(a + b + 1), place(c), place(t)),
    );
    expect(found.map(total)).toEqual([76, 76, 76, 76]);
    expect(found).toContainEqual([21, 19, 18, 18]);
  });

  it.each([
    ["26", [13, 15], ([f, g]) => within(place(11), place(f), place(g, "8.157"))],
    ["31", [18, 18, 18], (widths) => within(place(0, "5.99421e-6"), ...widths.map((bits) => place(bits + 1)))],
    // 2^(e/2 - 13) >= 2^6 × 0.00778, squared.
    ["46", [24], ([e]) => within(place(26 - e), place(-6, "0.00778").power(2))],
    [
      "50",
      [18, 19, 19],
      ([c1, c0, d0]) => within(place(0, "7.73123e-6"), place(c1), place(c1 + 25), place(c0), place(d0)),
    ],
    // With the half that (51) has and (52) lost.
    ["52", [32, 28, 27], ([ln2, e, y]) => within(place(26), place(ln2 + 1, "48"), place(e + 1), place(y))],
  ])("need no more bits than the paper's answer to (%s)", (_, published, holds) => {
    const found = narrowestWidths(published.length, holds);
    expect(holds(published)).toBe(true);
    expect(found.every(holds)).toBe(true);
    expect(total(found[0])).toBeLessThanOrEqual(total(published));
  });

  it("need 14 and 16 bits, or 13 and 17, once the product's rounding is counted", () => {
    const found = narrowestWidths(2, ([f, g]) => within(place(11), place(12), place(f), place(g, "8.157")));
    expect(found).toEqual([
      [13, 17],
      [14, 16],
    ]);
  });

  it("leave the published widths, with faithful units, outside one last place", () => {
    const faithful = (fraction) => ({ fraction, tolerance: 2 ** (-fraction - 1) });
    const bound = sampleError(48, { e: faithful(24), f: faithful(13), g: faithful(15) }, 2 ** -12);
    expect(bound * 2 ** 11).toBeGreaterThan(1.25);

    // The bound is not merely loose: faithful words can give such a sample.
    const f = Math.sqrt(2 * 48 * Math.LN2);
    let worst = 0;
    for (let angle = 0; angle < 16_384; angle++) {
      const g = Math.cos((angle * Math.PI) / 32_768);
      const sample = Math.round((Math.ceil(f * 2 ** 13) * Math.ceil(g * 2 ** 15)) / 2 ** 17);
      worst = Math.max(worst, Math.abs(sample - f * g * 2 ** 11));
    }
    expect(worst).toBeGreaterThan(1);
  });

  it("have no answer where no widths will do", () => {
    expect(narrowestWidths(2, ([a, b]) => within(place(11), place(11), place(a), place(b)))).toEqual([]);
  });
});
