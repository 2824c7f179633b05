import { hasState } from "../../circuit/pipeliner.js";
import type { Device } from "../../estimators/device.js";
import { declareWires, sameNames } from "../batch-top.js";
import { type Field, fieldOf, resized, totalBits } from "../fields.js";
import type { DesignFolder, Module } from "../folder.js";
import { ModuleBuilder } from "../module-builder.js";
import { bind, paragraphs, unusedSignals } from "../module-text.js";
import { bitsFor, MEMORIES } from "../store-area.js";
import { coordinateName, RESTART } from "./points.js";
import { memoryFor, mostShift, PIECE_BITS, piecesOf, termLatency, totalWidths, walkOf } from "./shape.js";
import type { Recursion, SobolPoints, SumEngine, SumFeed } from "./sum-engine.js";
import { receivedWords, sentWords } from "./words.js";

const MOST_AXES = 4;

export const memoryCode = (words: number, device?: Device): number => MEMORIES.indexOf(memoryFor(words, device));

/** Verilog has no empty vector, so a beat without scalars has one unused bit in their place. */
export const beatWidth = (engine: SumEngine): number =>
  totalBits(sentWords(engine)) + Number(engine.integrand.scalars.length === 0);

/** The parameters that a bench overrides to run a smaller grid, with their defaults. */
export const gridParameters = ({ density, recursion }: SumEngine): Record<string, number> => ({
  DENSITY: density,
  ...(recursion && { SHIFT: recursion.shift }),
});

export const gridLines = (engine: SumEngine): string[] =>
  Object.entries(gridParameters(engine)).map(
    ([name, value]) => `parameter ${name} = ${value}; // only a test bench may lower it`,
  );

export function beatLines({ recursion }: SumEngine): string[] {
  const beats = recursion ? `DENSITY < ${recursion.mostDates} ? ${recursion.mostDates} : DENSITY + 1` : 1;
  return [`localparam BEATS = ${beats};`, "localparam BEAT_BITS = BEATS > 1 ? $clog2(BEATS) : 1;"];
}

/** Throws where the shells would compute something other than the model does. */
function requireSupported({ rule, density, axes, integrand, sums, recursion, sobol }: SumEngine): void {
  const { pipeline, feeds } = integrand;
  const { inputs, outputs } = pipeline.circuit;
  const faults = {
    "has a grid that its rule cannot take": density < 1 || (rule === "simpson" && density % 2 !== 0),
    "has Sobol's rule in a recursion, or without its points":
      rule === "sobol" &&
      (recursion || density < 2 || (sobol ? density > 2 ** sobol.cellBits : feeds.some(({ from }) => from === "axis"))),
    [`has no axis or more than ${MOST_AXES}`]: axes < 1 || axes > MOST_AXES,
    "has an integrand with state": hasState(pipeline),
    "has an integrand that takes less than a point a clock": pipeline.interval > 1 || pipeline.units.length > 0,
    "lacks a feed for each input": feeds.length !== inputs.length,
    "lacks a sum for each output": sums.length !== outputs.length || sums.length === 0,
    "has a coordinate that its grid cannot give": feeds.some(
      (feed, at) => feed.from === "axis" && (feed.axis >= axes || inputs[at]?.format.fraction < 0),
    ),
    "reads a later date without a recursion": !recursion && feeds.some(({ from }) => from === "next"),
    "has a recursion without two axes and one sum": recursion && (axes !== 2 || sums.length !== 1),
    "has a recursion with a negative shift": recursion && recursion.shift < 0,
  };
  const [fault] = Object.entries(faults).find(([, holds]) => holds) ?? [];
  if (fault) throw new RangeError(`the sum engine ${fault}`);
}

function sobolLines(folder: DesignFolder, core: ModuleBuilder, { pipeline }: SobolPoints): string[] {
  const circuit = folder.addCircuit(`${core.name}_points`, pipeline);
  const ports = bind(
    { clk: "clk", enable: "1'b1", ...(hasState(pipeline) && { rst: "rst", in_valid: "1'b1", in_last: "1'b0" }) },
    [[circuit.portOf(RESTART), "restarts[0]"]],
    pipeline.circuit.outputs.map(({ name }) => [circuit.portOf(name), name]),
  );
  return core.instance(circuit, circuit.name, [], ports);
}

