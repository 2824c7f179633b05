import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { z } from "zod";
import { withHarness } from "./ice40-harness.js";
import { inScratchFolder, runTool, ToolFailure, type ToolResult } from "./process.js";

export const NEXTPNR = "nextpnr-ice40";

interface RoutingRequest {
  /** From `synthesise` with `keepNetlist`. */
  readonly netlist: string;
  readonly top: string;
  /** As nextpnr names them, such as `hx8k` and `ct256`. */
  readonly part: string;
  readonly package: string;
  readonly clockHertz: number;
  readonly seed?: number;
  readonly timeoutSeconds?: number;
}

export interface Routing {
  /** The fastest clock that the routed design allows, by nextpnr's timing model. */
  readonly achievedHertz: number;
  /** With the harness's. */
  readonly logicCells: number;
  readonly version: string;
  /** Later than the one asked for, where the router made no progress with that. */
  readonly seed: number;
  /** What nextpnr printed, with the critical path. */
  readonly log: string;
}

const ICE40_PARTS = /^(lp(384|[148]k)|hx[148]k|up[35]k|u[124]k)$/;

const report = z.object({
  fmax: z.record(z.string(), z.object({ achieved: z.number() })),
  utilization: z.object({ ICESTORM_LC: z.object({ used: z.number() }) }),
});

const MOST_IDLE_REPORTS = 30;
const MOST_SEEDS = 4;

/** On some placements the router rips up the same arcs for ever. Each of its reports gives the arcs left. */
export function stallWatch(): (line: string) => boolean {
  let [fewest, idleReports] = [Infinity, 0];
  return (line) => {
    const remaining = /^Info: +\d+ \|[\d ]+\|[\d ]+\| *(\d+)\|/.exec(line)?.[1];
    if (remaining === undefined) return false;
    idleReports = Number(remaining) < fewest ? 0 : idleReports + 1;
    fewest = Math.min(fewest, Number(remaining));
    return idleReports >= MOST_IDLE_REPORTS;
  };
}

async function firstToFinish(firstSeed: number, run: (seed: number) => Promise<ToolResult>) {
  for (let seed = firstSeed; ; seed++) {
    const result = await run(seed);
    if (result.ok || !result.stuck || seed === firstSeed + MOST_SEEDS - 1) return { result, seed };
  }
}

/** Places and routes an iCE40 core inside a harness. Throws a `ToolFailure` where nextpnr cannot. */
export async function placeAndRoute(request: RoutingRequest): Promise<Routing> {
  const { netlist, top, part, clockHertz, seed: firstSeed = 1, timeoutSeconds } = request;
  if (!ICE40_PARTS.test(part))
    throw new ToolFailure(`${NEXTPNR} has no part \`${part}\`; it has such as hx8k and up5k`);
  return inScratchFolder([["netlist.json", withHarness(netlist, top)]], async (scratch) => {
    const { result, seed } = await firstToFinish(firstSeed, (seed) => {
      const files = { json: "netlist.json", report: "report.json" };
      const settings = { package: request.package, freq: clockHertz / 1e6, seed, ...files };
      const args = Object.entries(settings).map(([name, value]) => `--${name}=${value}`);
      return runTool(NEXTPNR, [`--${part}`, ...args, "--timing-allow-fail"], scratch, timeoutSeconds, stallWatch());
    });
    if (!result.ok) throw new ToolFailure(result.reason);
    const { fmax, utilization } = report.parse(JSON.parse(await readFile(join(scratch, "report.json"), "utf8")));
    const banner = await runTool(NEXTPNR, ["--version"], scratch);
    const version = banner.ok ? /Version ([^)]+)/.exec(banner.output + banner.errorOutput)?.[1] : undefined;
    return {
      achievedHertz: Math.round(1e6 * Math.min(...Object.values(fmax).map(({ achieved }) => achieved))),
      logicCells: utilization.ICESTORM_LC.used,
      version: `${NEXTPNR} ${version ?? "(unknown version)"}`,
      seed,
      log: result.errorOutput,
    };
  });
}
