import { expect, test } from "vitest";
import { DesignFolder } from "../../../src/emit/folder.js";
import { joinWords } from "../../../src/random/seeds.js";
import { isIrreducible, isPrimitive, linearComplexity, weightOf } from "../../../src/random/uniform/gf2.js";
import { periodPrimes } from "../../../src/random/uniform/gf2-periods.js";
import { emitCore } from "../../../src/random/uniform/lut-core.js";
import { loadedState, networkStream, polynomialOf } from "../../../src/random/uniform/lut-network.js";
import { PRINTED_MATRICES } from "../../../src/random/uniform/lut-opt-matrices.js";
import { loaderBits, lutSr } from "../../../src/random/uniform/lut-sr.js";
import { expandTuple, TUPLES } from "../../../src/random/uniform/lut-sr-tuples.js";
import { wordsOf } from "../../../src/random/values.js";
import { runOn } from "../../support/scratch.js";
import { expectVerilogMatches, synthesised, targetOf } from "../../support/sources.js";
import { context } from "../../support/specs.js";
import answers from "./lut-twister-answers.json";

const target = targetOf();

function serialBits(count) {
  let word = 1;
  return Array.from({ length: count }, () => {
    word = Math.imul(word, 1664525) + 1013904223;
    return word >>> 31;
  });
}

/** Loads the bare core, takes `steps` outputs, and reads its state back. Gives the first 16 outputs and the last. */
async function runCore(network, serial, steps) {
  const folder = new DesignFolder(context.readAsset);
  const { name, files } = emitCore(folder, "core", network);
  const [bits, width] = [serial.length, network.outputs.length];
  const bench = `module bench;
    reg clk = 0, mode = 1, s_in = 0; wire s_out; wire [${width - 1}:0] word; integer at;
    reg [0:${bits - 1}] serial = ${bits}'b${serial.join("")};
    ${name} core (.clk(clk), ${bits === width ? ".rst(1'b0)," : ""} .enable(1'b1), .mode(mode), .s_in(s_in), .s_out(s_out), .out_data(word));
    task tick; begin #1 clk = 1; #1 clk = 0; end endtask
    initial begin
      for (at = 0; at < ${bits}; at = at + 1) begin s_in = serial[at]; tick; end
      mode = 0;
      for (at = 1; at <= ${steps}; at = at + 1) begin tick; if (at <= 16 || at == ${steps}) $display("%h", word); end
      mode = 1; s_in = 0;
      repeat (${bits}) begin $write("%b", s_out); tick; end
    end
  endmodule`;
  const printed = await runOn(
    { ...Object.fromEntries(folder.files), "bench.v": bench },
    ["iverilog", "-g2005", "-o", "bench", "bench.v", ...files],
    ["vvp", "-n", "bench"],
  );
  const lines = printed.trim().split("\n");
  return { words: lines.slice(0, -1), readback: lines.at(-1) };
}

test.each(answers.lutSr)("the model and the core of $tuple give the known answers", async (known) => {
  const [stateBits, outputBits, taps, longestDelay, selector] = known.tuple;
  const network = expandTuple({ stateBits, outputBits, taps, longestDelay, selector });
  const [serial, expected] = [serialBits(stateBits), [...known.first.split(" "), known.output10000]];
  const each = Math.ceil(outputBits / 32);
  const limbs = new Uint32Array(10000 * each);
  const stream = networkStream(network, loadedState(network, serial));
  for (const part of [limbs.subarray(0, 7 * each), limbs.subarray(7 * each)]) stream.fill(part);
  const modelled = [...Array(16).keys(), 9999].map((at) => joinWords(limbs.subarray(at * each, (at + 1) * each)));
  expect(modelled).toEqual(expected.map((hex) => BigInt(`0x${hex}`)));
  const { words, readback } = await runCore(network, serial, 10000);
  expect([network.entry, words, readback.slice(0, 64)]).toEqual([known.entry, expected, known.readback]);
});

test("a load chain gives back what was shifted in, in the printed matrices too", async () => {
  for (const network of [expandTuple(TUPLES[4]), ...PRINTED_MATRICES]) {
    const serial = serialBits(network.delays.reduce((sum, delay) => sum + delay + 1, 0));
    expect((await runCore(network, serial, 0)).readback).toBe(serial.join(""));
  }
});

test("all 60 tuples have the known entries and lines, and the smaller ones their polynomials", () => {
  const { entries, shortestLines, weights } = answers.lutSrTable;
  const networks = TUPLES.map(expandTuple);
  expect(networks.map(({ entry }) => entry)).toEqual(entries);
  expect(networks.map(({ delays }) => Math.min(...delays))).toEqual(shortestLines);
  const polynomials = networks.slice(0, 20).map(polynomialOf);
  expect(polynomials.map(weightOf)).toEqual(weights.slice(0, 20));
  expect(polynomials.slice(4, 12).every(isIrreducible)).toBe(true);
  const primes = periodPrimes(1024);
  expect(polynomials.slice(0, 4).every((each) => isPrimitive(each, primes))).toBe(true);
  expect(isIrreducible(polynomialOf(expandTuple({ ...TUPLES[2], selector: 0x1c49 })))).toBe(false);
});

test.each([{}, { width: 40, taps: 6 }])("the source %o loads itself and matches its model", async (settings) => {
  expect((await expectVerilogMatches(lutSr.build(settings, target), 200)).rate).toBe(1);
});

test("1024 bits with their loader are within a quarter of the paper's 64 LUTs", async () => {
  const source = lutSr.build({ state: 1024, width: 32, taps: 5 }, target);
  const { lut, bram } = await synthesised(source, target);
  expect(lut).toBeLessThanOrEqual(80);
  expect(Math.abs(source.estimate.lut - lut)).toBeLessThan(8);
  expect(bram).toBe(0);
});

test("loaded states are dense, and no sum of 200 lanes cancels", () => {
  const source = lutSr.build({}, target);
  const basis = [];
  for (let lane = 0; lane < 200; lane++) {
    const bits = loaderBits(source.seedWord(1n, lane), 1024);
    expect(Math.abs(bits.filter(Boolean).length - 512)).toBeLessThan(80);
    basis.push(basis.reduce((rest, row) => (rest & row & -row ? rest ^ row : rest), joinWords(bits, 1)));
  }
  expect(basis).not.toContain(0n);
  expect(linearComplexity(loaderBits(1n, 1024))).toBeGreaterThan(500);
  const firsts = [0, 1].map((lane) => wordsOf(source, source.stream(source.seedWord(1n, lane)), 4));
  expect(firsts[0]).not.toEqual(firsts[1]);
});

test("a zero state and an unpublished size are refused", () => {
  const network = expandTuple(TUPLES[0]);
  expect(() => networkStream(network, loadedState(network, Array(1024).fill(0)))).toThrow(/all zeros/);
  expect(() => lutSr.build({}, target).stream(0n)).toThrow(/all zero/);
  expect(() => lutSr.build({ state: 2000 }, target)).toThrow(
    expect.objectContaining({
      diagnostics: [
        expect.objectContaining({ help: expect.stringMatching(/^the nearest are `state: 2048, width: 64`/) }),
      ],
    }),
  );
  expect(lutSr.candidates({ bitsPerClock: 161 })).toEqual([{ state: 5064, width: 192 }]);
  expect(lutSr.candidates({ isNonLinear: true })).toEqual([]);
});
