import { type Cell, type CircuitPort, isSteady, type Net, seedBitsOf } from "../../circuit/circuit.js";
import { type Block, isGateRow } from "../../circuit/netlist.js";
import { hasState, type PipelinedCircuit, type Placement } from "../../circuit/pipeliner.js";
import { type Bit, collectBits, isConstant, sliceBits, ZERO } from "../../circuit/words.js";
import { describeFormat, formatHolding } from "../../numbers/format.js";
import { addersWithSlots } from "./carry-slots.js";
import {
  adderExpression,
  comparisonExpression,
  factorsOf,
  gateExpression,
  operandText,
  tableFunction,
  tableMemory,
} from "./expressions.js";
import { commentText, IdentifierScope } from "./identifiers.js";
import { PHASE_PORT, type UnitModule, UnitPrinter } from "./shared-units.js";
import { Stage, unusedWire } from "./stage.js";
import { STATE_PORTS, StatePrinter } from "./state.js";
import { declarationOf, type Variable } from "./variables.js";

interface PrintedDatapath {
  readonly text: string;
  /** The Verilog identifier of a port of the circuit. */
  portOf(name: string): string;
}

/**
 * One Verilog-2005 module with `clk`, `enable` and the circuit's ports. The outputs answer the inputs of `latency`
 * enabled clock edges before. Only with state has it a reset, among the `STATE_PORTS`. `moduleName` must already be
 * an identifier. `units` are the modules of its shared multipliers.
 */
export function printDatapath(
  pipelined: PipelinedCircuit,
  moduleName: string,
  units: readonly UnitModule[] = [],
): PrintedDatapath {
  if (!/^[A-Za-z_]\w*$/.test(moduleName)) throw new RangeError(`${moduleName} is not a Verilog identifier`);
  const printer = new DatapathPrinter(pipelined, moduleName, units);
  return { text: printer.print(), portOf: (name) => printer.port(name).name };
}

/** Completes "one item". */
export const rateText = (interval: number): string => (interval === 1 ? "a clock" : `every ${interval} clocks`);

class DatapathPrinter {
  private readonly scope: IdentifierScope;
  private readonly ports = new Map<string, Variable>();
  private readonly stages: Stage[];
  private readonly state: StatePrinter;
  private readonly units: UnitPrinter;
  private readonly slotted: Set<Block>;
  /** By bit, the last stage that reads it. */
  private readonly lastReads: Int32Array;

  constructor(
    private readonly pipelined: PipelinedCircuit,
    private readonly moduleName: string,
    units: readonly UnitModule[],
  ) {
    const { circuit, netlist, latency, bundles } = pipelined;
    const statePorts = hasState(pipelined) ? Object.keys(STATE_PORTS) : [];
    this.scope = new IdentifierScope([
      moduleName,
      "clk",
      "enable",
      ...statePorts,
      ...(seedBitsOf(circuit) > 0 ? ["SEED"] : []),
      ...(units.length > 0 ? [PHASE_PORT] : []),
    ]);
    this.state = new StatePrinter(pipelined, this.scope);
    this.stages = Array.from({ length: latency + 1 }, (_, index) => new Stage(index));
    this.slotted = addersWithSlots(pipelined);
    this.lastReads = new Int32Array(netlist.drivers.length);
    for (const { bits, readers } of bundles) {
      const last = readers.reduce((stage, reader) => Math.max(stage, reader.stage), 0);
      for (const bit of bits) this.lastReads[bit] = last;
    }
    for (const { name, net, format } of [...circuit.inputs, ...circuit.outputs]) {
      const identifier = this.scope.claim(name);
      const bits = sliceBits(netlist.words[net], 0, format.width);
      this.ports.set(name, { name: identifier, stem: identifier, lowest: 0, bits, signed: format.signed });
    }
    this.units = new UnitPrinter(pipelined, units, this.scope);
  }

  port(name: string): Variable {
    const port = this.ports.get(name);
    if (port) return port;
    throw new RangeError(`the circuit has no port named ${name}`);
  }