function integrandLines(
  folder: DesignFolder,
  core: ModuleBuilder,
  { integrand, recursion, sobol }: SumEngine,
): string[] {
  const { pipeline, feeds, scalars } = integrand;
  const { inputs, outputs } = pipeline.circuit;
  const source = (feed: SumFeed, at: number): Field => {
    switch (feed.from) {
      case "axis":
        return { wire: coordinateName(at), at: 0, width: inputs[at].format.fraction + 1, signed: false };
      case "scalar":
        return fieldOf(
          "scalars",
          scalars,
          scalars.findIndex(({ port }) => port === feed.port),
        );
      case "next":
        return fieldOf("next_value", recursion ? [recursion.values] : [], 0);
    }
  };
  const coordinates = feeds.flatMap((feed, at) => {
    if (feed.from !== "axis") return [];
    const { wire: word, width } = source(feed, at);
    const ports = bind({ clk: "clk", restart: `restarts[${feed.axis}]`, step: `steps[${feed.axis}]`, word });
    return [
      `wire [${width - 1}:0] ${word};`,
      ...(sobol
        ? []
        : core.instance("sum_coordinate", `${word}_steps`, bind({ DENSITY: "DENSITY", FRACTION: width - 1 }), ports)),
      ...unusedSignals(`unused_${word}`, width > inputs[at].format.width ? [word] : []),
    ];
  });
  const circuit = folder.addCircuit(`${core.name}_integrand`, pipeline);
  const ports = bind(
    { clk: "clk", enable: "1'b1" },
    inputs.map(({ name, format }, at) => [circuit.portOf(name), resized(source(feeds[at], at), format.width)]),
    outputs.map(({ name, format }, at) => [circuit.portOf(name), resized(fieldOf("terms", outputs, at), format.width)]),
  );
  return paragraphs(
    coordinates,
    sobol ? sobolLines(folder, core, sobol) : [],
    core.instance(circuit, circuit.name, [], ports),
  );
}

function accumulatorLines(core: ModuleBuilder, engine: SumEngine): string[] {
  const { rule, integrand, sums, recursion } = engine;
  return totalWidths(engine).flatMap((width, at) =>
    core.instance(
      "sum_accumulator",
      `accumulator${at}`,
      bind({ WIDTH: width, PIECE_BITS, MOST_SHIFT: Math.max(1, mostShift(engine)), SKEWED: recursion ? 1 : 0 }),
      bind({
        ...{ clk: "clk", valid: "term_valid", first: "term_first", shift: rule === "sobol" ? "4'd0" : "term_shift" },
        term: resized(fieldOf("terms", integrand.pipeline.circuit.outputs, at), width),
        origin: recursion ? "origin" : `${width}'d0`,
        sum: recursion ? "total" : resized(fieldOf("result", sums, at), width),
      }),
    ),
  );
}

const HOLDER_PORTS = ["clk", "rst", "load", "start", "scalars", "finished", "done", "taken"];

const boxLines = (core: ModuleBuilder): string[] => [
  "assign one_sum = 1'b1;",
  ...core.instance(
    "sum_box",
    "box",
    sameNames(["SCALAR_WIDTH"]),
    bind({ load_scalars: "beat" }, sameNames(HOLDER_PORTS)),
  ),
  ...unusedSignals("unused_box", ["load_last", "load_index", "column", "summed"]),
];

