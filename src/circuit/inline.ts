import type { CircuitBuilder } from "./builder.js";
import type { Cell, Circuit, Net } from "./circuit.js";

/**
 * Builds a circuit without registers inside another, and gives the nets of its outputs. The caller has proved that each
 * of `inputs`, in the order of the ports, lies in its port's range.
 */
export function inlineCircuit(builder: CircuitBuilder, circuit: Circuit, inputs: readonly Net[]): Net[] {
  const nets: Net[] = [];
  const rebuild = (cell: Cell, net: Net): Net => {
    switch (cell.op) {
      case "input":
        return builder.narrow(inputs[circuit.inputs.findIndex((port) => port.net === net)], cell);
      case "constant":
        return builder.constant(cell.value);
      case "register":
        throw new RangeError("a circuit with registers cannot be inlined");
      case "shift":
        return builder.shift(nets[cell.a], cell.by);
      case "low":
        return builder.low(nets[cell.a], cell.bits);
      case "concat":
        return builder.concat(nets[cell.a], nets[cell.b], cell.bits);
      case "narrow":
        return builder.narrow(nets[cell.a], cell);
      case "signal":
        return builder.signal(nets[cell.a], cell.name, cell.fraction);
      case "add":
      case "subtract":
        return builder[cell.op](nets[cell.a], nets[cell.b], cell.carry === undefined ? undefined : nets[cell.carry]);
      case "multiply":
        return builder.multiply(nets[cell.a], nets[cell.b], cell.dsp);
      case "booth":
        return builder.booth(nets[cell.a], nets[cell.digit]);
      case "and":
      case "or":
      case "xor":
      case "less":
      case "equal":
        return builder[cell.op](nets[cell.a], nets[cell.b]);
      case "mux":
        return builder.mux(nets[cell.select], nets[cell.a], nets[cell.b]);
      case "table":
        return builder.table(nets[cell.index], cell.values);
    }
  };
  for (const [net, cell] of circuit.cells.entries()) {
    builder.origin = cell.origin;
    nets.push(rebuild(cell, net));
  }
  return circuit.outputs.map(({ net }) => nets[net]);
}
