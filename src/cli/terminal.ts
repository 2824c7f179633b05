import { type Diagnostic, PipewrightError } from "../spec/diagnostic.js";
import { printable, renderDiagnostics } from "../spec/render.js";
import { whole } from "../spec/suggest.js";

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

const REDRAW_MILLISECONDS = 200;
const PLAIN_LINE_MILLISECONDS = 5000;
const SILENT_MILLISECONDS = 1000;

/** On a terminal, a line that rewrites itself; elsewhere a plain one now and then. A short job shows nothing. */
export function progressLine(
  stream: { readonly isTTY?: boolean; write(text: string): unknown },
  now: () => number = () => performance.now(),
) {
  let due = now() + (stream.isTTY ? SILENT_MILLISECONDS : PLAIN_LINE_MILLISECONDS);
  let isShown = false;
  return {
    report(done: number, total: number, what: string): void {
      if (now() < due) return;
      const text = `${whole(done)} of ${whole(total)} ${what}`;
      stream.write(stream.isTTY ? `\r${text}\x1b[K` : `${text}\n`);
      isShown = stream.isTTY === true;
      due = now() + (stream.isTTY ? REDRAW_MILLISECONDS : PLAIN_LINE_MILLISECONDS);
    },
    clear(): void {
      if (isShown) stream.write("\r\x1b[K");
      isShown = false;
    },
  };
}

/** Shows the work's progress on standard error, and clears it away afterwards. */
export async function withProgress<Result>(
  work: (report: ReturnType<typeof progressLine>["report"], clear: () => void) => Result | Promise<Result>,
): Promise<Result> {
  const { report, clear } = progressLine(process.stderr);
  try {
    return await work(report, clear);
  } finally {
    clear();
  }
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
