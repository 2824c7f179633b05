import type { Configuration } from "../partition/plan.js";
import type { DescribedPort, DescribedRegister } from "./design-file.js";
import { type Engine, type EngineModule, fixedLatency, hasFeedback, type StoredPort } from "./engine.js";
import type { DesignFolder, Module } from "./folder.js";
import { ModuleBuilder } from "./module-builder.js";
import { bind, formatComment, paragraphs, unusedSignals } from "./module-text.js";
import { registersOf } from "./registers.js";
import { lookAhead } from "./taps.js";
import { commentText } from "./verilog/identifiers.js";
import { longWait } from "./waits.js";
import { laneLeaders, producersOf, type Route, routesInto, type Unit, type Wiring } from "./wiring.js";

export interface EmittedEngine {
  readonly engine: Engine;
  readonly module: EngineModule;
}

/** A unit, as the top's ports show it. */
export interface TopUnit {
  readonly engine: Engine;
  readonly lanes: number;
  readonly lanesParameter: string;
  /** Its lanes, in terms of LANES. */
  readonly lanesExpression: string;
  /** Null where its keep bits only ever come from another unit. */
  readonly inKeep: string | null;
  readonly outKeep: string;
  /** By position, the inputs that some step reads from memory, and the outputs that some step stores. */
  readonly inputs: ReadonlyMap<number, DescribedPort>;
  readonly outputs: ReadonlyMap<number, DescribedPort>;
}

export interface ConfigurationTop extends Module {
  readonly wiring: Wiring;
  /** The default of LANES: the most that any function has. */
  readonly lanes: number;
  readonly stepBits: number;
  readonly units: ReadonlyMap<Unit, TopUnit>;
  /** Input ports that hold for a whole run: for each function, its prologue's outputs in order. */
  readonly registers: readonly (DescribedRegister & { readonly function: string })[];
}

export function emitConfigurationTop(
  folder: DesignFolder,
  title: string,
  configuration: Configuration,
  wiring: Wiring,
  engineOf: (name: string) => EmittedEngine,
): ConfigurationTop {
  return new TopPrinter(folder, title, configuration, wiring, engineOf).print();
}

const CONTROL_PORTS = ["clk", "rst", "advance", "step"];

function shareOfLanes(lanes: number, most: number): string {
  const share = `LANES * ${lanes} / ${most}`;
  return lanes === most ? "LANES" : `${share} > 0 ? ${share} : 1`;
}

class TopPrinter {
  private readonly top: ModuleBuilder;
  private readonly lanes: number;
  /** Whether LANES changes anything. */
  private readonly isScalable: boolean;
  private readonly stepBits: number;
  private readonly units = new Map<Unit, TopUnit>();
  /** Identifiers by what they stand for, so that each is declared once. */
  private readonly names = new Map<string, string>();
  private readonly constants: string[] = [];
  private readonly timing: string[] = [];
  private readonly streamed = new Set<string>();

  constructor(
    folder: DesignFolder,
    private readonly title: string,
    private readonly configuration: Configuration,
    private readonly wiring: Wiring,
    private readonly engineOf: (name: string) => EmittedEngine,
  ) {
    this.top = new ModuleBuilder(folder, folder.claimName(`${title}_${configuration.name}`), [
      ...CONTROL_PORTS,
      "LANES",
    ]);
    this.lanes = Math.max(...configuration.functions.map(({ lanes }) => lanes));
    this.stepBits = (wiring.steps.length - 1).toString(2).length;
    const leaders = laneLeaders(wiring);
    const serial = wiring.units.filter((unit) => hasFeedback(engineOf(unit.function).engine));
    const serialLeaders = new Set(serial.map((unit) => leaders.get(unit)));
    this.isScalable = wiring.units.some((unit) => !serialLeaders.has(leaders.get(unit)));
    for (const [unit, leader] of wiring.units.map((each) => [each, leaders.get(each) as Unit])) {
      this.units.set(unit, this.describe(unit, leader, serialLeaders.has(leader)));
    }
  }

