import { commentText } from "./identifiers.js";
import { declarationOf, StageVariables, type Variable } from "./variables.js";

const UNUSED_PER_LINE = 4;

interface Assignment {
  readonly variable: Variable;
  readonly value: string;
  readonly attribute: string;
}

/** The text of one pipeline stage: its logic, and the registers that end it. */
export class Stage {
  readonly variables = new StageVariables();
  /** Localparams, functions and memories. */
  readonly definitions: string[][] = [];
  /** Whether the logic reads a port or a register. */
  sensitive = false;
  private readonly logic: Assignment[] = [];
  private readonly registers: Assignment[] = [];

  constructor(readonly index: number) {}

  get clocked(): boolean {
    return this.registers.length > 0;
  }

  compute(variable: Variable, value: string, attribute = ""): void {
    this.logic.push({ variable, value, attribute });
    this.variables.add(variable);
  }

  register(variable: Variable, value: string, attribute = ""): void {
    this.registers.push({ variable, value, attribute });
  }

  /** Icarus runs one block of statements far faster than many wires, but never starts a block that reads only constants. */
  lines(): string[] {
    const declare = (kind: string, { variable, attribute }: Assignment, value = "") => {
      const comment = variable.comment ? ` // ${commentText(variable.comment)}` : "";
      return `${attribute}${kind} ${declarationOf(variable)}${value};${comment}`;
    };
    const block = (head: string, operator: string, assignments: Assignment[]) => {
      if (assignments.length === 0) return [];
      return [
        ...assignments.map((assignment) => declare("reg", assignment)),
        `${head} begin`,
        ...assignments.map(({ variable, value }) => `  ${variable.name} ${operator} ${value};`),
        "end",
      ];
    };
    const logic = this.sensitive
      ? block("always @*", "=", this.logic)
      : this.logic.map((assignment) => declare("wire", assignment, ` = ${assignment.value}`));
    return [...this.definitions.flat(), ...logic, ...block("always @(posedge clk) if (enable)", "<=", this.registers)];
  }
}

/** Tells lint that these bits are dropped on purpose. The constant condition spares simulators from evaluating them. */
export function unusedWire(name: string, parts: readonly string[]): string[] {
  if (parts.length <= UNUSED_PER_LINE) return [`wire ${name} = 1'b0 ? ^{${parts.join(", ")}} : 1'b0;`];
  const lines = [`wire ${name} = 1'b0 ? ^{`];
  for (let start = 0; start < parts.length; start += UNUSED_PER_LINE) {
    const end = start + UNUSED_PER_LINE;
    lines.push(`  ${parts.slice(start, end).join(", ")}${end < parts.length ? "," : ""}`);
  }
  return [...lines, "} : 1'b0;"];
}
