import { hasState } from "../circuit/pipeliner.js";
import type { Device } from "../estimators/device.js";
import { addResources, type Resources } from "../estimators/resources.js";
import { choiceArea, clearableLineArea, flushArea, paceArea } from "../estimators/shells.js";
import type { Format } from "../numbers/format.js";
import { type Datapath, intervalOf } from "../precision/datapath.js";
import { counted } from "../spec/suggest.js";
import type { DescribedPort, DescribedRegister } from "./design-file.js";
import { edgeLatency, emitEdges } from "./edges.js";
import type { DesignFolder, Module } from "./folder.js";
import { connectLane, flagLatency, laneLatency, serialArea, turnsArea } from "./kernel-lane.js";
import { ModuleBuilder } from "./module-builder.js";
import { bind, formatComment, paragraphs, unusedSignals } from "./module-text.js";
import { registerDeclaration, registersOf } from "./registers.js";
import { lookAhead, offsetsOf } from "./taps.js";
import { rateText } from "./verilog/datapath.js";
import { commentText } from "./verilog/identifiers.js";
import { bufferedWindowArea, edgeArea } from "./window-area.js";
import { emitWindow, windowOf } from "./windows.js";

export interface KernelTop extends Module {
  /** The inputs, then the outputs, in the kernel's order. */
  readonly ports: readonly DescribedPort[];
  /** Input ports that hold for a whole stream, in the order of the prologue's outputs. */
  readonly registers: readonly DescribedRegister[];
  /** Clocks from an item to its result, when items come as often as they may. */
  readonly latency: number;
  /** The fewest clocks from one item to the next. */
  readonly interval: number;
  readonly lookAhead: number;
  /** Whether each result is counted from bit streams. */
  readonly isSerial?: boolean;
}

export function controlPorts({ lookAhead, interval }: Pick<KernelTop, "lookAhead" | "interval">): string[] {
  const handshake = lookAhead > 0 ? ["in_last", "in_ready"] : interval > 1 ? ["in_ready"] : [];
  return ["clk", "rst", "in_valid", "out_valid", ...handshake];
}

const readsAhead = (datapath: Datapath, input: string) => offsetsOf(datapath, input).some((offset) => offset > 0);

/** What a kernel's top takes beside its datapath. */
export function kernelShellArea(datapath: Datapath, device: Device): Resources {
  const ahead = lookAhead(datapath);
  const windowArea = (input?: string) => {
    const window = windowOf(datapath, input);
    if (window.runs.length > 0) return bufferedWindowArea(window, 1, device);
    const oldest = input === undefined ? -window.past : Math.min(ahead, ...offsetsOf(datapath, input));
    return clearableLineArea(window.bits, ahead - oldest);
  };
  const flags = clearableLineArea(1, flagLatency(datapath) + edgeLatency(datapath));
  const parts = [flags, windowArea(), edgeArea(datapath), turnsArea(datapath), serialArea(datapath)];
  for (const { name, format } of datapath.inputs) {
    parts.push(windowArea(name));
    if (readsAhead(datapath, name)) parts.push(choiceArea(format.width, 2, device));
  }
  if (ahead > 0) parts.push(flushArea(ahead), choiceArea(1, 2, device));
  const [interval, { writeStages }] = [intervalOf(datapath), datapath.pipeline];
  if (interval > 1) parts.push(paceArea(interval));
  // The flag that marks a stream's last item travels through the datapath only where there is an `in_last`.
  if (ahead > 0 && !datapath.bitstream) parts.push(clearableLineArea(1, Math.max(0, ...new Set(writeStages.values()))));
  return addResources(...parts);
}

/** When the windows move, and when they are cleared. */
function flowControl(top: ModuleBuilder, ahead: number, interval: number) {
  if (ahead === 0 && interval === 1) return { shift: "in_valid", clear: "rst", lines: [] };
  const [shift, clear] = [top.claim("shift"), top.claim("clear")];
  const in_last = ahead > 0 ? "in_last" : "1'b0";
  const ports = bind({ clk: "clk", rst: "rst", in_valid: "in_valid", in_last, in_ready: "in_ready", shift, clear });
  const instance =
    interval === 1
      ? top.instance("flush", top.claim("flush"), bind({ AHEAD: ahead }), ports)
      : top.instance("pace", top.claim("pace"), bind({ INTERVAL: interval, AHEAD: ahead }), ports);
  return { shift, clear, lines: [`wire ${shift}, ${clear};`, ...instance] };
}

function handshakePorts(ahead: number, interval: number): [string, string][] {
  const resting = `low for ${counted(interval - 1, "clock")} after each item`;
  if (ahead === 0) return interval > 1 ? [["output wire in_ready", `${resting}, when no other is taken`]] : [];
  const flushing =
    interval > 1 ? `${resting}, and ${ahead * interval} more after the last` : `low for ${ahead} clocks after it`;
  return [
    ["input wire in_last", "marks a stream's last item"],
    ["output wire in_ready", `${flushing}, when no item is taken`],
  ];
}

function declare({ name, port, direction, ...format }: DescribedPort): [string, string] {
  const kind = `${direction}put wire ${format.signed ? "signed " : ""}`;
  return [`${kind}[${format.width - 1}:0] ${port}`, formatComment(name, format)];
}