  print(): string {
    const { circuit, latency } = this.pipelined;
    for (const { name, net } of circuit.inputs) {
      for (const stage of isSteady(circuit.cells[net]) ? this.stages : [this.stages[0]])
        stage.variables.add(this.port(name));
    }
    const steps = this.stepsByStage();
    const body = this.stages.flatMap((stage) => {
      for (const step of steps[stage.index]) step();
      const writes = this.state.endStage(stage);
      if (stage.index < latency) this.endStage(stage);
      const outputs = stage.index === latency ? this.assignOutputs(stage) : [];
      const unread = stage.variables.unread();
      const isClocked =
        hasState(this.pipelined) || this.pipelined.units.length > 0 || this.stages.some(({ clocked }) => clocked);
      if (stage.index === latency && !isClocked) unread.push("clk", "enable");
      const unused = unread.length > 0 ? unusedWire(this.scope.claim(`unused_s${stage.index}`), unread) : [];
      return ["", `// ---- ${this.titleOf(stage)} ----`, ...stage.lines(), ...writes, ...outputs, ...unused];
    });
    const seedBits = seedBitsOf(circuit);
    const seed = seedBits > 0 ? [`parameter [${seedBits - 1}:0] SEED = 0;`] : [];
    const lines = [...seed, ...this.units.declarations(), ...body, ...this.units.instances()];
    return [...this.header(), ...lines.map((line) => line && `  ${line}`), "endmodule", ""].join("\n");
  }

  private header(): string[] {
    const { circuit, latency, interval } = this.pipelined;
    const describe = (direction: string) => (port: CircuitPort) => [
      `${direction} wire ${declarationOf(this.port(port.name))}`,
      ` // ${describeFormat(port.format)}: ${commentText(port.name)}`,
    ];
    const ports = [
      ["input wire clk", ""],
      ["input wire enable", " // every register holds its value while this is low"],
      ...Object.entries(hasState(this.pipelined) ? STATE_PORTS : {}).map(([port, comment]) => [
        `input wire ${port}`,
        ` // ${comment}`,
      ]),
      ...(this.pipelined.units.length > 0
        ? [
            [
              `input wire [${interval - 1}:0] ${PHASE_PORT}`,
              " // one bit high, moving up each clock; items come with bit 0",
            ],
          ]
        : []),
      ...circuit.inputs.map(describe("input")),
      ...circuit.outputs.map(describe("output")),
    ];
    return [
      `// Generated by Pipewright. One item ${rateText(interval)}; the latency in enabled clock edges is ${latency}.`,
      "// A format such as s2.14 is signed, with 2 integer bits (sign included) and 14 fraction bits.",
      "// Widths are proved for inputs in their stated ranges. A name that ends in _s3 is that value in stage 3.",
      `module ${this.moduleName} (`,
      ...ports.map(([port, comment], k) => `  ${port}${k < ports.length - 1 ? "," : ""}${comment}`),
      ");",
    ];
  }

  private titleOf({ index }: Stage): string {
    const { latency, stageDelaysNs } = this.pipelined;
    return index === latency ? "Outputs" : `Stage ${index}: an estimated ${stageDelaysNs[index].toFixed(1)} ns`;
  }

  /** Blocks and named signals, in the order of their cells. */
  private stepsByStage(): (() => void)[][] {
    const { circuit, placements, stages } = this.pipelined;
    const steps = this.stages.map((): { net: Net; run: () => void }[] => []);
    for (const [block, placement] of placements) {
      steps[placement.stage].push({ net: block.net, run: () => this.printBlock(block, placement) });
    }
    circuit.cells.forEach((cell, net) => {
      if (cell.op === "signal") steps[stages[net]].push({ net, run: () => this.printSignal(cell, net) });
    });
    return steps.map((list) => list.sort((a, b) => a.net - b.net).map(({ run }) => run));
  }

  private printBlock(block: Block, { stage: index, registers, unregisteredDsp, shared }: Placement): void {
    const { cell, operands, firstBit, from, to } = block;
    if (cell.op === "input") return;
    const stage = this.stages[index];
    if (cell.op === "register") {
      this.state.declare(block, stage);
      return;
    }
    const { variables } = stage;
    const slot = this.slotted.has(block);
    const name = this.scope.claim(`${cell.origin.name}_${cell.op}`);
    const bits = collectBits(slot ? -1 : from, to, (place) => (place < 0 ? ZERO : firstBit + place));
    const result = { name, stem: name, lowest: from, bits, signed: false, comment: cell.origin.description };
    if (shared) {
      this.units.connect(block, result, stage, this.stages[index + registers]);
      return;
    }
    if (registers > 0) {
      this.printHardBlock(block, result, stage, registers);
      return;
    }
    stage.sensitive ||= operands.some((word) => word.bits.some((bit) => this.comesFromRegister(bit, stage)));
    switch (cell.op) {
      case "add":
      case "subtract": {
        const hostsRow = operands[1].bits.some((bit) => this.pipelined.netlist.drivers[bit]?.host === block);
        stage.compute(result, adderExpression(block, variables, slot, hostsRow));
        break;
      }
      case "multiply": {
        const factors = factorsOf(block).map((factor) => operandText(factor, variables));
        stage.compute(result, factors.join(" * "), `(* use_dsp = "${unregisteredDsp ? "yes" : "no"}" *) `);
        break;
      }
      case "booth":
      case "and":
      case "or":
      case "xor":
      case "mux":
        stage.compute(result, gateExpression(block, variables));
        break;
      case "less":
      case "equal":
        stage.compute(result, comparisonExpression(block, variables));
        break;
      case "table": {
        const lookUp = this.scope.claim(`${name}_at`);
        stage.definitions.push(tableFunction(block, lookUp, this.scope.claim(`${name}_index`)));
        stage.compute(result, `${lookUp}(${variables.read(operands[0].bits)})`);
        break;
      }
    }
  }

