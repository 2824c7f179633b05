import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { commentText, IdentifierScope } from "../../../src/emit/verilog/identifiers.js";
import { RESERVED_WORDS } from "../../../src/emit/verilog/reserved-words.js";
import { runOn } from "../../support/scratch.js";

describe("identifiers and comments", () => {
  it("keep the user's spelling where they can", () => {
    const scope = new IdentifierScope(["clk"]);
    const names = ["gain", "gain", "gain_2", "clk", "wire", "débit", "σ", "x[-1]", "2x", ""];
    expect(names.map((name) => scope.claim(name))).toEqual([
      "gain",
      "gain_2",
      "gain_2_2",
      "clk_2",
      "wire_",
      "debit",
      "u3c3",
      "x_1",
      "n2x",
      "n",
    ]);
    expect(commentText("18 × 16 bit product")).toBe("18 x 16 bit product");
  });

  it("make any text harmless to Verilator and Icarus", async () => {
    const texts = [
      ...RESERVED_WORDS,
      ...[
        "verilator lint_off NONSENSE",
        "synopsys translate_off",
        "a\nendmodule",
        "*/ x /*",
        "/*/",
        "`undefined",
        "a\\",
        "x".repeat(2000),
      ],
      ...fc.sample(fc.string({ unit: "binary" }), { seed: 1, numRuns: 100 }),
      ...fc.sample(fc.string({ unit: "binary-ascii" }), { seed: 1, numRuns: 200 }),
    ];
    const scope = new IdentifierScope(["names", "clk"]);
    const ports = texts.map((text) => scope.claim(text));
    const text = [
      "module names (",
      ...ports.map((port, k) => `output ${port}, /* ${commentText(texts[k])} */ // ${commentText(texts[k])}`),
      "input clk);",
      ...ports.map((port) => `assign ${port} = clk;`),
      "endmodule\n",
    ].join("\n");
    expect(await runOn({ "names.v": text }, ["verilator", "--lint-only", "-Wall", "names.v"])).toBe("");
    expect(await runOn({ "names.v": text }, ["iverilog", "-g2012", "-o", "names", "names.v"])).toBe("");
    expect(text).not.toMatch(/\/[/*]\s*(synopsys|verilator)/);
  });
});
