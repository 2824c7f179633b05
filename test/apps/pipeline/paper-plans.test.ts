import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { compileFunctions } from "../../../src/apps/pipeline/functions.js";
import { planPipeline } from "../../../src/apps/pipeline/planning.js";
import { designPlan } from "../../../src/partition/plan.js";
import { pipelineSpec } from "../../support/specs.js";

const read = (path) => readFileSync(new URL(`../../../${path}`, import.meta.url), "utf8");
const page = ["planning", "benchmarks"].flatMap((name) => read(`docs/${name}.md`).split("\n"));
const row = (...cells) => `| ${cells.join(" | ")} |`;

function planOf(name, ...overrides) {
  const spec = pipelineSpec(read(`specs/${name}.yaml`), ...overrides);
  return planPipeline(spec, compileFunctions(spec, false)).plan;
}

// Table III of Niu et al. (2015): static lanes, dynamic lanes and speed-up.
const PAPER = [
  ["barrier-plan", [24], [48, 48], 1.95],
  ["particle-filter-plan", [4], [10, 5], 2.19],
  ["migration-plan", [6], [12, 6], 1.31],
];

test.each(PAPER)("%s gives the paper's lanes, and its speed-up within 10%", (name, fixed, dynamic, speedUp) => {
  const plan = planOf(name);
  const lanes = ({ configurations }) =>
    configurations.flatMap(({ functions }) => [...new Set(functions.map((f) => f.lanes))]);
  const { seconds, staticSeconds } = designPlan(plan);
  expect([lanes(plan.static), lanes(plan.best)]).toEqual([fixed, dynamic]);
  expect(Math.abs(staticSeconds / seconds / speedUp - 1)).toBeLessThan(0.1);
  const figures = [staticSeconds, seconds, staticSeconds / seconds].map((figure) => figure.toFixed(2));
  expect(page).toContain(row(name, fixed, dynamic.join(", "), ...figures, speedUp));
});

test.each(PAPER)("the docs show what per-function lanes and regions add to %s", (name) => {
  const [lanes, regions] = ["lanes=per-function", "platform.reconfiguration.regions=auto"];
  for (const size of [planOf(name).problem.size.value, 1e6]) {
    const seconds = [[], [lanes], [regions], [lanes, regions]].map(
      (extra) => designPlan(planOf(name, "platform.link=1GB/s", `size.value=${size}`, ...extra)).seconds,
    );
    expect(page).toContain(row(name, size.toLocaleString("en-US"), ...seconds.map((each) => each.toFixed(2))));
  }
});
