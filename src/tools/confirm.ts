import { builtInDevices } from "../apps/devices.js";
import { describeTarget } from "../apps/report.js";
import { type DescribedTarget, type DescribedTop, type DesignFile, topsOf } from "../emit/design-file.js";
import { exceeded, type ResourceKind, type Resources } from "../estimators/resources.js";
import { invalid } from "../spec/diagnostic.js";
import { diskContext } from "./disk.js";
import { NEXTPNR, placeAndRoute } from "./nextpnr.js";
import { isInstalled, ToolFailure } from "./process.js";
import { type Synthesis, synthesise } from "./yosys.js";

const SYNTHESIS_TIMEOUT_SECONDS = 4 * 3600;
const ROUTING_TIMEOUT_SECONDS = 900;

type RoutingOutcome =
  | {
      readonly status: "routed";
      readonly tool: string;
      readonly seed: number;
      readonly achievedHertz: number;
      readonly meetsClock: boolean;
    }
  | { readonly status: "skipped" | "failed"; readonly reason: string };

export type TopOutcome = { readonly top: string; readonly estimate: Resources } & (
  | { readonly status: "failed"; readonly reason: string }
  | (Pick<Synthesis, "resources" | "cells" | "engine"> & {
      readonly status: "synthesised";
      readonly tool: string;
      readonly overBudget: readonly ResourceKind[];
      /** On iCE40 only. */
      readonly routing?: RoutingOutcome;
    })
);

/** What synthesis makes of a design, beside its estimates. */
export interface Confirmation {
  /** Whether every top synthesised within the budget. */
  readonly passed: boolean;
  readonly device: string;
  readonly family: string;
  readonly clockHertz: number;
  readonly budget: Resources;
  readonly note: string;
  readonly tops: readonly TopOutcome[];
}

/** Synthesises each top from the folder alone, and writes nothing there. */
export async function confirmDesign(
  folder: string,
  design: DesignFile,
  onStart: (top: string) => void = () => {},
): Promise<Confirmation> {
  const target = design.target ?? targetByName(design.device);
  const tops: TopOutcome[] = [];
  for (const top of topsOf(design)) {
    onStart(top.top);
    tops.push(await confirmTop(folder, top, design, target));
  }
  const { device, clockHertz, budget } = design;
  const passed = tops.every((top) => top.status === "synthesised" && top.overBudget.length === 0);
  const note = "Yosys is not the vendor's tool, whose counts will differ";
  return { passed, device, family: target.family, clockHertz, budget, note, tops };
}

/** For a design.json that has no `target`. */
function targetByName(name: string): DescribedTarget {
  const device = builtInDevices(diskContext(".")).find((each) => each.name === name);
  if (device) return describeTarget(device);
  throw invalid(`design.json does not give the family of \`${name}\``, { help: "build the design again" });
}

function reasonOf(error: unknown): string {
  if (error instanceof ToolFailure) return error.message;
  throw error;
}

async function confirmTop(
  folder: string,
  { top, files, estimate }: DescribedTop,
  { budget, clockHertz }: DesignFile,
  target: DescribedTarget,
): Promise<TopOutcome> {
  const job = { folder, files, top, family: target.family, useDsp: estimate.dsp > 0 };
  try {
    const { resources, cells, engine, version, netlist } = await synthesise({
      ...job,
      keepNetlist: target.family === "ice40",
      timeoutSeconds: SYNTHESIS_TIMEOUT_SECONDS,
    });
    const routing = netlist === undefined ? undefined : await route(netlist, top, target, clockHertz);
    const overBudget = exceeded(resources, budget);
    return { top, status: "synthesised", tool: version, engine, estimate, resources, overBudget, cells, routing };
  } catch (error) {
    return { top, status: "failed", estimate, reason: reasonOf(error) };
  }
}

async function route(
  netlist: string,
  top: string,
  target: DescribedTarget,
  clockHertz: number,
): Promise<RoutingOutcome> {
  if (!isInstalled(NEXTPNR)) {
    return { status: "skipped", reason: `\`${NEXTPNR}\` is not on the PATH; install it to get the real clock rate` };
  }
  if (!target.part || !target.package) {
    return { status: "skipped", reason: "the device file needs `part` and `package`, such as hx8k and ct256" };
  }
  try {
    const chip = { part: target.part, package: target.package };
    const request = { netlist, top, ...chip, clockHertz, timeoutSeconds: ROUTING_TIMEOUT_SECONDS };
    const { version, seed, achievedHertz } = await placeAndRoute(request);
    return { status: "routed", tool: version, seed, achievedHertz, meetsClock: achievedHertz >= clockHertz };
  } catch (error) {
    return { status: "failed", reason: reasonOf(error) };
  }
}
