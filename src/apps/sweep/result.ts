import { RESOURCE_KINDS } from "../../estimators/resources.js";
import type { SweepPoint, SweepResult } from "./format.js";
import { type Axis, describeAxis, describeSetting, type Setting } from "./grid.js";
import { type Built, bindingOf, errorBoundOf, errorsOf, measureFor, resourcesOf } from "./merit.js";
import { paretoMarks, roleOf, standingOf } from "./pareto.js";
import { answerOf, type Question } from "./question.js";

/** It has `built` or a `reason`. */
export interface TriedPoint {
  readonly setting: Setting;
  readonly built?: Built;
  readonly reason?: string;
  readonly isLost?: boolean;
}

export function sweepResult(
  { name, kind }: Pick<SweepResult, "name" | "kind">,
  axes: readonly Axis[],
  tried: readonly TriedPoint[],
  question?: Question,
): SweepResult {
  const roles = axes.map(({ key }) => roleOf(key));
  const { merit, of: meritOf } = measureFor(
    tried.flatMap(({ built }) => built ?? []),
    roles.includes("limit") || roles.includes("precision"),
  );
  const marks = paretoMarks(
    tried.map(({ setting, built }) => {
      if (!built) return undefined;
      const used = resourcesOf(built.design);
      const cost = merit.moreIsBetter ? -meritOf(built) : meritOf(built);
      const [devices, errors] = [built.design.plan?.devices ?? 1, errorsOf(built.design, roles.includes("precision"))];
      return standingOf(setting, [cost, devices, ...RESOURCE_KINDS.map((resource) => used[resource]), ...errors]);
    }),
  );
  const points = tried.map(({ setting, built, reason = "", isLost }, index): SweepPoint => {
    const settings = describeSetting(setting);
    if (!built) return { settings, feasible: false, pareto: false, reason, ...(isLost && { lost: true }) };
    const { design, warnings } = built;
    const resources = resourcesOf(design);
    return {
      ...{ settings, feasible: true, pareto: marks[index], merit: meritOf(built) },
      ...{ resources, budget: design.budget, ...bindingOf(built), errorBound: errorBoundOf(design) },
      warnings: warnings.length > 0 ? [...warnings] : undefined,
      design,
    };
  });
  const answer = question && answerOf(question, tried);
  return { format: 1, name, kind, varied: axes.map(describeAxis), merit, points, answer };
}