function recursionLines(core: ModuleBuilder, engine: SumEngine, recursion: Recursion, device?: Device): string[] {
  const { mostDates, values, dates, allowed, alarm } = recursion;
  const [width] = totalWidths(engine);
  const literal = (word: bigint) => `${width}'h${BigInt.asUintN(width, word).toString(16)}`;
  const parameters = bind(
    {
      ...{ MOST_DATES: mostDates, VALUE_WIDTH: values.format.width, TOTAL_WIDTH: width },
      ...{ LEAST: literal(allowed.min), GREATEST: literal(allowed.max) },
      ...{ VALUE_MEMORY: memoryCode(2 * engine.density + 2, device), DATE_MEMORY: memoryCode(mostDates, device) },
    },
    sameNames(["DENSITY", "SHIFT", "BEAT_BITS", "SCALAR_WIDTH"]),
  );
  const ports = bind(
    {
      load_value: `beat[0+:${values.format.width}]`,
      load_dates: resized(fieldOf("beat", [values, dates], 1), bitsFor(mostDates + 1)),
      load_scalars: `beat[${totalBits([values, dates])}+:SCALAR_WIDTH]`,
      earliest: "one_sum",
    },
    sameNames([...HOLDER_PORTS, "load_last", "load_index", "column", "next_value", "origin", "total", "summed"]),
    [["alarm", "alarm[0]"]],
  );
  const flag = resized({ wire: "alarm", at: 0, width: 1, signed: false }, alarm.format.width);
  return [
    `wire [${values.format.width - 1}:0] next_value;`,
    `wire [${width - 1}:0] origin, total;`,
    "wire [0:0] alarm;",
    ...core.instance("sum_recursion", "recursion", parameters, ports),
    `assign result = {${flag}, total[0+:${totalBits(engine.sums)}]};`,
    ...unusedSignals("unused_recursion", ["beat", "next_value"]),
  ];
}

/** One core: the shells round one copy of the integrand. It holds no name of the user's. */
export function emitCore(folder: DesignFolder, title: string, engine: SumEngine, device?: Device): Module {
  requireSupported(engine);
  const { rule, integrand, recursion } = engine;
  const lastIndex = rule === "sobol" ? "DENSITY-1" : "DENSITY";
  const core = new ModuleBuilder(folder, folder.claimName(`${title}_core`));
  const walkWires = {
    ...{ start: "1", one_sum: "1", column: `$clog2(${lastIndex}+1)`, restarts: "AXES", steps: "AXES" },
    ...{ term_valid: "1", term_first: "1", term_shift: "4", summed: "1", finished: "1" },
  };
  const walk = bind({
    ...{ DENSITY: lastIndex, SIMPSON: Number(rule === "simpson"), AXES: "AXES", BY_ROWS: recursion ? 1 : 0 },
    ...{ LATENCY: termLatency(engine), PIECES: piecesOf(engine) },
  });
  return core.finish("rtl", {
    comment: [`One core of ${title}. It works on a problem of its own, at one point a clock.`],
    ports: [["clk, rst, load, load_last, load_index, beat, done, taken, result"]],
    body: paragraphs(
      [
        ...gridLines(engine),
        ...beatLines(engine),
        `localparam AXES = ${walkOf(engine).loops}, SCALAR_WIDTH = ${Math.max(1, totalBits(integrand.scalars))};`,
      ],
      [
        "input wire clk, rst, load, load_last, taken;",
        "input wire [BEAT_BITS-1:0] load_index;",
        `input wire [${beatWidth(engine) - 1}:0] beat;`,
        "output wire done;",
        `output wire [${totalBits(receivedWords(engine)) - 1}:0] result;`,
      ],
      [
        ...declareWires({ ...walkWires, scalars: "SCALAR_WIDTH" }),
        `wire [${totalBits(integrand.pipeline.circuit.outputs) - 1}:0] terms;`,
      ],
      recursion ? recursionLines(core, engine, recursion, device) : boxLines(core),
      core.instance("sum_walk", "walk", walk, sameNames(["clk", "rst", ...Object.keys(walkWires)])),
      integrandLines(folder, core, engine),
      accumulatorLines(core, engine),
      unusedSignals("unused_core", ["scalars", "restarts", "steps", ...(rule === "sobol" ? ["term_shift"] : [])]),
    ),
  });
}
