import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { synthesisCommands } from "../../dist/emit/yosys-script.js";
import { countCells } from "../../dist/tools/cell-counts.js";
import { placeAndRoute } from "../../dist/tools/nextpnr.js";
import { inScratchFolder, runTool } from "../../dist/tools/process.js";
import { synthesise } from "../../dist/tools/yosys.js";

/* A design here is `{ top, files }`, with the files as a map from path to text. */

export const CACHE = join(tmpdir(), "pipewright-calibration");
const BATCH = 12;
/** nextpnr's router can go round for ever. */
const ROUTING_SECONDS = 100;

export const yosysVersion = execFileSync("yosys", ["-V"], { encoding: "utf8" }).replace(/ \(.*/s, "");

/** Where the result of one tool's run on one design is kept. Comments make no difference to it. */
function cacheFile({ files }, ...settings) {
  const text = [yosysVersion, ...settings, ...files.values()].join("\n").replace(/\/\/.*/g, "");
  mkdirSync(CACHE, { recursive: true });
  return join(CACHE, `${createHash("sha256").update(text).digest("hex")}.json`);
}

/** Gives `run` the designs that have no result yet, several at once because Yosys is slow to start. */
async function cached(designs, settings, run) {
  const missing = designs.filter((design) => !existsSync(cacheFile(design, ...settings)));
  for (let first = 0; first < missing.length; first += BATCH) {
    const batch = missing.slice(first, first + BATCH);
    const results = await run(batch);
    for (const [k, design] of batch.entries())
      writeFileSync(cacheFile(design, ...settings), JSON.stringify(results[k]));
  }
  return designs.map((design) => JSON.parse(readFileSync(cacheFile(design, ...settings), "utf8")));
}

/** Synthesises each design flat but apart from the others, and gives what the last command printed. */
function runBatch(designs, job, edit, ...commands) {
  const instances = designs.map(({ top }) => `(* keep, keep_hierarchy *) ${top} the_${top}();`);
  const files = new Map(designs.flatMap((design) => [...design.files]));
  files.set("batch.v", `module batch;\n${instances.join("\n")}\nendmodule\n`);
  const flow = synthesisCommands({ ...job, files: [...files.keys()], top: "batch" }).map(edit);
  const script = [...flow, ...commands.slice(0, -1), `tee -q -o result.txt ${commands.at(-1)}`].join("; ");
  return inScratchFolder(files, async (folder) => {
    const result = await runTool("yosys", ["-q", "-p", script], folder);
    if (!result.ok) throw new Error(result.reason);
    return readFileSync(join(folder, "result.txt"), "utf8");
  });
}

/** Each design with the `cells` that Yosys gives it, and those as `synthesised` resources. */
export async function withSynthesis(designs, family) {
  const found = new Map();
  for (const useDsp of [true, false]) {
    const group = designs.filter(({ estimate }) => estimate.dsp > 0 === useDsp);
    const results = await cached(
      group,
      synthesisCommands({ family, useDsp, files: [], top: "batch" }),
      async (batch) => {
        const report = await runBatch(batch, { family, useDsp }, (command) => command, "stat");
        return batch.map(({ top }) => {
          const section = report.split(`=== ${top} ===`)[1].split("===")[0];
          return Object.fromEntries(
            [...section.matchAll(/^ +(\w+) +(\d+)$/gm)].map(([, cell, n]) => [cell, Number(n)]),
          );
        });
      },
    );
    for (const [k, design] of group.entries()) found.set(design, results[k]);
  }
  return designs.map((design) => {
    const cells = found.get(design);
    return { ...design, cells, synthesised: countCells(cells, family) };
  });
}

/** Each design's longest path through 7-series cells, without routing. */
export function cellDelaysNs(designs) {
  return cached(designs, ["sta"], async (batch) => {
    const timed = (command) => command.replace("synth_xilinx", "synth_xilinx -abc9 -noclkbuf");
    const models = "read_verilog -specify -lib -overwrite +/xilinx/cells_sim.v";
    const report = await runBatch(batch, { family: "xc7", useDsp: false }, timed, models, "sta");
    return batch.map(({ top }) => Number(new RegExp(`arrival time in '${top}' is (\\d+)`).exec(report)[1]) / 1000);
  });
}

/** The shortest clock period of an iCE40 design once placed and routed, and nextpnr's version. */
export async function routedPeriod(design, { device, clockHertz }) {
  const { top, files, estimate } = design;
  const [result] = await cached([design], ["route", device.name, clockHertz], () =>
    inScratchFolder(files, async (folder) => {
      const job = { folder, files: [...files.keys()], top, family: "ice40", useDsp: estimate?.dsp > 0 };
      const { netlist } = await synthesise({ ...job, keepNetlist: true });
      const { achievedHertz, version } = await placeAndRoute({
        netlist,
        top,
        part: device.part,
        package: device.package,
        timeoutSeconds: ROUTING_SECONDS,
        clockHertz,
      });
      return [{ periodNs: 1e9 / achievedHertz, version }];
    }),
  );
  return result;
}
