import type { Device } from "../estimators/device.js";
import { addResources, type Resources } from "../estimators/resources.js";
import { choiceArea, clearableLineArea, flushArea } from "../estimators/shells.js";
import type { Format } from "../numbers/format.js";
import type { Datapath } from "../precision/datapath.js";
import type { DescribedPort } from "./design-file.js";
import type { DesignFolder, Module } from "./folder.js";
import { ModuleBuilder } from "./module-builder.js";
import { bind, formatComment, paragraphs, unusedSignals } from "./module-text.js";
import { lookAhead, lookBack, offsetsOf } from "./taps.js";
import { commentText } from "./verilog/identifiers.js";

export interface KernelTop extends Module {
  /** The inputs, then the outputs, in the kernel's order. */
  readonly ports: readonly DescribedPort[];
  /** Clocks from an item to its result, when items come on every clock. */
  readonly latency: number;
  readonly lookAhead: number;
}

const CONTROL_PORTS = ["clk", "rst", "in_valid", "out_valid"];
const FLUSH_PORTS = ["in_last", "in_ready"];

const readsAhead = (datapath: Datapath, input: string) => offsetsOf(datapath, input).some((offset) => offset > 0);

/** What a kernel's top takes beside its datapath. */
export function kernelShellArea(datapath: Datapath, device: Device): Resources {
  const ahead = lookAhead(datapath);
  const parts = [clearableLineArea(1, datapath.pipeline.latency + ahead + lookBack(datapath))];
  for (const { name, format } of datapath.inputs) {
    parts.push(clearableLineArea(format.width, ahead - Math.min(ahead, ...offsetsOf(datapath, name))));
    if (readsAhead(datapath, name)) parts.push(choiceArea(format.width, 2, device));
  }
  if (ahead > 0) parts.push(flushArea(ahead), choiceArea(1, 2, device));
  return addResources(...parts);
}

function declare({ name, port, direction, ...format }: DescribedPort): [string, string] {
  const kind = `${direction}put wire ${format.signed ? "signed " : ""}`;
  return [`${kind}[${format.width - 1}:0] ${port}`, formatComment(name, format)];
}

export function emitKernelTop(folder: DesignFolder, title: string, datapath: Datapath): KernelTop {
  const ahead = lookAhead(datapath);
  const top = new ModuleBuilder(folder, folder.claimName(title), [...CONTROL_PORTS, ...(ahead > 0 ? FLUSH_PORTS : [])]);
  const lane = folder.addCircuit(`${top.name}_datapath`, datapath.pipeline);
  const portFor =
    (direction: "in" | "out") =>
    ({ name, format: { width, signed, fraction } }: { name: string; format: Format }): DescribedPort => {
      return { name, port: top.claim(name), direction, width, signed, fraction };
    };
  const [inputs, outputs] = [datapath.inputs.map(portFor("in")), datapath.outputs.map(portFor("out"))];

  const [shift, clear] = ahead > 0 ? [top.claim("shift"), top.claim("clear")] : ["in_valid", "rst"];
  const flushPorts = { clk: "clk", rst: "rst", in_valid: "in_valid", in_last: "in_last", in_ready: "in_ready" };
  const flush =
    ahead === 0
      ? []
      : [
          `wire ${shift}, ${clear};`,
          ...top.instance("flush", top.claim("flush"), bind({ AHEAD: ahead }), bind({ ...flushPorts, shift, clear })),
        ];

  const windows: string[][] = [];
  const unused: string[] = [];
  /** Returns the expression for the stream at an offset. */
  const windowOver = (stem: string, item: string, width: number, past: number) => {
    if (past + ahead === 0) return () => item;
    const span = top.claim(`${stem}_span`);
    const parameters = bind({ WIDTH: width, LANES: 1, PAST: past, AHEAD: ahead });
    const ports = bind({ clk: "clk", rst: clear, enable: shift, beat: item, span });
    windows.push([
      `wire [${(past + 1 + ahead) * width - 1}:0] ${span}; // offsets ${-past} to ${ahead}`,
      ...top.instance("window", top.claim(`${stem}_window`), parameters, ports),
    ]);
    unused.push(span);
    return (offset: number) => `${span}[${(past + offset) * width}+:${width}]`;
  };
  const present = windowOver("present", ahead > 0 ? "in_ready" : "1'b1", 1, lookBack(datapath));
  const streams = new Map<string | undefined, (offset: number) => string>();
  for (const { name, port, width } of inputs) {
    const item = readsAhead(datapath, name) ? `in_ready ? ${port} : ${width}'d0` : port;
    if (offsetsOf(datapath, name).length === 0) unused.push(port);
    else streams.set(name, windowOver(port, item, width, lookBack(datapath, name)));
  }

  const lanePorts = bind(
    { clk: "clk", enable: "1'b1" },
    datapath.taps.map(({ port, input, offset }) => [lane.portOf(port), (streams.get(input) ?? present)(offset)]),
    outputs.map(({ name, port }) => [lane.portOf(name), port]),
  );
  const issue = ahead > 0 ? `${shift} && ${present(0)}` : "in_valid";
  const validPorts = bind({ clk: "clk", rst: "rst", enable: "1'b1", in_word: issue, out_word: "out_valid" });
  const body = paragraphs(
    flush,
    ...windows,
    top.instance(lane, top.claim(lane.name), [], lanePorts),
    top.instance("delay", top.claim("valid_delay"), bind({ WIDTH: 1, DEPTH: datapath.pipeline.latency }), validPorts),
    unusedSignals(top.claim("unused"), unused),
  );

  const latency = datapath.pipeline.latency + ahead;
  const module = top.finish("rtl", {
    comment: [
      `Kernel ${commentText(title)}, generated by Pipewright. One item a clock; the latency is ${latency} clocks.`,
      "A format such as s2.14 is signed, with 2 integer bits (sign included) and 14 fraction bits.",
      "The error bounds in design.json are proved for inputs in their stated ranges.",
    ],
    ports: [
      ["input wire clk"],
      ["input wire rst", "synchronous; starts a new stream"],
      ["input wire in_valid"],
      ...(ahead > 0
        ? ([
            ["input wire in_last", "marks a stream's last item"],
            ["output wire in_ready", `low for ${ahead} clocks after it, when no item is taken`],
          ] as const)
        : []),
      ...inputs.map(declare),
      ["output wire out_valid"],
      ...outputs.map(declare),
    ],
    body,
  });
  return { ...module, ports: [...inputs, ...outputs], latency, lookAhead: ahead };
}
