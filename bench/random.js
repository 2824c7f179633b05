// Every generator after Yosys and through dieharder, beside what its paper claims.
import { execFile, spawnSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { inverseNormalTail } from "../dist/numbers/distributions.js";
import { seededRandom } from "../dist/numbers/random.js";
import { GENERATORS, withUsualSettings } from "../dist/random/catalogue.js";
import { valuesOf } from "../dist/random/values.js";
import { loadSpec } from "../dist/tools/spec-file.js";
import { CLI, scratchFolder, table, timedBuild } from "./harness.js";

/** Birthdays, count-the-ones, parking lot, minimum distance, 3-D spheres, runs, and the STS monobit and runs tests. */
const TESTS = [0, 8, 10, 11, 12, 15, 100, 101];
const BLOCK = 2 ** 16;
/** Each test reads the same words from the start, and none needs more. */
const WORDS = 160 * BLOCK;
const run = promisify(execFile);

/** Quoted. Devices and tools differ from ours. */
const CLAIMS = {
  "lut-sr": "64 LUT, 64 FF; BigCrush but for linearity",
  "lut-opt": "128 LUT, 128 FF; Diehard, 7 Crush failures",
  "lut-opt-sum": "202 LUT, 307 FF; BigCrush, with other matrices",
  mt19937: "523 LUT with seeding, 2 RAM",
  thundering: "DSPs fixed; BigCrush, with other constants",
  "ciprng-xor": "222 to 364 LUT; TestU01",
  "ciprng-mc": "194 LUT, 386 FF; TestU01",
  taus88: "68 LUT, 130 FF",
  lfsr113: "79 LUT, 162 FF",
  lfsr258: "171 LUT, 386 FF",
  xorshift64: "55 LUT, 130 FF",
  xorshift128: "36 LUT, 194 FF",
  "xorshift128+": "131 LUT, 194 FF",
  pcg32: "345 LUT, 418 FF; TestU01",
  "box-muller": "1,452 slices, 3 RAM, 12 multipliers; 8.2 sigma",
  "compact-box-muller": "534 slices, 2 RAM, 3 multipliers; 6.66 sigma",
  ziggurat: "263 + 1,024 slices, 3 RAM, 24 multipliers",
  "hermite-inversion": "2,022 slices, 5 RAM, 15 multipliers; 6.23 sigma",
  wallace: "493 slices, 2 RAM; Diehard",
};

/** A byte from each normal value, through its distribution function. A dither spreads the value over its own last place. */
async function writeGaussianBytes(kind, file, path) {
  const generator = kind.build(withUsualSettings(kind), (await loadSpec(file)).spec.target);
  const [stream, random] = [generator.stream(generator.seedWord(1n, 0)), seededRandom(1)];
  const place = generator.float ? 0 : 2 ** -generator.format.fraction;
  const edges = Float64Array.from({ length: 256 }, (_, byte) => -inverseNormalTail(byte / 256));
  const bytes = new Uint8Array(4 * WORDS);
  for (let from = 0; from < bytes.length; from += BLOCK) {
    const values = valuesOf(generator, stream, BLOCK);
    for (let at = 0; at < BLOCK; at++) {
      const value = values[at] + (random() - 0.5) * place;
      let byte = 0;
      for (let bit = 128; bit > 0; bit >>= 1) byte += bit * +(value >= edges[byte + bit]);
      bytes[from + at] = byte;
    }
  }
  writeFileSync(path, bytes);
}

async function battery(kind, file, width) {
  const path = join(scratchFolder(), "bytes");
  if (kind.distribution === "gaussian") await writeGaussianBytes(kind, file, path);
  else {
    const args = [CLI, "run", file, "--raw", "--count", `${Math.ceil((32 * WORDS) / width)}`];
    writeFileSync(path, (await run(process.execPath, args, { encoding: "buffer", maxBuffer: 2 ** 30 })).stdout);
  }
  const verdicts = [];
  for (const test of TESTS) {
    // Without the column of speeds, dieharder does not first read ten million words to time them.
    const columns = ["test_name", "pvalues", "assessment"].flatMap((column) => ["-D", column]);
    const { stdout, stderr } = await run("dieharder", ["-g", "201", "-f", path, "-d", `${test}`, ...columns]);
    if (/rewound/.test(stdout + stderr)) throw new Error(`test ${test} needs more words`);
    verdicts.push(...stdout.matchAll(/^\s*(\w+)\|.*\|\s*(PASSED|WEAK|FAILED)/gm));
  }
  rmSync(path);
  const named = (wanted) =>
    verdicts.filter(([, , verdict]) => verdict === wanted).map(([, name]) => name.replace("diehard_", ""));
  const others = ["WEAK", "FAILED"].flatMap((each) =>
    named(each).length > 0 ? `${each.toLowerCase()}: ${named(each).join(", ")}` : [],
  );
  return [`${named("PASSED").length} of ${verdicts.length}`, ...others].join("; ");
}

async function rowOf(kind) {
  const { file, folder, design } = timedBuild({ kind: "random", generator: kind.name, clock: "200 MHz" });
  const { stdout } = await run(process.execPath, [CLI, "verify", folder, "--synth", "--json"]);
  const [{ resources }] = JSON.parse(stdout).synthesis.tops;
  const { values, width, beatsPerClock, tailReach } = design.random;
  const rate = `${Number((values * beatsPerClock).toPrecision(3))} × ${width}`;
  const area = [resources.lut, resources.ff, resources.dsp, resources.bram].join(" / ");
  return [
    kind.name,
    area,
    rate,
    tailReach?.value.toFixed(2) ?? "",
    await battery(kind, file, width),
    CLAIMS[kind.name] ?? "",
  ];
}

export async function randomBench() {
  if (spawnSync("dieharder", ["-l"]).error) return ["This needs dieharder: `sudo apt-get install dieharder`."];
  const [waiting, rows] = [[...GENERATORS.entries()], []];
  const work = async () => {
    for (let next = waiting.pop(); next; next = waiting.pop()) {
      rows[next[0]] = await rowOf(next[1]);
      console.error(rows[next[0]].join(" | "));
    }
  };
  await Promise.all([work(), work()]);
  return table(
    [
      "Generator",
      "LUT / FF / DSP / RAM",
      "Values × bits a clock",
      "Tail, sigma",
      "dieharder passes",
      "The paper's claim",
    ],
    rows,
  );
}
