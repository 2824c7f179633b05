import { expect, test } from "vitest";
import { plainYaml } from "../../src/spec/typography.js";

test.each([
  ["\ufeffa:\r\n\tb:\r\t\tc: 1", "a:\n  b:\n    c: 1"],
  ["a:\n\u00a0\u00a0clock:\u00a0150\u202fMHz", "a:\n  clock: 150 MHz"],
  ["x: { range: [−1, 1], y: “a – b”, z: ‘c’ }", "x: { range: [-1, 1], y: \"a - b\", z: 'c' }"],
  ["name: “A – B”", 'name: "A – B"'],
])("%j becomes plain", (text, plain) => expect(plainYaml(text)).toBe(plain));

test.each(["name: Ann’s “best” − so\u00a0far", 'name: "a, “b”, c"', "assets: pool – May.csv", "a:\n  b:\n\tc: 1"])(
  "%j stays as it is",
  (text) => expect(plainYaml(text)).toBe(text),
);
