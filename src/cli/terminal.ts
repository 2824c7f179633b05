import { type Diagnostic, PipewrightError } from "../spec/diagnostic.js";
import { printable, renderDiagnostics } from "../spec/render.js";

export const EXIT_STATUS = { done: 0, infeasible: 1, unverified: 1, internal: 1, invalid: 2 } as const;

export interface OutputOptions {
  readonly json?: boolean;
}

/** A command's result, on standard output. */
export function printResult({ json }: OutputOptions, value: unknown, lines: readonly string[]): void {
  process.stdout.write(`${json ? JSON.stringify(value, null, 2) : printable(lines.join("\n"))}\n`);
}

export function printDiagnostics(diagnostics: readonly Diagnostic[]): void {
  if (diagnostics.length > 0) process.stderr.write(`${renderDiagnostics(diagnostics)}\n`);
}

export function jsonOfDiagnostic({ severity, message, span, label, help }: Diagnostic): object {
  return {
    severity,
    message,
    file: span?.file,
    line: span?.line,
    column: span?.column,
    length: span?.length,
    label,
    help,
  };
}

/** Reports anything thrown, and gives the exit status for it. */
export function printFailure(options: OutputOptions, error: unknown): number {
  const fault: Diagnostic = {
    severity: "error",
    message: `internal fault: ${error instanceof Error ? error.message : String(error)}`,
    help: "this is a bug in Pipewright; report it with the spec, and with the trace that PIPEWRIGHT_DEBUG=1 prints",
  };
  const { kind, diagnostics } =
    error instanceof PipewrightError ? error : { kind: "internal" as const, diagnostics: [fault] };
  printDiagnostics(diagnostics);
  if (process.env.PIPEWRIGHT_DEBUG && error instanceof Error) process.stderr.write(`${error.stack}\n`);
  if (options.json) printResult(options, { failure: kind, diagnostics: diagnostics.map(jsonOfDiagnostic) }, []);
  return EXIT_STATUS[kind];
}
