import { execFileSync } from "node:child_process";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { compileFloatModel } from "../dist/operators/float/model.js";
import { table } from "./harness.js";

const POINTS = 4000;
const STEPS = 2000;
const REPEATS = 15;
const MANTISSAS = [16, 24, 32, 40];
const SOURCE = fileURLToPath(new URL("float-stencil.c", import.meta.url));

/** 0.23 u[j-1] + 0.515 u[j] + 0.254 u[j+1], as in the C program. */
function stencil(mantissa) {
  const steps = [
    ...[0, 1, 2].map((index) => ({ op: "input", index })),
    ...[0.23, 0.515, 0.254].map((value) => ({ op: "constant", value })),
    ...[0, 1, 2].map((k) => ({ op: "multiply", left: 3 + k, right: k })),
    { op: "add", left: 6, right: 7 },
    { op: "add", left: 9, right: 8 },
  ];
  return compileFloatModel({ format: { mantissa, exponent: 8 }, inputCount: 3, steps, outputs: [10] });
}

/** Both sides count processor time, which other work on the machine disturbs least. */
function inModel(model, first) {
  const columns = [first.slice(), first.slice()];
  const views = columns.map((column) => [0, 1, 2].map((offset) => column.subarray(offset)));
  const start = process.cpuUsage();
  for (let step = 0; step < STEPS; step++) model.run(views[step % 2], [views[1 - (step % 2)][1]], POINTS - 2);
  const { user, system } = process.cpuUsage(start);
  return { last: columns[STEPS % 2], seconds: (user + system) / 1e6 };
}

function inC(program, first) {
  const printed = execFileSync(program, [`${POINTS}`, `${STEPS}`], { input: new Uint8Array(first.buffer) });
  const values = new Float64Array(Uint8Array.from(printed).buffer);
  return { last: values.subarray(0, POINTS), seconds: values[POINTS] };
}

/** The compiled float model against the same loop under `gcc -O2`, one core each. Throws if their results differ. */
export async function floatStencilBench() {
  const folder = await mkdtemp(join(tmpdir(), "pipewright-"));
  const rows = [];
  try {
    for (const mantissa of MANTISSAS) {
      const program = join(folder, `stencil${mantissa}`);
      execFileSync("gcc", ["-O2", "-ffp-contract=off", `-DMANTISSA=${mantissa}`, "-o", program, SOURCE, "-lm"]);
      const model = stencil(mantissa);
      const first = Float64Array.from({ length: POINTS }, (_, j) => model.round(2 + Math.sin(j / 40) + Math.sin(j)));
      const runs = Array.from({ length: REPEATS }, () => [inModel(model, first), inC(program, first)]);
      const differing = runs[0][0].last.findIndex((value, j) => !Object.is(value, runs[0][1].last[j]));
      if (differing >= 0) throw new Error(`at ${mantissa} bits, the model and C differ at point ${differing}`);
      const [ours, theirs] = [0, 1].map(
        (side) => ((POINTS - 2) * STEPS) / 1e6 / Math.min(...runs.map((run) => run[side].seconds)),
      );
      rows.push([mantissa, ours.toFixed(0), theirs.toFixed(0), (ours / theirs).toFixed(2)]);
    }
    return table(["Mantissa", "Model", "`gcc -O2`", "Ratio"], rows);
  } finally {
    await rm(folder, { recursive: true });
  }
}
