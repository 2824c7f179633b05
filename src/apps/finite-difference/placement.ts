import type { Algebra } from "../../kernel/algebra.js";
import { ADDER_COSTS, FIXED, Hoisting, type HomeOf, hoistedParts } from "../../kernel/hoisting.js";
import type { NodeId } from "../../kernel/kernel.js";
import { withExactComparisons } from "./exact-comparisons.js";
import type { Instance, RuleName } from "./instance.js";
import { COLUMN, POINT, STEP } from "./scheme.js";

type SchemeClass = "constant" | "time-variant" | "space-variant" | "time-space-variant";

/** A formula that a circuit computes, and the values that it is given. */
export interface Placed {
  readonly roots: readonly NodeId[];
  /** The host computes these, for each problem and for each of its points. */
  readonly scalars: readonly NodeId[];
  readonly tables: readonly NodeId[];
  /** The step unit computes these. */
  readonly stepValues: readonly NodeId[];
}

export interface Placement {
  readonly schemeClass: SchemeClass;
  readonly rules: readonly (Placed & { readonly name: RuleName })[];
  /** Its roots equal `stepValues`, in order. */
  readonly stepUnit: Placed;
}

const [TABLE, EACH_STEP] = [1, 2];

function homesIn(algebra: Algebra): HomeOf {
  return (id) => {
    const [column, point, step] = [COLUMN, POINT, STEP].map((name) => algebra.dependsOn(id, name));
    if (column || (point && step)) return undefined;
    return point ? TABLE : step ? EACH_STEP : FIXED;
  };
}

/** Moves each part of each rule to where it is computed least often. */
export function place(instance: Instance, isFloat: boolean): Placement {
  const { algebra } = instance;
  const homeOf = homesIn(algebra);
  const placed = (formulas: readonly NodeId[], outside: HomeOf): Placed => {
    const hoisting = new Hoisting(algebra, outside, isFloat ? ADDER_COSTS.float : ADDER_COSTS.fixed);
    const roots = formulas.map((formula) => hoisting.rewrite(formula));
    const at = (home: number) => hoistedParts(algebra, roots, outside).filter((id) => outside(id) === home);
    return { roots, scalars: at(FIXED), tables: at(TABLE), stepValues: at(EACH_STEP) };
  };
  const rules = instance.rules.map(({ name, node }) => ({
    name,
    ...placed([withExactComparisons(instance, instance.fixed(node))], homeOf),
  }));
  const stepValues = [...new Set(rules.flatMap((rule) => rule.stepValues))];
  const stepUnit = placed(stepValues, (id) => (homeOf(id) === FIXED ? FIXED : undefined));
  const [inTime, inSpace] = [STEP, POINT].map((name) => algebra.dependsOn(rules[0].roots[0], name));
  const schemeClass = inTime
    ? inSpace
      ? "time-space-variant"
      : "time-variant"
    : inSpace
      ? "space-variant"
      : "constant";
  return { schemeClass, rules, stepUnit: { ...stepUnit, stepValues } };
}

/** The parameters that a specialised core fixes: those that reach a circuit as one number a problem. */
export function coefficientParameters({ algebra, parameters }: Instance, { rules, stepUnit }: Placement): string[] {
  const scalars = [...rules, stepUnit].flatMap((each) => each.scalars);
  return parameters.map(({ name }) => name).filter((name) => scalars.some((id) => algebra.dependsOn(id, name)));
}