  print(): ConfigurationTop {
    const { wiring, lanes, stepBits, units } = this;
    const registers = [...new Set(wiring.units.map((unit) => unit.function))].flatMap((name) => this.registersOf(name));
    const ports = [
      ...registers.map(({ width, port }) => [`input wire [${width - 1}:0]`, port]),
      ...[...units].flatMap(([unit, described]) => this.portsOf(unit, described)),
    ];
    const instances = wiring.units.map((unit) => this.instanceOf(unit));
    const inner = wiring.units.flatMap((unit) => {
      const { engine, outputs, lanesParameter } = this.unit(unit);
      return engine.outputs
        .filter(({ index }) => !outputs.has(index))
        .map((output) => [`[${lanesParameter}*${this.widthOf(unit, output)}-1:0]`, this.wireOf(unit, output)]);
    });
    const unread = inner.map(([, wire]) => wire).filter((wire) => !this.streamed.has(wire));
    const steps = wiring.steps.map(
      ({ calls }, step) => `  step ${step}: ${calls.map(({ unit }) => this.stemOf(unit)).join(", ")}`,
    );
    const module = this.top.finish("rtl", {
      comment: [
        `Configuration ${commentText(`${this.configuration.name} of ${this.title}`)}, generated by Pipewright.`,
        "For each pass over the data: set `step`, hold rst for a clock, and feed each engine of the step its beats.",
        "A beat has an item for each lane, the earliest in the low bits; keep bits mark the lanes that hold one.",
        "Everything moves on clocks with `advance` high. Feed empty beats until the last results have left.",
        ...steps.map((line) => `  ${commentText(line)}`),
      ],
      ports: [[CONTROL_PORTS.join(", ")], ...ports.map(([, name]) => [name] as const)],
      body: paragraphs(
        [`parameter LANES = ${lanes};`, ...this.constants],
        [
          "input wire clk, rst, advance;",
          `input wire [${stepBits - 1}:0] step;`,
          ...ports.map(([kind, name]) => `${kind} ${name};`),
        ],
        inner.map(([range, wire]) => `wire ${range} ${wire};`),
        this.timing.length > 0
          ? ["// In advances: each input of a call waits for the last of them.", ...this.timing]
          : [],
        ...instances,
        unusedSignals(this.top.claim("unused"), ["step", ...(this.isScalable ? [] : ["LANES > 0"]), ...unread]),
      ),
    });
    return { ...module, wiring, lanes, stepBits, units, registers };
  }

  private registersOf(owner: string): ConfigurationTop["registers"] {
    const claim = (name: string) => this.named(["register", owner, name], `${owner}_${name}`);
    return registersOf(this.engineOf(owner).engine.datapath, claim).map((register) => ({
      ...register,
      function: owner,
    }));
  }

  private unit(unit: Unit): TopUnit {
    return this.units.get(unit) as TopUnit;
  }

  private stemOf(unit: Unit): string {
    const hasCopies = this.wiring.units.some((other) => other.function === unit.function && other !== unit);
    return hasCopies ? `${unit.function}_${unit.instance}` : unit.function;
  }

  private named(key: readonly unknown[], text: string, declare?: (name: string) => void): string {
    const known = this.names.get(JSON.stringify(key));
    if (known) return known;
    const name = this.top.claim(text);
    this.names.set(JSON.stringify(key), name);
    declare?.(name);
    return name;
  }

  private wireOf(unit: Unit, port: StoredPort): string {
    return this.named(["wire", unit, port.name], `${this.stemOf(unit)}_${port.name}`);
  }

  private widthOf(unit: Unit, { name, format }: StoredPort): string {
    return this.named(["width", unit.function, name], `${unit.function}_${name}_width`.toUpperCase(), (constant) =>
      this.constants.push(`localparam ${constant} = ${format.width}; // ${formatComment(name, format)}`),
    );
  }

