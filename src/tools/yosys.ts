import { readFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { z } from "zod";
import { type SynthesisJob, synthesisCommands, yosysFamily } from "../emit/yosys-script.js";
import type { Resources } from "../estimators/resources.js";
import { type Cells, countCells } from "./cell-counts.js";
import { readText } from "./disk.js";
import { inScratchFolder, runTool, ToolFailure } from "./process.js";

type YosysEngine = "native" | "webassembly";

interface SynthesisRequest extends SynthesisJob {
  /** Where `files` are. Nothing is written there. */
  readonly folder: string;
  /** Native by default, where a recent enough `yosys` is on the PATH. */
  readonly engine?: YosysEngine;
  /** Asks for `netlist` in the result. */
  readonly keepNetlist?: boolean;
  /** Commands to run last. What they print is the result's `log`. */
  readonly afterwards?: readonly string[];
  readonly timeoutSeconds?: number;
}

export interface Synthesis {
  readonly resources: Resources;
  readonly cells: Cells;
  /** Such as "Yosys 0.23". */
  readonly version: string;
  readonly engine: YosysEngine;
  /** In Yosys's JSON format. */
  readonly netlist?: string;
  readonly log: string;
}

const statistics = z.object({
  creator: z.string(),
  design: z.object({ num_cells_by_type: z.record(z.string(), z.number()) }),
});

// By way of the package folder, so that the built file is found from the sources too.
const WEBASSEMBLY_YOSYS = fileURLToPath(new URL("../../dist/tools/yosys-webassembly.js", import.meta.url));

/** Some distributions still ship 0.9, which cannot give its counts as JSON. */
const OLDEST_NATIVE_MINOR = 23;

async function hasNativeYosys(): Promise<boolean> {
  const banner = await runTool("yosys", ["-V"], tmpdir());
  const [, major, minor] = (banner.ok && /Yosys (\d+)\.(\d+)/.exec(banner.output)) || [];
  return Number(major) > 0 || Number(minor) >= OLDEST_NATIVE_MINOR;
}

/** Throws a `ToolFailure` where Yosys refuses the design. */
export async function synthesise(request: SynthesisRequest): Promise<Synthesis> {
  const { folder, files, keepNetlist, afterwards = [], timeoutSeconds } = request;
  const engine = request.engine ?? ((await hasNativeYosys()) ? "native" : "webassembly");
  const commands = [
    ...synthesisCommands(request),
    "tee -q -o cells.json stat -json",
    ...(keepNetlist ? ["write_json netlist.json"] : []),
    ...afterwards.map((command) => `tee -q -a afterwards.log ${command}`),
  ];
  const inputs = new Map(files.map((path) => [path, readText(join(folder, path))]));
  inputs.set("run.ys", `${commands.join("\n")}\n`).set("afterwards.log", "");
  return inScratchFolder(inputs, async (scratch) => {
    const args = ["-q", "-s", "run.ys"];
    const result = await (engine === "native"
      ? runTool("yosys", args, scratch, timeoutSeconds)
      : runTool(process.execPath, [WEBASSEMBLY_YOSYS, ...args], scratch, timeoutSeconds));
    if (!result.ok) throw new ToolFailure(result.reason.replace(process.execPath, "yosys"));
    const read = (file: string) => readFile(join(scratch, file), "utf8");
    const { creator, design } = statistics.parse(JSON.parse(await read("cells.json")));
    const cells = design.num_cells_by_type;
    return {
      resources: countCells(cells, yosysFamily(request.family)),
      cells,
      version: creator.replace(/ \(.*/, ""),
      engine,
      netlist: keepNetlist ? await read("netlist.json") : undefined,
      log: await read("afterwards.log"),
    };
  });
}
