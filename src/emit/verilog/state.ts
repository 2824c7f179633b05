import type { Block } from "../../circuit/netlist.js";
import type { PipelinedCircuit } from "../../circuit/pipeliner.js";
import { commentText, type IdentifierScope } from "./identifiers.js";
import type { Stage } from "./stage.js";
import { declarationOf } from "./variables.js";

/** The extra inputs of a datapath with state, and their comments. */
export const STATE_PORTS = {
  rst: "synchronous, whatever enable is: clears the state, and forgets the items under way",
  in_valid: "only a valid item changes the state",
  in_last: "with in_valid, the next item starts a new stream",
} as const;

const startOf = ({ cell, to }: Block): string =>
  cell.op === "register" && cell.seedAt !== undefined ? `SEED[${cell.seedAt}+:${to}]` : `${to}'h0`;

/** Prints the registers that pass values from item to item, and the flags that tell each stage when to write them. */
export class StatePrinter {
  private readonly names = new Map<Block, string>();
  private readonly lastWrite: number;
  /** In the stage that is being printed. */
  private flags = { valid: "in_valid", last: "in_last" };

  constructor(
    private readonly pipelined: PipelinedCircuit,
    private readonly scope: IdentifierScope,
  ) {
    this.lastWrite = Math.max(0, ...new Set(pipelined.writeStages.values()));
  }

  /** In the stage that reads it, which is never after the one that writes it. */
  declare(block: Block, stage: Stage): void {
    const { origin } = block.cell;
    const name = this.scope.claim(`${origin.name}_state`);
    const variable = { name, stem: name, lowest: 0, ...this.pipelined.netlist.words[block.net] };
    this.names.set(block, name);
    stage.definitions.push([`reg ${declarationOf(variable)}; // ${commentText(origin.description)}`]);
    stage.variables.add(variable);
  }

  /** Called for each stage in turn, after its logic. */
  endStage({ index, variables }: Stage): string[] {
    const { netlist, writeStages } = this.pipelined;
    const { valid, last } = this.flags;
    const written = netlist.registers.filter(({ block }) => writeStages.get(block) === index);
    const lines =
      written.length === 0
        ? []
        : [
            `always @(posedge clk) if (rst || (enable && ${valid} && ${last})) begin`,
            ...written.map(({ block }) => `  ${this.names.get(block)} <= ${startOf(block)};`),
            `end else if (enable && ${valid}) begin`,
            ...written.map(({ block, next }) => `  ${this.names.get(block)} <= ${variables.read(next.bits)};`),
            "end",
          ];
    if (index >= this.lastWrite) return lines;
    this.flags = { valid: this.scope.claim(`valid_s${index + 1}`), last: this.scope.claim(`last_s${index + 1}`) };
    const both = `${this.flags.valid}, ${this.flags.last}`;
    return [
      ...lines,
      `reg ${both};`,
      `always @(posedge clk) if (rst) {${both}} <= 2'b00; else if (enable) {${both}} <= {${valid}, ${last}};`,
    ];
  }
}