  /** A unit is serial where it has feedback, or streams join it to one that has. */
  private describe(unit: Unit, leader: Unit, isSerial: boolean): TopUnit {
    const { engine } = this.engineOf(unit.function);
    const lanesOf = (each: Unit) =>
      this.configuration.functions.find(({ name }) => name === each.function)?.lanes as number;
    const lanes = lanesOf(unit);
    if (lanes !== lanesOf(leader)) throw new Error(`a stream joins ${unit.function} to a function with other lanes`);
    const lanesExpression = isSerial ? "1" : shareOfLanes(lanes, this.lanes);
    const lanesParameter = this.named(["lanes", leader.function], `${leader.function}_lanes`.toUpperCase(), (name) =>
      this.constants.push(
        isSerial ? `localparam ${name} = 1; // feedback allows one lane` : `parameter ${name} = ${lanesExpression};`,
      ),
    );
    const fromMemory = (input: number | "keep") => routesInto(this.wiring, unit, input).some(({ from }) => !from);
    const isStored = (output: number) =>
      this.wiring.steps.some(({ calls }) => calls.some((call) => call.unit === unit && call.stored.has(output)));
    const described = (direction: "in" | "out") => (port: StoredPort) =>
      [port.index, { name: port.name, port: this.wireOf(unit, port), direction, ...port.format }] as const;
    return {
      engine,
      lanes,
      lanesParameter,
      lanesExpression,
      inKeep: fromMemory("keep") ? this.top.claim(`${this.stemOf(unit)}_in_keep`) : null,
      outKeep: this.top.claim(`${this.stemOf(unit)}_out_keep`),
      inputs: new Map(engine.inputs.filter(({ index }) => fromMemory(index)).map(described("in"))),
      outputs: new Map(engine.outputs.filter(({ index }) => isStored(index)).map(described("out"))),
    };
  }

  private portsOf(unit: Unit, { engine, lanesParameter, inKeep, outKeep, inputs, outputs }: TopUnit): string[][] {
    const data = (direction: string) => (port: StoredPort) => [
      `${direction} wire [${lanesParameter}*${this.widthOf(unit, port)}-1:0]`,
      this.wireOf(unit, port),
    ];
    return [
      ...(inKeep ? [[`input wire [${lanesParameter}-1:0]`, inKeep]] : []),
      ...engine.inputs.filter(({ index }) => inputs.has(index)).map(data("input")),
      [`output wire [${lanesParameter}-1:0]`, outKeep],
      ...engine.outputs.filter(({ index }) => outputs.has(index)).map(data("output")),
    ];
  }

  private timingConstant(key: readonly unknown[], text: string, value: () => string): string {
    return this.named(key, text.toUpperCase(), (name) => this.timing.push(`localparam ${name} = ${value()};`));
  }

  private latencyOf(unit: Unit): string {
    const { engine, lanesParameter: lanes } = this.unit(unit);
    const ahead = lookAhead(engine.datapath);
    const value = `${fixedLatency(engine)}${ahead > 0 ? ` + (${ahead} + ${lanes} - 1) / ${lanes}` : ""}`;
    return this.timingConstant(["latency", unit.function], `${unit.function}_latency`, () => value);
  }

  private finishOf(step: number, call: number): string {
    const called = this.wiring.steps[step].calls[call];
    if (producersOf(called).length === 0) return this.latencyOf(called.unit);
    const sum = () => `${this.startOf(step, call)} + ${this.latencyOf(called.unit)}`;
    return this.timingConstant(["finish", step, call], `step${step}_${this.stemOf(called.unit)}_finish`, sum);
  }

  private startOf(step: number, call: number): string {
    const called = this.wiring.steps[step].calls[call];
    const text = `step${step}_${this.stemOf(called.unit)}_start`;
    return producersOf(called)
      .map((producer) => this.finishOf(step, producer))
      .reduce((a, b) => this.timingConstant(["later", a, b], text, () => `${a} > ${b} ? ${a} : ${b}`));
  }

