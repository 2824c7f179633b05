import { expect, it } from "vitest";
import { compileGridSums } from "../../src/circuit/grid-sums.js";
import { compileModel } from "../../src/circuit/simulator.js";
import { seededRandom } from "../../src/numbers/random.js";
import { randomCircuit } from "./trial-circuits.js";

it.each([6, 30, 60, 120])("sums random circuits of about %i bits as their definitions do", (widest) => {
  for (let seed = 0; seed < 20; seed++) {
    const { circuit, inputs, expected } = randomCircuit(seed, { widest, rows: 16 });
    const grid = compileGridSums(
      circuit,
      2,
      inputs[0].map(() => 0),
    );
    grid.load(
      inputs[0].map((_, port) => inputs.map((row) => row[port])),
      inputs.map(() => 1),
    );
    expect(
      inputs.map((_, k) => grid.slice(k)),
      `seed ${seed}`,
    ).toEqual(expected.map((row) => row.map((y) => 16n * y)));
  }
});

it.each([4, 20, 70])("hoists, skips and remembers cells of about %i bits without changing a sum", (widest) => {
  const weights = [1, 4, 2, 3];
  let compared = 0;
  for (let seed = 0; seed < 24; seed++) {
    const { circuit, inputs } = randomCircuit(seed, { widest, steps: 120, rows: 200 });
    const random = seededRandom(seed);
    const below = (count) => Math.floor(random() * count);
    const axisOfPort = circuit.inputs.map(() => [undefined, 0, 1, 2, 2][below(5)]);
    const [grid, model] = [compileGridSums(circuit, 3, axisOfPort), compileModel(circuit, { checked: true })];
    for (let load = 0; load < 3; load++) {
      const columns = axisOfPort.map((_, port) => weights.map(() => inputs[below(4)][port]));
      const totals = circuit.outputs.map(() => 0n);
      try {
        for (let point = 0; point < 64; point++) {
          const at = [point >> 4, (point >> 2) & 3, point & 3];
          const weight = BigInt(weights[at[0]] * weights[at[1]] * weights[at[2]]);
          const terms = model(columns.map((column, port) => column[at[axisOfPort[port]] ?? 0]));
          for (const [k, term] of terms.entries()) totals[k] += weight * term;
        }
      } catch (error) {
        // A mixture of rows may break what a `narrow` claims of them.
        if (error instanceof RangeError) continue;
        throw error;
      }
      grid.load(columns, weights);
      expect(grid.total(), `seed ${seed}`).toEqual(totals);
      compared++;
    }
  }
  expect(compared).toBeGreaterThan(36);
});
