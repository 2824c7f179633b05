import { formatHolding } from "../numbers/format.js";
import { type Cell, type Circuit, type CircuitPort, isParameter, type Net, netsReadBy } from "./circuit.js";

const NET_KEYS = ["a", "b", "carry", "digit", "select", "index"] as const;

const sourcesOf = (cell: Cell): Net[] => (cell.op === "register" ? [cell.next] : netsReadBy(cell));

function reachedFrom(cells: readonly Cell[], roots: readonly Net[]): Net[] {
  const reached = new Set(roots);
  for (const net of reached) for (const source of sourcesOf(cells[net])) reached.add(source);
  return [...reached].sort((a, b) => a - b);
}

/**
 * Cuts off what depends only on parameters, for a host to compute once. The datapath's parameters are then the
 * prologue's outputs, in the same order, after all its other inputs. Together the two compute what the whole did.
 */
export function splitPrologue(circuit: Circuit): { datapath: Circuit; prologue?: Circuit } {
  const { cells, inputs, outputs } = circuit;
  if (!cells.some(isParameter)) return { datapath: circuit };
  const live = reachedFrom(
    cells,
    outputs.map(({ net }) => net),
  );
  const varies = new Set<Net>();
  for (const net of live) {
    const cell = cells[net];
    if (
      cell.op === "register" ||
      (cell.op === "input" && !isParameter(cell)) ||
      netsReadBy(cell).some((read) => varies.has(read))
    )
      varies.add(net);
  }
  // Whole operations move, or a multiplier's every digit would become a register of its own.
  const staying = new Set([...varies].map((net) => cells[net].origin));
  const onHost = new Set<Net>();
  for (const net of live) {
    const reads = netsReadBy(cells[net]).filter((read) => cells[read].op !== "constant");
    if (
      isParameter(cells[net]) ||
      (!staying.has(cells[net].origin) && reads.length > 0 && reads.every((read) => onHost.has(read)))
    )
      onHost.add(net);
  }
  const read = [
    ...live.filter((net) => !onHost.has(net)).flatMap((net) => sourcesOf(cells[net])),
    ...outputs.map(({ net }) => net),
  ];
  const wanted = new Set(read.filter((net) => onHost.has(net)));
  // A shifted copy of a word that crosses anyway is only wiring.
  for (const net of wanted) {
    const cell = cells[net];
    if (cell.op === "shift" && wanted.has(cell.a)) onHost.delete(net);
  }
  const crossing = [...wanted].filter((net) => onHost.has(net)).sort((a, b) => a - b);

  const streamed = inputs.filter(({ net }) => !isParameter(cells[net]));
  const taken = new Set([...streamed, ...outputs].map(({ name }) => name));
  const registers = crossing.map((net): CircuitPort => {
    const cell = cells[net];
    let name = cell.op === "signal" ? cell.name : cell.origin.name;
    while (taken.has(name)) name += " register";
    taken.add(name);
    return {
      name,
      net,
      format:
        inputs.find((port) => port.net === net)?.format ??
        formatHolding(cell, cell.op === "signal" ? cell.fraction : 0),
    };
  });
  const kept = new Set([...live.filter((net) => !onHost.has(net)), ...streamed.map(({ net }) => net)]);
  const ports = new Map(registers.map(({ net, name }) => [net, name]));
  const remaining = cells.map((cell, net): Cell => {
    const { min, max, origin } = cell;
    const port = ports.get(net);
    if (port !== undefined) return { op: "input", port, steady: "parameter", min, max, origin };
    return kept.has(net) ? cell : { op: "constant", value: 0n, min: 0n, max: 0n, origin };
  });
  const parameters = inputs.filter(({ net }) => isParameter(cells[net]));
  return {
    datapath: { cells: remaining, inputs: [...streamed, ...registers], outputs },
    prologue: compacted({ cells, inputs: parameters, outputs: registers }),
  };
}

/** A circuit without registers, with only the cells that its ports need. */
function compacted({ cells, inputs, outputs }: Circuit): Circuit {
  const order = reachedFrom(
    cells,
    [...inputs, ...outputs].map(({ net }) => net),
  );
  const places = new Map(order.map((net, place) => [net, place]));
  const moved = (port: CircuitPort): CircuitPort => ({ ...port, net: places.get(port.net) ?? 0 });
  const renumber = (cell: Cell): Cell => {
    const operands = Object.entries(cell).filter(
      ([key, net]) => NET_KEYS.some((each) => each === key) && net !== undefined,
    );
    return { ...cell, ...Object.fromEntries(operands.map(([key, net]) => [key, places.get(net)])) };
  };
  return { cells: order.map((net) => renumber(cells[net])), inputs: inputs.map(moved), outputs: outputs.map(moved) };
}
