import type { PipelinedCircuit } from "../../circuit/pipeliner.js";
import { type Field, fieldOf, totalBits } from "../../emit/fields.js";
import type { DesignFolder } from "../../emit/folder.js";
import type { ModuleBuilder } from "../../emit/module-builder.js";
import { bind, unusedSignals } from "../../emit/module-text.js";
import type { Source } from "../source.js";

export const whole = ({ wire, at, width }: Field): string => `${wire}[${at}+:${width}]`;

/** Between two's complement and an unsigned word in the same order, either way. */
export const flipped = (field: Field): string =>
  field.signed ? `${whole(field)} ^ ${field.width}'h${(1n << BigInt(field.width - 1)).toString(16)}` : whole(field);

/** An output of the circuit that has this role. */
export const resultOf = (role: string, { circuit }: PipelinedCircuit, at = 0): Field =>
  fieldOf(`${role}_out`, circuit.outputs, at);

/** Writes instances for a module in which nothing stalls. Each declares the wires that it drives. */
export function instancesIn(folder: DesignFolder, parent: ModuleBuilder) {
  return {
    /** Its outputs lie end to end in the wire `ROLE_out`. */
    circuit(role: string, pipeline: PipelinedCircuit, words: readonly string[]): string[] {
      const module = folder.addCircuit(`${parent.name}_${role}`, pipeline);
      const ports = bind(
        { clk: "clk", enable: "1'b1" },
        pipeline.circuit.inputs.map(({ name }, at) => [module.portOf(name), words[at]]),
        pipeline.circuit.outputs.map(({ name }, at) => [module.portOf(name), whole(resultOf(role, pipeline, at))]),
      );
      return [
        `wire [${totalBits(pipeline.circuit.outputs) - 1}:0] ${role}_out;`,
        ...parent.instance(module, module.name, [], ports),
      ];
    },

    /** It drives `NAME_valid` and `NAME_data`. */
    source(name: string, source: Source, SEED: string, out_ready: string): string[] {
      const ports = { clk: "clk", rst: "rst", out_valid: `${name}_valid`, out_ready, out_data: `${name}_data` };
      return [
        `wire ${name}_valid;`,
        `wire [${source.values * source.format.width - 1}:0] ${name}_data;`,
        ...parent.instance(source.emit(folder), `${parent.name}_${name}`, bind({ SEED }), bind(ports)),
        ...unusedSignals(`unused_${name}`, [`${name}_data`]),
      ];
    },

    delayed(out_word: string, in_word: string, width: number, depth: number, rst = "1'b0"): string[] {
      const ports = bind({ clk: "clk", rst, enable: "1'b1", in_word, out_word });
      const line = parent.instance("delay", `${out_word}_line`, bind({ WIDTH: width, DEPTH: depth }), ports);
      return [`wire [${width - 1}:0] ${out_word};`, ...line];
    },
  };
}