  /** A DSP or RAM block has registers of its own, which synthesis packs only if they are whole words. */
  private printHardBlock(block: Block, result: Variable, stage: Stage, registers: number): void {
    const inner = (suffix: string, shape: Pick<Variable, "bits" | "signed">, value: string, attribute?: string) => {
      const name = this.scope.claim(`${result.name}_${suffix}`);
      stage.register({ name, stem: name, lowest: 0, bits: shape.bits, signed: shape.signed }, value, attribute);
      return name;
    };
    if (block.cell.op === "table") {
      const memory = this.scope.claim(`${result.name}_rom`);
      stage.definitions.push(tableMemory(block, memory));
      stage.register(result, `${memory}[${stage.variables.readUnsigned(block.operands[0].bits)}]`);
    } else {
      const factors = factorsOf(block).map((factor, k) => {
        if (factor.bits.every(isConstant)) return operandText(factor, stage.variables);
        return inner(k === 0 ? "a" : "b", factor, stage.variables.read(factor.bits));
      });
      let [value, attribute] = [factors.join(" * "), '(* use_dsp = "yes" *) '];
      for (let left = registers - 2; left > 0; left--) [value, attribute] = [inner("m", result, value, attribute), ""];
      stage.register(result, value, attribute);
    }
    this.stages[stage.index + registers].variables.add(result);
  }

  /** Declares as much of a signal as the hardware computes, from the top down. */
  private printSignal(cell: Extract<Cell, { op: "signal" }>, net: Net): void {
    const { words, live, drivers } = this.pipelined.netlist;
    const stage = this.stages[this.pipelined.stages[net]];
    // Dead places within a row of gates are computed from zeroed operands.
    const present = (bit: Bit) =>
      isConstant(bit) || (stage.variables.holds(bit) && (live[bit] === 1 || !isGateRow(drivers[bit] as Block)));
    const word = words[net];
    const to = word.bits.findLastIndex(present) + 1;
    const from = word.bits.findLastIndex((bit, place) => place < to && !present(bit)) + 1;
    const bits = word.bits.slice(from, to);
    if (!bits.some((bit) => !isConstant(bit) && live[bit])) return;

    const format = formatHolding(cell, cell.fraction);
    const [width, fraction] = ["WIDTH", "FRACTION"].map((what) =>
      this.scope.claim(`${cell.name.toUpperCase()}_${what}`),
    );
    const integerBits = format.width - format.fraction;
    stage.definitions.push([`localparam ${fraction} = ${format.fraction}, ${width} = ${integerBits} + ${fraction};`]);
    stage.sensitive ||= bits.some((bit) => this.comesFromRegister(bit, stage));
    const name = this.scope.claim(this.scope.has(cell.name) ? `${cell.name}_s${stage.index}` : cell.name);
    const variable = {
      name,
      stem: cell.name,
      lowest: from,
      bits,
      signed: format.signed && to === format.width,
      whole: { width: format.width, parameter: width },
      comment: `${describeFormat(format)}: ${cell.name}${bits.length < format.width ? ", the bits in use" : ""}`,
    };
    stage.compute(variable, stage.variables.read(bits));
  }

  /** Ports count as registers. */
  private comesFromRegister(bit: Bit, stage: Stage): boolean {
    const driver = this.pipelined.netlist.drivers[bit];
    if (driver === undefined) return false;
    return (
      driver.cell.op === "input" ||
      driver.cell.op === "register" ||
      this.pipelined.placements.get(driver)?.stage !== stage.index
    );
  }

  private endStage(stage: Stage): void {
    const next = this.stages[stage.index + 1];
    for (const { slice, source } of stage.variables.slices((bit) => this.lastReads[bit] > stage.index)) {
      const register = { ...slice, name: this.scope.claim(`${slice.stem}_s${next.index}`), comment: undefined };
      stage.register(register, source);
      next.variables.add(register);
    }
  }

  private assignOutputs({ variables }: Stage): string[] {
    const ports = this.pipelined.circuit.outputs.map(({ name }) => this.port(name));
    return ports.map(({ name, bits }) => `assign ${name} = ${variables.read(bits)};`);
  }
}
