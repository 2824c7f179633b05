import type { CountValues, Turns } from "../rdfg/counts.js";

/** A polynomial in the run-time counts: the sum over its terms of `factor` times each count named. */
export type Formula = readonly { readonly factor: number; readonly counts: readonly string[] }[];

export const constant = (factor: number): Formula => (factor === 0 ? [] : [{ factor, counts: [] }]);

export function sum(...formulas: Formula[]): Formula {
  const terms: { factor: number; counts: readonly string[] }[] = [];
  for (const formula of formulas) {
    for (const { factor, counts } of formula) {
      const like = terms.find(
        (term) => term.counts.length === counts.length && term.counts.every((name, at) => name === counts[at]),
      );
      if (like) like.factor += factor;
      else terms.push({ factor, counts });
    }
  }
  return terms.filter(({ factor }) => factor !== 0);
}

export const scaled = (formula: Formula, by: number): Formula =>
  by === 0 ? [] : formula.map(({ factor, counts }) => ({ factor: factor * by, counts }));

export const product = (a: Formula, b: Formula): Formula =>
  sum(...a.map((x) => b.map((y) => ({ factor: x.factor * y.factor, counts: [...x.counts, ...y.counts].sort() }))));

export const formulaOf = ({ count, scale, offset }: Turns): Formula =>
  sum(constant(offset), [{ factor: scale, counts: [count.name] }]);

export const evaluate = (formula: Formula, values: CountValues): number =>
  formula.reduce(
    (total, { factor, counts }) => total + counts.reduce((term, name) => term * (values.get(name) as number), factor),
    0,
  );
