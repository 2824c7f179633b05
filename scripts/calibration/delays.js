import { ICE40_ULTRA_PLUS, PLATFORMS } from "./corpus.js";
import { deviceNamed } from "./designs.js";
import { nonNegativeFit } from "./least-squares.js";
import { cellDelaysNs, routedPeriod, yosysVersion } from "./measure.js";
import { modelledNs, probeCircuits, probeDesign } from "./probes.js";

const FIRST_GUESS = { registerNs: 1, lutNs: 1, carryEndsNs: 1, carryBitNs: 0.1, boothNs: 1, compressorNs: 1 };

/* What no tool here can measure. These figures are judgements, not measurements. */

/** Added to the delays of 7-series cells: skew, and a route for each LUT, carry chain and level of a multiplier. */
const XC7_ROUTING = { registerNs: 0.2, lutNs: 0.45, carryEndsNs: 0.15, compressorNs: 0.35 };
const hardBlocks = (leastPeriodNs, hardBlockRouteNs, [dspNs, dspPipelinedNs, dspCascadeNs], [output, period]) => ({
  ...{ leastPeriodNs, hardBlockRouteNs, dspNs, dspPipelinedNs, dspCascadeNs },
  ...{ bramOutputNs: output, bramPeriodNs: period },
});
const HARD_BLOCKS = {
  xc7: hardBlocks(1.6, 0.5, [3.9, 2.2, 1.7], [2.1, 2.6]),
  xc6v: hardBlocks(1.6, 0.5, [3.8, 2.2, 1.6], [1.8, 2.3]),
  xc4v: hardBlocks(2.2, 0.6, [4.4, 2.5, 1.9], [2.1, 2.5]),
  xcup: hardBlocks(1.3, 0.35, [2.6, 1.6, 1.1], [1.1, 1.7]),
  // Yosys leaves an ECP5's multiplier between registers of the fabric, and gives neither Lattice block a middle one.
  ecp5: hardBlocks(2.7, 1, [7.5, 7.5, 3], [5.5, 5.5]),
  ice40: hardBlocks(3, 1, [8, 8, 4], [2.2, 3.7]),
};
/** The fabric of each family that has no timing model here, as a multiple of the 7 series'. */
const SLOWNESS = { xc7: 1, xc6v: 0.92, xc4v: 1.15, xcup: 0.6, ecp5: 1.6 };

const mapValues = (record, change) =>
  Object.fromEntries(Object.entries(record).map(([name, value]) => [name, change(value, name)]));
const rounded = (delay) => mapValues(delay, (ns) => Number(ns.toFixed(3)));

/**
 * A probe's longest path is a sum of coefficients, and a small change in each shows how often it holds that one.
 * `caution` weighs a probe that the model finds too fast against one that it finds too slow.
 */
export function fitDelays(circuits, measuredNs, device, { fixed = {}, caution = 1 } = {}) {
  const names = Object.keys(FIRST_GUESS).filter((name) => !(name in fixed));
  const [guess, step] = [{ ...FIRST_GUESS, ...fixed }, 1e-4];
  let rows = circuits.map((circuit, k) => {
    const at = (change) => modelledNs(circuit, { ...device, costs: { delay: { ...guess, ...change } } });
    const counts = names.map((name) => (at({ [name]: guess[name] + step }) - at({})) / step);
    return { counts, value: measuredNs[k], scale: measuredNs[k] };
  });
  let values = names.map((name) => guess[name]);
  const ratioOf = ({ counts, value }) => counts.reduce((sum, count, j) => sum + count * values[j], 0) / value;
  for (let round = 0; round < 20; round++) {
    values = nonNegativeFit(rows, values, 0);
    const wanted = (row) => row.value / (ratioOf(row) < 1 ? caution : 1);
    rows = rows.map((row) => ({ ...row, scale: Math.sqrt(row.scale * wanted(row)) }));
  }
  const meanError = rows.reduce((sum, row) => sum + Math.abs(ratioOf(row) - 1), 0) / rows.length;
  return { delay: { ...guess, ...Object.fromEntries(names.map((name, j) => [name, values[j]])) }, meanError };
}

function probes() {
  const circuits = probeCircuits();
  const device = deviceNamed(PLATFORMS.xc7.device);
  return { circuits, designs: circuits.map((circuit, k) => probeDesign(circuit, `probe${k}`, device)) };
}

const fitText = (count, meanError) => `${count} probes, mean error ${(100 * meanError).toFixed(0)}%`;

async function fromCellDelays(family) {
  const { circuits, designs } = probes();
  const xc7 = deviceNamed(PLATFORMS.xc7.device);
  const { delay, meanError } = fitDelays(circuits, await cellDelaysNs(designs), xc7, { fixed: { boothNs: 0 } });
  const fabric = mapValues(delay, (ns, name) => (ns + (XC7_ROUTING[name] ?? 0)) * SLOWNESS[family]);
  // Four-input LUTs need a further level for a Booth row, and an ECP5's carry chain takes in none of it.
  const boothNs = ({ xc4v: 1, ecp5: 1.5 }[family] ?? 0) * fabric.lutNs;
  const source =
    family === "xc7"
      ? `cells fitted to ${yosysVersion} sta (${fitText(circuits.length, meanError)}); routing, DSP and RAM are allowances`
      : `not measured: the fabric is xc7's times ${SLOWNESS[family]}; DSP and RAM are allowances`;
  return { source, delay: rounded({ ...fabric, boothNs, ...HARD_BLOCKS[family] }) };
}

async function routedAll(designs, targetOf) {
  const results = [];
  for (const design of designs) results.push(await routedPeriod(design, targetOf(design)));
  return results;
}

const routeProbes = (designs, { device }) =>
  routedAll(designs, () => ({ device: deviceNamed(device), clockHertz: 100e6 }));

/** Whole kernels route worse than probes. */
const ICE40_CONGESTION = 1.1;

async function fromNextpnr() {
  const { circuits, designs } = probes();
  const routed = await routeProbes(designs, PLATFORMS.ice40);
  const periodsNs = routed.map(({ periodNs }) => periodNs);
  const { delay, meanError } = fitDelays(circuits, periodsNs, deviceNamed(PLATFORMS.ice40.device), { caution: 5 });
  return {
    source: `fitted to ${routed[0].version} on an HX8K, erring slow (${fitText(circuits.length, meanError)}), times ${ICE40_CONGESTION}; DSP and RAM are allowances`,
    delay: rounded({ ...mapValues(delay, (ns) => ns * ICE40_CONGESTION), ...HARD_BLOCKS.ice40 }),
  };
}

export const calibrateDelays = (family) => (family === "ice40" ? fromNextpnr() : fromCellDelays(family));

/** How much slower than an HX8K an UltraPlus is, for its device file's `delayScale`. */
export async function ultraPlusScale() {
  const designs = probes().designs.filter((_, k) => k % 4 === 1);
  const [fast, slow] = [await routeProbes(designs, PLATFORMS.ice40), await routeProbes(designs, ICE40_ULTRA_PLUS)];
  return slow.reduce((sum, { periodNs }, k) => sum + periodNs / fast[k].periodNs, 0) / designs.length;
}
