import { type Cell, type Net, netsReadBy } from "./circuit.js";
import type { LimbCircuit } from "./limbs.js";
import { fitsDouble } from "./model-expressions.js";

/** Cells that are worked together, in order. */
export interface Run {
  readonly nets: readonly Net[];
  /** Their values are discarded unless each of these selects, from outer loops, is as given. */
  readonly when: readonly (readonly [select: Net, isOne: boolean])[];
  /** The few narrow nets that they hang on, steady ones apart, where their results are worth remembering. */
  readonly key?: readonly Net[];
}

interface AxisLoop {
  /** Read this axis and no other, so they are worked once for each index, ahead of the loops. */
  readonly tabulated: readonly Net[];
  /** Read this axis and outer ones. */
  readonly runs: readonly Run[];
  /** The nets of outer loops that this loop's sum depends on. */
  readonly crossing: readonly Net[];
}

/** Where each needed cell is worked when a circuit is swept over a grid. Constants are nowhere. */
export interface LoopNest {
  readonly steady: readonly Net[];
  /** The outermost first. */
  readonly loops: readonly AxisLoop[];
}

/** Rough costs, in cells, of looking a run up and of each word that is compared or fetched. */
const LOOKUP_COST = 32;
const WORD_COST = 2;
/** Keys up to the first width nearly always come again, and those past the second hardly ever. */
const SURE_BITS = 12;
const MOST_BITS = 28;
const LONGEST_RUN = 2000;

export function nestLoops(circuit: LimbCircuit, axes: number, axisOfPort: readonly (number | undefined)[]): LoopNest {
  const { cells, inputs } = circuit;
  const outputs = circuit.outputs.flat();
  const masks = cells.map(() => 0);
  axisOfPort.forEach((axis, port) => {
    if (axis !== undefined) masks[inputs[port]] = 1 << axis;
  });
  cells.forEach((cell, net) => {
    for (const operand of netsReadBy(cell)) masks[net] |= masks[operand];
  });
  const axisOf = (net: Net) => 31 - Math.clz32(masks[net]);
  const conditions = conditionsOf(cells, outputs);
  const needed = [...cells.keys()].filter((net) => conditions.has(net) && cells[net].op !== "constant");
  const lastReader = cells.map(() => -1);
  for (const net of needed) {
    for (const operand of netsReadBy(cells[net])) {
      lastReader[operand] = Math.max(
        lastReader[operand],
        masks[operand] && axisOf(operand) < axisOf(net) ? Infinity : net,
      );
    }
  }
  for (const net of outputs) lastReader[net] = Infinity;

  const loops = Array.from({ length: axes }, (_, axis): AxisLoop => {
    const groups: { nets: Net[]; when: Run["when"] }[] = [];
    for (const net of needed.filter((each) => axisOf(each) === axis && masks[each] !== 1 << axis)) {
      const when = (conditions.get(net) ?? [])
        .map((condition) => [condition >> 1, condition % 2 === 1] as const)
        .filter(([select]) => axisOf(select) < axis && cells[select].op !== "constant");
      const last = groups.at(-1);
      if (last && `${last.when}` === `${when}`) last.nets.push(net);
      else groups.push({ nets: [net], when });
    }
    const read = needed.filter((net) => axisOf(net) >= axis).flatMap((net) => netsReadBy(cells[net]));
    return {
      tabulated: needed.filter((net) => masks[net] === 1 << axis),
      runs: groups.flatMap(({ nets, when }) =>
        cutIntoRuns(cells, nets, (net) => masks[net] === 0, lastReader).map((run) => ({ ...run, when })),
      ),
      crossing: [...new Set([...read, ...outputs])].filter((net) => masks[net] !== 0 && axisOf(net) < axis),
    };
  });
  return { steady: needed.filter((net) => masks[net] === 0), loops };
}

/** For each needed net, what must hold for it to reach an output: each a select, doubled, plus its value. */
function conditionsOf(cells: readonly Cell[], outputs: readonly Net[]): Map<Net, readonly number[]> {
  const conditions = new Map<Net, readonly number[]>(outputs.map((net) => [net, []]));
  const need = (net: Net, when: readonly number[]) =>
    conditions.set(net, conditions.get(net)?.filter((each) => when.includes(each)) ?? when);
  for (let net = cells.length - 1; net >= 0; net--) {
    const [cell, when] = [cells[net], conditions.get(net)];
    if (!when) continue;
    if (cell.op === "mux") {
      need(cell.select, when);
      need(cell.a, [...when, 2 * cell.select + 1]);
      need(cell.b, [...when, 2 * cell.select]);
    } else for (const operand of netsReadBy(cell)) need(operand, when);
  }
  return conditions;
}

/** Chooses the stretches to remember that save most, by dynamic programming from the end. */
function cutIntoRuns(
  cells: readonly Cell[],
  nets: readonly Net[],
  isSteady: (net: Net) => boolean,
  lastReader: readonly number[],
): Omit<Run, "when">[] {
  const reads = nets.map((net) => netsReadBy(cells[net]).filter((operand) => !isSteady(operand)));
  const bitsOf = (net: Net) => Math.log2(Number(cells[net].max - cells[net].min) + 1);
  const isBig = nets.map((net) => !fitsDouble(cells[net]));
  const best: { saving: number; end: number; key?: Net[] }[] = [];
  best[nets.length] = { saving: 0, end: nets.length };
  for (let start = nets.length - 1; start >= 0; start--) {
    best[start] = { saving: best[start + 1].saving, end: start + 1 };
    const [inside, key] = [new Set<Net>(), new Set<Net>()];
    let [bits, results, bigResults] = [0, 0, 0];
    for (let at = start; at < Math.min(nets.length, start + LONGEST_RUN); at++) {
      for (const operand of new Set(reads[at])) {
        if (!inside.has(operand)) {
          if (!key.has(operand)) bits += fitsDouble(cells[operand]) ? bitsOf(operand) : Infinity;
          key.add(operand);
        } else if (lastReader[operand] === nets[at]) {
          results--;
          if (!fitsDouble(cells[operand])) bigResults--;
        }
      }
      if (bits >= MOST_BITS) break;
      inside.add(nets[at]);
      results++;
      if (isBig[at]) bigResults++;
      const hitRate = Math.min(1, (MOST_BITS - bits) / (MOST_BITS - SURE_BITS));
      const saving = hitRate * inside.size - LOOKUP_COST - WORD_COST * (key.size + results) + best[at + 1].saving;
      if (bigResults === 0 && saving > best[start].saving) best[start] = { saving, end: at + 1, key: [...key] };
    }
  }
  const runs: { nets: Net[]; key?: Net[] }[] = [];
  for (let start = 0; start < nets.length; start = best[start].end) {
    const [{ end, key }, last] = [best[start], runs.at(-1)];
    if (!key && last && !last.key) last.nets.push(nets[start]);
    else runs.push({ nets: nets.slice(start, end), key });
  }
  return runs;
}
