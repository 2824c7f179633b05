import { type Diagnostic, PipewrightError } from "../spec/diagnostic.js";

/** A clock that some operation cannot meet. `workingHertz` is one that it can. */
export class ClockTooFast extends PipewrightError {
  constructor(
    private readonly finding: Omit<Diagnostic, "help" | "severity">,
    readonly workingHertz: number,
  ) {
    super("infeasible", [
      { severity: "error", ...finding, help: `set \`clock\` to ${workingHertz / 1e6} MHz or less` },
    ]);
  }

  advising(hertz: number): ClockTooFast {
    return new ClockTooFast(this.finding, hertz);
  }
}
