import { z } from "zod";

/* A core has more ports than a package has pins. The harness is added to the synthesised netlist, not to the
   Verilog, so the cells that are placed are those that were counted, and none can be merged or dropped. */

const bits = z.array(z.union([z.number(), z.string()]));
const netlistCell = z.looseObject({
  type: z.string(),
  parameters: z.record(z.string(), z.unknown()).optional(),
  connections: z.record(z.string(), bits),
});
const netlistModule = z.looseObject({
  ports: z.record(z.string(), z.object({ direction: z.string(), bits })),
  cells: z.record(z.string(), netlistCell),
  netnames: z.record(z.string(), z.looseObject({ bits })),
});
const netlistFile = z.object({ modules: z.record(z.string(), z.unknown()) });

const PARITY_OF_FOUR = "0110100110010110";

/** Sign extension puts one net on both of an adder LUT's middle pins, and nextpnr's router can then loop for ever. */
export function withoutRepeatedPin(cell: z.infer<typeof netlistCell>): z.infer<typeof netlistCell> {
  const { type, parameters, connections } = cell;
  const table = parameters?.LUT_INIT;
  if (type !== "SB_LUT4" || typeof table !== "string" || table.length !== 16) return cell;
  if (typeof connections.I1[0] !== "number" || connections.I1[0] !== connections.I2[0]) return cell;
  // Bit 1 of an entry's index is I1, and bit 2 is I2. The text runs from the last entry, which only complements both.
  const LUT_INIT = Array.from(table, (_, index) => table[(index & ~2) | ((index & 4) >> 1)]).join("");
  return { ...cell, parameters: { ...parameters, LUT_INIT }, connections: { ...connections, I1: ["0"] } };
}

/**
 * The netlist with three pins. `clk` stays. The other inputs come from one shift register. Each output goes to a
 * register, and those fold into a second shift register. No path of the harness has more than one LUT.
 */
export function withHarness(netlist: string, top: string): string {
  const core = netlistModule.parse(netlistFile.parse(JSON.parse(netlist)).modules[top]);
  // Later versions of Yosys leave notes of the hierarchy as cells, which earlier versions of nextpnr refuse.
  const real = Object.entries(core.cells).filter(([, { type }]) => type !== "$scopeinfo");
  const cells = Object.fromEntries(real.map(([name, cell]) => [name, withoutRepeatedPin(cell)]));
  const isNet = (bit: number | string) => typeof bit === "number";
  const wires = [...Object.values(core.netnames), ...Object.values(core.ports)].flatMap((wire) => wire.bits);
  const connected = Object.values(cells).flatMap(({ connections }) => Object.values(connections).flat());
  let lastNet = [...wires, ...connected].filter(isNet).reduce((most, net) => Math.max(most, net), 1);

  const { clk, ...others } = core.ports;
  const clock = clk?.bits ?? [++lastNet];
  const netsOf = (direction: string) => [
    ...new Set(Object.values(others).flatMap((port) => (port.direction === direction ? port.bits.filter(isNet) : []))),
  ];
  const register = (from: number, to = ++lastNet) => {
    const port_directions = { C: "input", D: "input", Q: "output" };
    cells[`$harness$${to}`] = { type: "SB_DFF", port_directions, connections: { C: clock, D: [from], Q: [to] } };
    return to;
  };
  const parity = (nets: readonly number[]) => {
    const [to, [I0, I1, I2, I3]] = [++lastNet, [0, 1, 2, 3].map((pin) => [nets[pin] ?? "0"])];
    cells[`$harness$${to}`] = {
      type: "SB_LUT4",
      parameters: { LUT_INIT: PARITY_OF_FOUR },
      port_directions: { I0: "input", I1: "input", I2: "input", I3: "input", O: "output" },
      connections: { I0, I1, I2, I3, O: [to] },
    };
    return to;
  };

  const serialIn = ++lastNet;
  let chain = netsOf("input").reduce((from, to) => register(from, to), register(serialIn));
  const captured = netsOf("output").map((net) => register(net));
  for (let at = 0; at < captured.length; at += 3) chain = register(parity([chain, ...captured.slice(at, at + 3)]));
  const ports = {
    clk: { direction: "input", bits: clock },
    $serial_in: { direction: "input", bits: [serialIn] },
    $serial_out: { direction: "output", bits: [chain] },
  };
  return JSON.stringify({ modules: { [top]: { ...core, ports, cells } } });
}
