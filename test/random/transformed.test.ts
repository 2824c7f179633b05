import { describe, expect, it } from "vitest";
import { CircuitBuilder } from "../../src/circuit/builder.js";
import { capacityOf } from "../../src/numbers/format.js";
import { seedWords } from "../../src/random/seeds.js";
import { transformed } from "../../src/random/transformed.js";
import { uniformWords } from "../../src/random/uniform/tausworthe.js";
import { valuesOf, wordsOf } from "../../src/random/values.js";
import { benchOutput, expectVerilogMatches, targetOf } from "../support/sources.js";

const target = targetOf();
const [one, two] = [uniformWords(1, target), uniformWords(2, target)];

/** (a - b) × 2^by, kept where c's low two bits are not both zero. */
function differences(by) {
  const builder = new CircuitBuilder();
  const [a, b, c] = ["a", "b", "c"].map((name) => builder.input(name, capacityOf(one.format), one.format));
  const format = { width: 33 + by, signed: true, fraction: 32 + by };
  builder.output("y", builder.shift(builder.subtract(a, b), by), format);
  builder.output("keep", builder.or(builder.bit(c, 0), builder.bit(c, 1)), { width: 1, signed: false, fraction: 0 });
  return transformed([two, one], builder.finish(), target, { format, keepRate: 0.75 });
}

describe("seeds", () => {
  it("share no word between seeds, lanes or purposes", () => {
    const keys = [0n, 1n, 11n, -1n, 2n ** 64n].flatMap((seed) =>
      [0, 1, 11].flatMap((lane) => ["a", "b"].map((purpose) => [seed, lane, purpose])),
    );
    expect(new Set(keys.flatMap((key) => [...seedWords(...key, 20)])).size).toBe(600);
  });
});

describe("a transformed source", () => {
  it.each([0, 30])("gives the kept beats of its circuit, shifted by %i", async (by) => {
    const source = differences(by);
    const seedWord = source.seedWord(5n, 0);
    const pairs = wordsOf(two, two.stream(BigInt.asUintN(192, seedWord)), 1200);
    const expected = wordsOf(one, one.stream(seedWord >> 192n), 600)
      .flatMap((c, at) => (c % 4n ? [pairs[2 * at] - pairs[2 * at + 1]] : []))
      .slice(0, 300);
    const { words, rate } = await expectVerilogMatches(source, 300, seedWord);
    expect(words).toEqual(expected.map((word) => word << BigInt(by)));
    expect(rate).toBeCloseTo(0.75, 1);
    expect([...valuesOf(source, source.stream(seedWord), 300)]).toEqual(expected.map((word) => Number(word) / 2 ** 32));
  });
});

describe("a source's bench", () => {
  it.each([
    ["ignores stalls", "out_ready || !out_valid", "1'b1"],
    ["ignores its seed", ".SEED(SEED)", ".SEED(~SEED)"],
  ])("fails a design that %s", async (_, good, bad) => {
    const damage = (files) => files.set("rtl/taus88.v", files.get("rtl/taus88.v").replace(good, bad));
    expect(await benchOutput(one, 50, undefined, damage)).toMatch(/^FAIL/m);
  });
});
