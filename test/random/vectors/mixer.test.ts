import { describe, expect, it } from "vitest";
import { DesignFolder } from "../../../src/emit/folder.js";
import { seededRandom } from "../../../src/numbers/random.js";
import { valuesOf } from "../../../src/random/values.js";
import { emitMixerBench } from "../../../src/random/vectors/bench.js";
import { roundingOf } from "../../../src/random/vectors/contents.js";
import { hardwareOf, mixerOf } from "../../../src/random/vectors/mixer.js";
import { vectorStream } from "../../../src/random/vectors/model.js";
import { emitMixer } from "../../../src/random/vectors/top.js";
import { inScratchFolder } from "../../../src/tools/process.js";
import { synthesise } from "../../../src/tools/yosys.js";
import { runOn } from "../../support/scratch.js";
import { targetOf } from "../../support/sources.js";
import { context } from "../../support/specs.js";

const target = targetOf();

/** Random words, each vector `step` bits finer than the one before. */
function mixingOf(method, size, terms, width, step = 3) {
  const random = seededRandom(size + width);
  const vector = (at) => ({
    words: Int32Array.from({ length: size }, () => Math.floor((random() - 0.5) * 2 ** width)),
    fraction: width + step * at,
  });
  const each = (make) => Array.from({ length: terms }, (_, at) => make(at));
  return method === "svd"
    ? { method, size, width, terms: each((at) => ({ u: vector(at), v: vector(0) })) }
    : { method, size, width, columns: each(vector), noise: method === "factor" ? vector(terms) : undefined };
}

function emitted(mixing, mean = undefined) {
  const folder = new DesignFolder(context.readAsset);
  const hardware = hardwareOf(mixerOf(mixing, mean, target), target);
  return { folder, hardware, top: emitMixer(folder, "vectors", hardware, 5n) };
}

describe("the model", () => {
  const cases = [
    mixingOf("svd", 7, 4, 18),
    mixingOf("factor", 6, 4, 12, 4),
    mixingOf("svd", 70, 2, 32),
    mixingOf("cholesky", 3, 3, 4, 20),
  ];

  it.each(cases)("keeps within its bound of real arithmetic, without bias: $method at $width bits", (mixing) => {
    const [{ size }, count] = [mixing, 400];
    const { normals, shape, contents, stream } = mixerOf(mixing, undefined, target);
    const drawn = valuesOf(normals, normals.stream(normals.seedWord(5n, 0)), 2 * size * (count + 1));
    const at = ({ words, fraction }, element) => words[element] * 2 ** -fraction;
    const sum = (length, term) => Array.from({ length }, (_, k) => term(k)).reduce((a, b) => a + b, 0);
    const words = stream(5n)(count);
    const bounds = roundingOf(shape, contents, normals.format.fraction);
    const shares = [];
    for (let row = 0; row < count; row++) {
      const normal = (k) => drawn[2 * (row * size + k)];
      const { terms, columns, noise } = mixing;
      const factors =
        terms?.map(({ u, v }) => [u, sum(size, (k) => at(v, k) * normal(k))]) ?? columns.map((u, k) => [u, normal(k)]);
      for (let element = 0; element < size; element++) {
        const own = noise ? at(noise, element) * drawn[2 * ((row + 1) * size + element) + 1] : 0;
        const exact = own + sum(factors.length, (k) => at(factors[k][0], element) * factors[k][1]);
        shares.push((words[row * size + element] * 2 ** -contents.format.fraction - exact) / bounds[element].bound);
      }
    }
    const worst = Math.max(...shares.map(Math.abs));
    expect(worst).toBeLessThan(1);
    expect(worst).toBeGreaterThan(0.2);
    expect(Math.abs(sum(shares.length, (k) => shares[k]) / shares.length)).toBeLessThan(0.05);
  });

  it("holds the most extreme words and normals", () => {
    const extreme = { words: new Int32Array(4).fill(-(2 ** 17)), fraction: 0 };
    const mixing = { method: "svd", size: 4, width: 18, terms: new Array(4).fill({ u: extreme, v: extreme }) };
    const { normals, shape, contents } = mixerOf(mixing, undefined, target);
    const [word] = vectorStream(shape, contents, normals, { fill: (limbs) => limbs.fill(0x8000) })(1);
    expect(word * 2 ** -contents.format.fraction).toBe(-16 * 2 ** 34 * 2 ** (15 - normals.format.fraction));
    expect(Math.abs(word)).toBeLessThan(2 ** (contents.format.width - 1));
  });
});

describe("the Verilog", () => {
  const cases = [
    { name: "svd with a large mean", mixing: mixingOf("svd", 5, 3, 18), mean: [1e9, -2, 0, 0.1, 3] },
    { name: "svd of one wide element", mixing: mixingOf("svd", 1, 2, 30) },
    { name: "factor in RAM blocks", mixing: mixingOf("factor", 70, 5, 10, 4) },
    { name: "noise alone", mixing: mixingOf("factor", 2, 0, 4) },
    { name: "cholesky", mixing: mixingOf("cholesky", 4, 4, 18, 12) },
  ];

  it.each(cases)("is clean, and matches the model under stalls and resets: $name", async ({ mixing, mean }) => {
    const { folder, hardware, top } = emitted(mixing, mean);
    const bench = emitMixerBench(folder, top, hardware, 5n, 80);
    const output = await runOn(
      Object.fromEntries(folder.files),
      ["verilator", "--lint-only", "-Wall", "--top-module", top.name, ...top.files],
      ["iverilog", "-g2005", "-o", "bench", "-s", bench.top, ...bench.files],
      ["vvp", "-n", "bench"],
    );
    expect(output).toMatch(/^PASS: .* at 1.0000 beats a clock\n$/);
  });

  it("depends on the coefficients only in the RAM's first contents", () => {
    const [one, other] = [emitted(mixingOf("svd", 3, 2, 12, 1)), emitted(mixingOf("svd", 3, 2, 12, -9))];
    const differing = [...one.folder.files].filter(([path, text]) => other.folder.files.get(path) !== text);
    expect(differing.map(([path]) => path)).toEqual(["rtl/vectors_coefficients.v"]);
  });

  it("synthesises to two DSPs for each term of svd", async () => {
    const blocks = [];
    for (const terms of [1, 3]) {
      const { folder, hardware, top } = emitted(mixingOf("svd", 4, terms, 18));
      // The generator takes most of the time, and is the same in both.
      const generator = hardware.normals.emit(folder);
      const path = generator.files[0];
      folder.files.set(path, folder.files.get(path).replace(/^module /m, "(* blackbox *) module "));
      const files = top.files.filter(
        (file) => file === path || file.includes("pipewright_") || !generator.files.includes(file),
      );
      const job = { files, top: top.name, family: "xc7", useDsp: true };
      const { resources } = await inScratchFolder(folder.files, (scratch) => synthesise({ ...job, folder: scratch }));
      blocks.push([resources.dsp, hardware.estimate.dsp - hardware.normals.estimate.dsp]);
    }
    expect(blocks).toEqual([
      [2, 2],
      [6, 6],
    ]);
  });
});
