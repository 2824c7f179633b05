import { type Diagnostic, PipewrightError, type Span } from "./diagnostic.js";

type Advice = Pick<Diagnostic, "label" | "help">;

/** Gathers diagnostics, so that one reading reports all that is wrong. */
export class Problems {
  private readonly found = new Map<string, Diagnostic>();
  private readonly faulted = new Set<Span | undefined>();

  /** Returns nothing, so that a reader can report and give up in one statement. */
  error(span: Span | undefined, message: string, advice: Advice = {}): undefined {
    this.add({ severity: "error", message, span, ...advice });
  }

  warning(span: Span | undefined, message: string, advice: Advice = {}): void {
    this.add({ severity: "warning", message, span, ...advice });
  }

  /** Text that an alias repeats is reported once. */
  add(diagnostic: Diagnostic): void {
    const { severity, message, span } = diagnostic;
    if (severity === "error") this.faulted.add(span);
    this.found.set(JSON.stringify([message, span?.file, span?.line, span?.column]), diagnostic);
  }

  hasErrorAt(span: Span): boolean {
    return this.faulted.has(span);
  }

  get errors(): Diagnostic[] {
    return this.of("error");
  }

  get warnings(): Diagnostic[] {
    return this.of("warning");
  }

  /** Throws the errors, if there are any. A reader gives `undefined` only after it has reported one. */
  settle<T>(value: T | undefined): T {
    const { errors } = this;
    if (errors.length > 0) throw new PipewrightError("invalid", errors);
    if (value === undefined) throw new Error("a reader gave up without saying why");
    return value;
  }

  /** In reading order within each file. */
  private of(severity: Diagnostic["severity"]): Diagnostic[] {
    const found = [...this.found.values()].filter((diagnostic) => diagnostic.severity === severity);
    const files = [...new Set(found.map(({ span }) => span?.file))];
    return found.sort(
      ({ span: a }, { span: b }) =>
        files.indexOf(a?.file) - files.indexOf(b?.file) ||
        (a?.line ?? 0) - (b?.line ?? 0) ||
        (a?.column ?? 0) - (b?.column ?? 0),
    );
  }
}
