import { megahertzText } from "../apps/report.js";
import { RESOURCE_KINDS } from "../estimators/resources.js";
import { columns } from "../spec/columns.js";
import type { Diagnostic } from "../spec/diagnostic.js";
import { whole } from "../spec/suggest.js";
import { type Confirmation, confirmDesign, type TopOutcome } from "../tools/confirm.js";
import { missingIcarus } from "../tools/icarus.js";
import { readVerifiable, runBenches } from "../tools/verify.js";
import { EXIT_STATUS, type OutputOptions, printDiagnostics, printResult, withProgress } from "./terminal.js";

export async function verify(folder: string, options: OutputOptions & { readonly synth?: boolean }): Promise<void> {
  const design = await readVerifiable(folder);
  const skipped = options.synth ? missingIcarus() : undefined;
  if (skipped)
    printDiagnostics([{ ...skipped, severity: "warning", message: `simulation skipped: ${skipped.message}` }]);
  const benches = skipped ? [] : await withProgress((progress) => runBenches(folder, design, progress));
  const announce = (top: string) => process.stderr.isTTY && process.stderr.write(`Synthesising ${top}\n`);
  const synthesis = options.synth ? await confirmDesign(folder, design, announce) : undefined;

  const matches = benches.every(({ passed }) => passed);
  const passed = matches && (synthesis?.passed ?? true);
  printResult(options, { name: design.name, passed, simulated: !skipped, benches, synthesis }, [
    ...(skipped ? ["SKIP simulation: Icarus Verilog is not installed"] : []),
    ...benches.map(({ bench, passed, message }) => `${passed ? "PASS" : "FAIL"} ${bench}: ${message}`),
    ...(synthesis ? [...synthesis.tops.flatMap((top) => topLines(top, synthesis)), `${synthesis.note}.`] : []),
  ]);
  const mismatch: Diagnostic = {
    severity: "error",
    message: `the Verilog in ${folder} failed verification against its model`,
    help: "if its files have been edited, build it again; if not, report this as a bug in Pipewright",
  };
  printDiagnostics([
    ...(matches ? [] : [mismatch]),
    ...(synthesis?.tops.flatMap((top) => topDiagnostics(top, synthesis)) ?? []),
  ]);
  if (!passed) process.exitCode = EXIT_STATUS.unverified;
}

function missText(estimated: number, synthesised: number): string {
  if (estimated === synthesised) return "exact";
  const sign = estimated > synthesised ? "+" : "-";
  const miss = Math.abs(estimated - synthesised);
  return synthesised === 0 ? `${sign}${whole(miss)}` : `${sign}${((100 * miss) / synthesised).toFixed(1)}%`;
}

function topLines(outcome: TopOutcome, { device, budget, clockHertz }: Confirmation): string[] {
  if (outcome.status === "failed") return [`FAIL ${outcome.top}: ${outcome.reason}`];
  const { top, tool, engine, estimate, resources, overBudget, routing } = outcome;
  const rows = RESOURCE_KINDS.map((kind) => [
    `  ${kind.toUpperCase()}`,
    whole(estimate[kind]),
    whole(resources[kind]),
    missText(estimate[kind], resources[kind]),
    whole(budget[kind]),
  ]);
  const [verdict, fit] = overBudget.length > 0 ? ["FAIL", "over"] : ["PASS", "within"];
  const lines = [
    `${verdict} ${top}: ${fit} budget on ${device}, by ${tool}${engine === "webassembly" ? " (WebAssembly)" : ""}`,
    ...columns([["", "estimated", "synthesised", "error", "budget"], ...rows], 1),
  ];
  if (!routing) return lines;
  if (routing.status !== "routed") return [...lines, `  Clock: not measured, as ${routing.reason}`];
  const clock = `${achievedText(routing.achievedHertz)} by ${routing.tool} at seed ${routing.seed}, which ${routing.meetsClock ? "meets" : "misses"}`;
  return [
    ...lines,
    `  Clock: ${clock} the requested ${megahertzText(clockHertz)}`,
    ...(resources.dsp > 0
      ? ["  nextpnr does not time the inside of a DSP block: see the data sheet for its limit"]
      : []),
  ];
}

/** Rounded down, so that a miss never looks like a pass. */
const achievedText = (hertz: number) => megahertzText(1e4 * Math.floor(hertz / 1e4));

function topDiagnostics(outcome: TopOutcome, { budget, clockHertz }: Confirmation): Diagnostic[] {
  const { top } = outcome;
  if (outcome.status === "failed") {
    return [{ severity: "error", message: `${top} could not be synthesised: ${outcome.reason}` }];
  }
  const { resources, overBudget, routing } = outcome;
  const found = overBudget.map(
    (kind): Diagnostic => ({
      severity: "error",
      message: `${top} takes ${whole(resources[kind])} ${kind.toUpperCase()} after synthesis, and the budget is ${whole(budget[kind])}`,
      help: `build with a lower \`budget.${kind}\` to leave a margin, or raise it if there is room`,
    }),
  );
  if (routing?.status === "failed") {
    const help =
      "the registers that stand in for its ports take logic cells too, so a nearly full device may not hold both";
    found.push({ severity: "warning", message: `${top} could not be placed and routed: ${routing.reason}`, help });
  } else if (routing?.status === "routed" && !routing.meetsClock) {
    found.push({
      severity: "warning",
      message: `${top} reaches ${achievedText(routing.achievedHertz)}, short of ${megahertzText(clockHertz)}`,
      help: "build for a faster `clock` than you need, which cuts the stages shorter",
    });
  }
  return found;
}
