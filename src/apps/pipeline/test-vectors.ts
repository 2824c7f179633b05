import type { StepVectors } from "../../emit/configuration-bench.js";
import { simulatedLanes } from "../../emit/configuration-driver.js";
import type { ConfigurationTop, TopUnit } from "../../emit/configuration-top.js";
import type { DescribedPort } from "../../emit/design-file.js";
import { windowLength } from "../../emit/taps.js";
import { sampleWords } from "../../emit/vectors.js";
import { seededRandom } from "../../numbers/random.js";
import { benchSizes } from "../grids.js";
import { type StreamModel, toBigints, type Words } from "../kernel/model.js";

/** For each step of a top: seeded streams that are long, shorter than a window, and a whole number of beats. */
export function testVectors(
  top: ConfigurationTop,
  modelOf: (name: string) => StreamModel,
  length = Infinity,
): StepVectors[] {
  const [random, lanes] = [seededRandom(1), simulatedLanes(top)];
  return top.wiring.steps.map(({ calls }) => {
    const units = calls.map(({ unit }) => top.units.get(unit) as TopUnit);
    const window = Math.max(...units.map(({ engine }) => windowLength(engine.datapath)));
    const sizes = [Math.max(2, Math.ceil(300 / lanes)) * lanes + window, 200 + lanes + window, 1, 2, lanes];
    const streams = benchSizes(sizes, window, units[0].engine.datapath.grid, length);
    const columns = new Map<DescribedPort, (readonly bigint[])[]>();
    const record = (port: DescribedPort | undefined, words: Words): Words => {
      if (port) columns.set(port, [...(columns.get(port) ?? []), toBigints(words)]);
      return words;
    };
    for (const size of streams) {
      const results: Words[][] = [];
      calls.forEach(({ feeds }, call) => {
        const { engine, inputs, outputs } = units[call];
        const fed: Words[] = [];
        for (const { index, words } of engine.inputs) {
          const feed = feeds.get(index);
          fed[index] = feed
            ? results[feed.call][feed.output]
            : record(inputs.get(index), sampleWords(words, size, random));
        }
        results.push(modelOf(engine.name)(fed, size).map((words, index) => record(outputs.get(index), words)));
      });
    }
    return { streams, columns: [...columns].map(([port, parts]) => ({ port, words: parts.flat() })) };
  });
}
