import { hasState } from "../../circuit/pipeliner.js";
import { type Field, fieldOf, resized, totalBits } from "../fields.js";
import type { DesignFolder } from "../folder.js";
import type { ModuleBuilder } from "../module-builder.js";
import { bind, indent, paragraphs, unusedSignals } from "../module-text.js";
import { PHASE_PORT } from "../verilog/shared-units.js";
import type { ColumnEngine, FedCircuit, Feed } from "./column-engine.js";
import { reachOf, ruleLatency, rulesOf } from "./timing.js";

/* Joins an engine's circuits to the wires of pipewright_column_core. */

export const stepOutputs = ({ step }: ColumnEngine) => step?.pipeline.circuit.outputs ?? [];

/** Holds every count of steps already taken. */
export const countBits = ({ steps }: ColumnEngine): number => Math.max(1, Math.ceil(Math.log2(steps)));

/** Throws where the shells would compute something other than the model does. */
function requireSupported(engine: ColumnEngine): void {
  const { points, steps, low, high, step } = engine;
  const reads = (fed: FedCircuit | undefined, ...sources: Feed["from"][]) =>
    fed?.feeds.some(({ from }) => sources.includes(from));
  const circuits = [...rulesOf(engine), ...(step ? [step] : [])];
  const faults = {
    "has under 2 points or no step": points < 2 || steps < 1,
    "has a circuit with state": circuits.some(({ pipeline }) => hasState(pipeline)),
    "lacks a feed for each input": circuits.some((fed) => fed.feeds.length !== fed.pipeline.circuit.inputs.length),
    "has a rule that takes less than an item a clock": rulesOf(engine).some(({ pipeline }) => pipeline.interval > 1),
    "has a rule that reads the count": rulesOf(engine).some((rule) => reads(rule, "count")),
    "has an edge rule that reads a table": reads(low, "table") || reads(high, "table"),
    "has a step unit that reads more than scalars and the count": reads(step, "column", "table", "step"),
    "has a step unit that cannot keep up": step && step.pipeline.interval > ruleLatency(engine),
  };
  const [fault] = Object.entries(faults).find(([, holds]) => holds) ?? [];
  if (fault) throw new RangeError(`the column engine ${fault}`);
}

/** The lines of one core's circuits. */
export function connectCircuits(folder: DesignFolder, core: ModuleBuilder, engine: ColumnEngine): string[] {
  requireSupported(engine);
  const { initial, tables, scalars, interior, low, high, step } = engine;
  const [reach, { width }] = [reachOf(engine), initial.format];
  const named = (words: ColumnEngine["tables"], name: string) => words.findIndex(({ port }) => port === name);

  const source = (feed: Feed, taps: string): Field => {
    switch (feed.from) {
      case "column":
        return { wire: taps, at: (reach + feed.offset) * width, ...initial.format };
      case "table":
        return fieldOf("lane_entry", tables, named(tables, feed.port));
      case "scalar":
        return fieldOf("scalars", scalars, named(scalars, feed.port));
      case "step": {
        const index = stepOutputs(engine).findIndex(({ name }) => name === feed.name);
        return fieldOf("step_held", stepOutputs(engine), index);
      }
      case "count":
        return { wire: "unit_count", at: 0, width: countBits(engine), signed: false };
    }
  };

  const instance = (role: string, { pipeline, feeds }: FedCircuit, taps: string, output: string) => {
    const circuit = folder.addCircuit(`${core.name}_${role}`, pipeline);
    const { inputs, outputs } = pipeline.circuit;
    const ports = bind(
      { clk: "clk", enable: "1'b1", ...(pipeline.units.length > 0 && { [PHASE_PORT]: "phase" }) },
      inputs.map(({ name, format }, at) => [circuit.portOf(name), resized(source(feeds[at], taps), format.width)]),
      outputs.map(({ name, format }, at) => [
        circuit.portOf(name),
        resized(fieldOf(output, outputs, at), format.width),
      ]),
    );
    return core.instance(circuit, circuit.name, [], ports);
  };

  const rule = (role: string, fed: FedCircuit | undefined, taps: string, out_word: string): string[] => {
    if (!fed) return [`assign ${out_word} = 0;`];
    const { circuit, latency } = fed.pipeline;
    const next = fieldOf(`${role}_next`, circuit.outputs, 0);
    const padding = bind({ WIDTH: width, DEPTH: ruleLatency(engine) - latency });
    const ports = bind({ clk: "clk", rst: "1'b0", enable: "1'b1", in_word: resized(next, width), out_word });
    return [
      `wire [${next.width - 1}:0] ${next.wire};`,
      ...instance(role, fed, taps, next.wire),
      ...core.instance("delay", `${role}_delay`, padding, ports),
      ...unusedSignals(`unused_${role}`, next.width > width ? [next.wire] : []),
    ];
  };

  const stepUnit = (): string[] => {
    if (!step) return ["assign step_result = 0;"];
    const { interval, latency, units } = step.pipeline;
    const count = `wire [${countBits(engine) - 1}:0] unit_count`;
    if (units.length === 0) {
      const unused = unusedSignals("unused_count", ["unit_count"]);
      return [`${count} = step_count;`, ...instance("step", step, "", "step_result"), ...unused];
    }
    const bits = totalBits(stepOutputs(engine));
    const parameters = bind({ INTERVAL: interval, LATENCY: latency, IN_WIDTH: countBits(engine), OUT_WIDTH: bits });
    const ports = bind({
      ...{ clk: "clk", rst: "rst", in_valid: "step_issue", in_word: "step_count", phase: "phase" },
      ...{ item_valid: "unit_valid", item: "unit_count", result: "unit_result", out_word: "step_result" },
    });
    return [
      ...[`${count};`, `wire [${interval - 1}:0] phase;`, `wire [${bits - 1}:0] unit_result;`, "wire unit_valid;"],
      ...core.instance("turns", "turns", parameters, ports),
      ...instance("step", step, "", "unit_result"),
      ...unusedSignals("unused_count", ["unit_count", "unit_valid"]),
    ];
  };

  return paragraphs(
    stepUnit(),
    rule("low", low, "low_taps", "low_result"),
    rule("high", high, "high_taps", "high_result"),
    [
      "for (lane_index = 0; lane_index < LANES; lane_index = lane_index + 1) begin : lanes",
      ...indent([
        "wire [TAP_BITS-1:0] lane_taps = taps[lane_index*TAP_BITS+:TAP_BITS];",
        "wire [TABLE_WIDTH-1:0] lane_entry = entries[lane_index*TABLE_WIDTH+:TABLE_WIDTH];",
        "wire [WIDTH-1:0] lane_result;",
        ...rule("interior", interior, "lane_taps", "lane_result"),
        "always @* results[lane_index*WIDTH+:WIDTH] = lane_result;",
        ...unusedSignals("unused_lane", ["lane_taps", "lane_entry"]),
      ]),
      "end",
    ],
    unusedSignals("unused_core", ["scalars", "step_issue", "step_count", "step_held", "low_taps", "high_taps"]),
  );
}