/** `length` is the most items in a stream for which the datapath was proved. */
export function emitKernelTop(folder: DesignFolder, title: string, datapath: Datapath, length?: number): KernelTop {
  const [ahead, interval] = [lookAhead(datapath), intervalOf(datapath)];
  const keepsState = hasState(datapath.pipeline) && !datapath.bitstream;
  const top = new ModuleBuilder(folder, folder.claimName(title), controlPorts({ lookAhead: ahead, interval }));
  const lane = folder.addCircuit(`${top.name}_datapath`, datapath.pipeline);
  const portFor =
    (direction: "in" | "out") =>
    ({ name, format: { width, signed, fraction } }: { name: string; format: Format }): DescribedPort => {
      return { name, port: top.claim(name), direction, width, signed, fraction };
    };
  const [inputs, outputs] = [datapath.inputs.map(portFor("in")), datapath.outputs.map(portFor("out"))];

  const registers = registersOf(datapath, (name) => top.claim(name));
  const { shift, clear, lines: flush } = flowControl(top, ahead, interval);

  const windows: (readonly string[])[] = [];
  const unused = interval > 1 ? [clear] : [];
  /** Returns the expression for the stream at an offset. */
  const windowOver = (stem: string, beat: string, input?: string) => {
    const window = windowOf(datapath, input);
    if (window.past + ahead === 0) return () => beat;
    const { bits } = window;
    const { lines, spans, locate } = emitWindow(top, window, {
      stem,
      width: bits,
      lanes: 1,
      beat,
      rst: clear,
      enable: shift,
    });
    windows.push(lines);
    unused.push(...spans);
    return (offset: number) => `${locate(offset).span}[${locate(offset).item * bits}+:${bits}]`;
  };
  const present = windowOver("present", ahead > 0 ? "in_ready" : "1'b1");
  const streams = new Map<string | undefined, (offset: number) => string>();
  for (const { name, port, width } of inputs) {
    const item = readsAhead(datapath, name) ? `in_ready ? ${port} : ${width}'d0` : port;
    if (offsetsOf(datapath, name).length === 0) unused.push(port);
    else streams.set(name, windowOver(port, item, name));
  }

  const moves = ahead > 0 ? `${shift} && ${present(0)}` : shift;
  const edges = emitEdges(top, datapath, {
    lanes: 1,
    lane: 0,
    restart: clear,
    moves,
    enable: "1'b1",
    read: ({ input, offset }) => (streams.get(input) ?? present)(offset),
  });
  const edgeLines = [...edges.lines];
  const pastEdges = (name: string, in_word: string): string => {
    if (edgeLatency(datapath) === 0) return in_word;
    const out_word = top.claim(name);
    const ports = bind({ clk: "clk", rst: "rst", enable: "1'b1", in_word, out_word });
    edgeLines.push(`wire ${out_word};`, ...top.instance("delay", top.claim(`${name}_delay`), [], ports));
    return out_word;
  };
  const issue = pastEdges("issued", moves);
  // The windows are cleared on the clock that issues a stream's last item.
  const endsState = ahead > 0 && keepsState;
  const flags = { in_valid: issue, in_last: endsState ? pastEdges("ended", clear) : ahead > 0 ? clear : "1'b0" };
  const { taps } = edges;
  const connection = connectLane(
    top,
    lane,
    datapath,
    flags,
    taps,
    registers.map(({ port }) => port),
    outputs.map(({ port }) => port),
  );
  const validPorts = bind({ clk: "clk", rst: "rst", enable: "1'b1", in_word: issue, out_word: "out_valid" });
  const body = paragraphs(
    flush,
    ...windows,
    edgeLines,
    ...connection,
    datapath.bitstream
      ? []
      : top.instance("delay", top.claim("valid_delay"), bind({ WIDTH: 1, DEPTH: laneLatency(datapath) }), validPorts),
    unusedSignals(top.claim("unused"), unused),
  );

  const latency = edgeLatency(datapath) + laneLatency(datapath) + ahead * interval;
  const module = top.finish("rtl", {
    comment: [
      `Kernel ${commentText(title)}, generated by Pipewright. One item ${rateText(interval)}; the latency is ${latency} clocks.`,
      "A format such as s2.14 is signed, with 2 integer bits (sign included) and 14 fraction bits.",
      "The error bounds in design.json are proved for inputs in their stated ranges.",
      ...(length && keepsState ? [`A stream may have at most ${length} items: a longer one can overflow.`] : []),
    ],
    ports: [
      ["input wire clk"],
      ["input wire rst", "synchronous; starts a new stream"],
      ["input wire in_valid"],
      ...handshakePorts(ahead, interval),
      ...registers.map((register): [string, string] => [
        registerDeclaration(register),
        "from the parameters; steady for a whole stream",
      ]),
      ...inputs.map(declare),
      ["output wire out_valid"],
      ...outputs.map(declare),
    ],
    body,
  });
  const timing = { latency, interval, lookAhead: ahead, ...(datapath.bitstream && { isSerial: true }) };
  return { ...module, ports: [...inputs, ...outputs], registers, ...timing };
}
