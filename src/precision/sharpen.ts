import { seededRandom } from "../numbers/random.js";
import type { Box } from "./enclosure.js";
import type { BoxErrors, ErrorPaths } from "./errors.js";
import type { SignalGraph } from "./signals.js";
import { pointIn, subdivide } from "./subdivision.js";

const FIRST_SAMPLES = 16;

/**
 * Splits boxes until the gains over them are near those at single points. Refining the bound alone does not do that:
 * a search gives a signal of overstated gain so many bits that it no longer shows in the bound.
 */
export function sharpenGains(
  graph: SignalGraph,
  { cones }: ErrorPaths,
  boxes: readonly BoxErrors[],
  examine: (box: Box) => BoxErrors,
  examinations: number,
): BoxErrors[] {
  const random = seededRandom(1);
  const gainsIn = (errors: BoxErrors): number[] =>
    [...cones.values()].flatMap((cone) => errors.gains(cone).map(({ magnitude }) => magnitude));
  const sampled = gainsIn(boxes[0]).map(() => 0);
  const sample = (box: Box, position: () => number): void => {
    gainsIn(examine(pointIn(graph, box, position))).forEach((gain, k) => {
      sampled[k] = Math.max(sampled[k], gain);
    });
  };
  const corner = (): number => Math.round(random());
  for (let k = 0; k < Math.min(FIRST_SAMPLES, examinations / 4); k++)
    sample(boxes[k % boxes.length].box, k % 4 === 0 ? random : corner);
  const bitsWasted = (errors: BoxErrors): number =>
    gainsIn(errors).reduce(
      (bits, gain, k) => (sampled[k] > 0 ? bits + Math.min(1000, Math.log2(Math.max(1, gain / sampled[k]))) : bits),
      0,
    );
  return subdivide(boxes, {
    graph,
    examine,
    examinations,
    score: bitsWasted,
    settled: ({ box }, bits) => {
      sample(box, corner);
      return bits <= 1 + sampled.length / 8;
    },
  });
}
