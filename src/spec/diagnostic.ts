/** A stretch of one line of a user's file. It carries the line, so that any layer can report it. */
export interface Span {
  readonly file: string;
  /** From 1, like `column`. */
  readonly line: number;
  readonly column: number;
  readonly length: number;
  readonly lineText: string;
}

export interface Diagnostic {
  readonly severity: "error" | "warning";
  readonly message: string;
  readonly span?: Span;
  /** Printed after the carets. */
  readonly label?: string;
  /** The way out. */
  readonly help?: string;
}

/** `invalid`: a bad spec, data or arguments. `infeasible`: a sound request that no design meets. */
export type FailureKind = "invalid" | "infeasible";

/** A failure that the user can mend. Anything else that is thrown is a fault in Pipewright. */
export class PipewrightError extends Error {
  override readonly name = "PipewrightError";

  constructor(
    readonly kind: FailureKind,
    readonly diagnostics: readonly Diagnostic[],
  ) {
    super(diagnostics.map((diagnostic) => diagnostic.message).join("\n"));
  }
}

type Detail = Pick<Diagnostic, "span" | "label" | "help">;

export function invalid(message: string, detail: Detail = {}): PipewrightError {
  return new PipewrightError("invalid", [{ severity: "error", message, ...detail }]);
}

export function infeasible(message: string, detail: Detail = {}): PipewrightError {
  return new PipewrightError("infeasible", [{ severity: "error", message, ...detail }]);
}

/** Gives nothing where the work ends in a failure that a user could mend. */
export function unlessRefused<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (failure) {
    if (failure instanceof PipewrightError) return undefined;
    throw failure;
  }
}
