import type { Block } from "../../circuit/netlist.js";
import type { PipelinedCircuit } from "../../circuit/pipeliner.js";
import { orderedFactors, UNIT_PORTS } from "../../circuit/sharing.js";
import { isConstant } from "../../circuit/words.js";
import type { IdentifierScope } from "./identifiers.js";
import type { Stage } from "./stage.js";
import { declarationOf, type Variable } from "./variables.js";

/** The module that a shared unit was printed as. */
export interface UnitModule {
  readonly name: string;
  portOf(name: string): string;
}

/** The input that a datapath with shared units has. Bit k is high while items are in stage k, modulo the interval. */
export const PHASE_PORT = "phase";

/** Connects the blocks of a datapath to the multipliers that they share. */
export class UnitPrinter {
  private readonly units: { module: UnitModule; instance: string; product: string; width: number; factors: string[] }[];
  private readonly places = new Map<Block, [unit: number, member: number]>();

  constructor(
    private readonly pipelined: PipelinedCircuit,
    modules: readonly UnitModule[],
    private readonly scope: IdentifierScope,
  ) {
    this.units = pipelined.units.map(({ members, pipeline }, unit) => {
      for (const [member, block] of members.entries()) this.places.set(block, [unit, member]);
      const instance = scope.claim(`multiplier${unit}`);
      const { width } = pipeline.circuit.outputs[0].format;
      return { module: modules[unit], instance, product: scope.claim(`${instance}_product`), width, factors: [] };
    });
  }

  declarations(): string[] {
    return this.units.map(({ product, width }) => `wire [${width - 1}:0] ${product};`);
  }

  /** Hands over a block's factors in `stage`, and takes its result back in `ready`. */
  connect(block: Block, result: Variable, stage: Stage, ready: Stage): void {
    const [unit, member] = this.places.get(block) ?? [0, 0];
    const { module, product, factors } = this.units[unit];
    orderedFactors(block).forEach(({ bits }, position) => {
      if (!bits.every(isConstant))
        factors.push(`.${module.portOf(UNIT_PORTS.factor(member, position))}(${stage.variables.read(bits)})`);
    });
    ready.definitions.push([`wire ${declarationOf(result)} = ${product}[${block.to - 1}:0];`]);
    ready.variables.add(result);
  }

  instances(): string[] {
    const { units, placements, interval } = this.pipelined;
    if (units.length === 0) return [];
    const lines = this.units.flatMap(({ module, instance, product, factors }, unit) => {
      const turns = units[unit].members.map(
        (block) => `${PHASE_PORT}[${(placements.get(block)?.stage ?? 0) % interval}]`,
      );
      const selectBits = Array.from({ length: Math.ceil(Math.log2(turns.length)) }, (_, bit) =>
        turns.filter((_, member) => (member >> bit) & 1).join(" | "),
      );
      const select =
        turns.length > 1 ? [`.${module.portOf(UNIT_PORTS.select)}({${selectBits.reverse().join(", ")}})`] : [];
      const inputs = [".clk(clk)", ".enable(enable)", ...select, ...factors];
      return [
        `${module.name} ${instance} (`,
        ...inputs.map((port) => `  ${port},`),
        `  .${module.portOf(UNIT_PORTS.product)}(${product})`,
        ");",
      ];
    });
    return [
      "",
      "// ---- Shared multipliers ----",
      ...lines,
      `wire ${this.scope.claim("unused_phases")} = 1'b0 ? ^${PHASE_PORT} : 1'b0;`,
    ];
  }
}