  /** Declares, in `lines`, the delay lines and the choice that lead to one input, and returns its expression. */
  private feed(unit: Unit, input: StoredPort | "keep", lines: string[]): string {
    const { lanesParameter, inKeep } = this.unit(unit);
    const stem = `${this.stemOf(unit)}_${input === "keep" ? "keep" : input.name}`;
    // Asked for only where needed, because lint objects to a constant that nothing reads.
    const width = () => (input === "keep" ? lanesParameter : `${lanesParameter}*${this.widthOf(unit, input)}`);
    const sourceOf = ({ from }: Route): string => {
      if (input === "keep") return from ? this.unit(from.unit).outKeep : (inKeep as string);
      if (!from) return this.wireOf(unit, input);
      const wire = this.wireOf(from.unit, this.unit(from.unit).engine.outputs[from.output]);
      this.streamed.add(wire);
      return wire;
    };
    const aligned = (route: Route): string => {
      if (!route.wait) return sourceOf(route);
      const { step, call, producer } = route.wait;
      const depth = this.startOf(step, call) + (producer === undefined ? "" : ` - ${this.finishOf(step, producer)}`);
      const wire = this.top.claim(`${stem}_step${step}`);
      const [name, source, clocked] = [
        this.top.claim(`${wire}_delay`),
        sourceOf(route),
        { clk: "clk", enable: "advance" },
      ];
      const bits = input === "keep" ? 1 : input.format.width;
      const long = longWait(route, bits, this.wiring, (owner) => this.engineOf(owner).engine);
      const delay = long
        ? this.top.instance(
            "line",
            name,
            bind({ WIDTH: width(), ITEMS: depth, RAM: Number(long.inRam) }),
            bind({ ...clocked, rst: "rst", beat: source, delayed: wire }),
          )
        : this.top.instance(
            "delay",
            name,
            bind({ WIDTH: width(), DEPTH: depth }),
            bind({ ...clocked, rst: input === "keep" ? "rst" : "1'b0", in_word: source, out_word: wire }),
          );
      lines.push(`wire [${width()}-1:0] ${wire};`, ...delay);
      return wire;
    };

    // The top's own port comes last: a unit that the step does not use then sees the driver's empty beats.
    const routes = routesInto(this.wiring, unit, input === "keep" ? input : input.index);
    routes.sort((a, b) => Number(!a.from) - Number(!b.from));
    const rests = routes.reduce((count, { steps }) => count + steps.length, 0) < this.wiring.steps.length;
    const otherwise = input === "keep" && !inKeep && rests ? "0" : aligned(routes.pop() as Route);
    if (routes.length === 0) return otherwise;
    const chosen = ({ steps }: Route) => steps.map((step) => `step == ${this.stepBits}'d${step}`).join(" || ");
    const choices = routes.map((route) => `${chosen(route)} ? ${aligned(route)} : `);
    const wire = this.top.claim(`${stem}_routed`);
    lines.push(`wire [${width()}-1:0] ${wire} = ${choices.join("")}${otherwise};`);
    return wire;
  }

  private instanceOf(unit: Unit): string[] {
    const { engine, module } = this.engineOf(unit.function);
    const { lanesParameter, outKeep } = this.unit(unit);
    const lines: string[] = [];
    const ports = bind(
      { clk: "clk", rst: "rst", advance: "advance", in_keep: this.feed(unit, "keep", lines), out_keep: outKeep },
      this.registersOf(unit.function).map(({ port }, at) => [module.registers[at].port, port]),
      engine.inputs.map((input, at) => [module.inputs[at], this.feed(unit, input, lines)]),
      engine.outputs.map((output, at) => [module.outputs[at], this.wireOf(unit, output)]),
    );
    // Lint objects to an instance named like a signal inside it, and no signal has its module's name.
    const name = this.top.claim(module.name + this.stemOf(unit).slice(unit.function.length));
    const parameters = hasFeedback(engine) ? [] : bind({ LANES: lanesParameter });
    return [...lines, ...this.top.instance(module, name, parameters, ports)];
  }
}
