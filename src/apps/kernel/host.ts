import { wrapKernel } from "../../emit/axi-cores.js";
import type { DesignFolder } from "../../emit/folder.js";
import type { HostDesign } from "../../emit/host/host.js";
import { singlePass } from "../../emit/host/schedule.js";
import type { KernelTop } from "../../emit/kernel-top.js";
import type { Kernel } from "../../kernel/kernel.js";
import type { Datapath } from "../../precision/datapath.js";
import { describeGrid } from "../grids.js";

/** Wraps a kernel's top. To the host it is one configuration, with one pass. */
export function hostKernel(folder: DesignFolder, kernel: Kernel, { prologue }: Datapath, top: KernelTop): HostDesign {
  const [inputs, outputs] = ["in", "out"].map((side) => top.ports.filter(({ direction }) => direction === side));
  const resultArray = (name: string) => `${name} (result)`;
  const pass = {
    segment: 0,
    step: 0,
    units: [0],
    reads: inputs.map(({ port, name }) => [port, name] as const),
    writes: outputs.map(({ port, name }) => [port, resultArray(name)] as const),
  };
  const wrapper = wrapKernel(folder, top);
  return {
    arrays: new Map([
      ...inputs.map((port) => [port.name, port] as const),
      ...outputs.map((port) => [resultArray(port.name), port] as const),
    ]),
    inputs: kernel.inputs,
    results: outputs.map(({ name }) => ({ name, array: resultArray(name) })),
    items: describeGrid(kernel.grid, kernel.length) ?? { mostItems: kernel.length },
    configurations: [{ name: top.name, wrapper, prologues: prologue ? [prologue] : [], passes: [pass] }],
    schedule: singlePass(top.name),
  };
}
