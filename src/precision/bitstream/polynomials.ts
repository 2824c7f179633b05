import type { NodeId } from "../../kernel/kernel.js";
import { groupBy, keyOf, type Polynomial } from "../../kernel/polynomial.js";
import { Rational } from "../../numbers/rational.js";
import { binomial, blendOf, constantOf, type Scaled, sumOf, times } from "./terms.js";

/** More atoms than this are not each tried as the select. */
const MOST_SELECTS_TRIED = 6;
/** Selects that are tried in all, after which only the likeliest is. */
const MOST_TRIES = 400;
const MOST_RAISED_DEGREES = 2;

const whole = (value: number) => Rational.of(BigInt(Math.round(value)));
const atomsOf = (terms: Polynomial) => [...new Set(terms.flatMap(({ monomial }) => monomial.map(([atom]) => atom)))];
const powerOf = ({ monomial }: Polynomial[number], atom: NodeId) => monomial.find(([id]) => id === atom)?.[1] ?? 0;

/** Sums of terms that have no atom in common. */
function separateParts(terms: Polynomial): Polynomial[] {
  let parts: Polynomial[] = [];
  for (const term of terms) {
    const joined = parts.filter((part) => atomsOf(part).some((atom) => powerOf(term, atom) > 0));
    parts = [...parts.filter((part) => !joined.includes(part)), [...joined.flat(), term]];
  }
  return parts;
}

/** The coefficients, polynomials in the other atoms, of the Bernstein form in the atom's stream. */
function bernsteinForm(terms: Polynomial, atom: NodeId, { low, scale }: Scaled, degree: number): Polynomial[] {
  const raised = (base: Rational, power: number) => (power === 0 ? Rational.ONE : base.power(power));
  return Array.from({ length: degree + 1 }, (_, k) => {
    const scaled = terms.map((term) => {
      const power = powerOf(term, atom);
      let factor = Rational.ZERO;
      for (let j = 0; j <= Math.min(k, power); j++) {
        const share = whole(binomial(power, j) * binomial(k, j)).divide(whole(binomial(degree, j)));
        factor = factor.add(share.multiply(raised(scale, j)).multiply(raised(low, power - j)));
      }
      return { coefficient: term.coefficient.multiply(factor), monomial: term.monomial.filter(([id]) => id !== atom) };
    });
    return groupBy(scaled, ({ monomial }) => keyOf(monomial))
      .map((like) => like.reduce((a, b) => ({ monomial: a.monomial, coefficient: a.coefficient.add(b.coefficient) })))
      .filter(({ coefficient }) => coefficient.sign !== 0);
  });
}

export const cheapest = (values: readonly Scaled[], costOf: (value: Scaled) => number): Scaled =>
  values.reduce((a, b) => (costOf(b) < costOf(a) ? b : a));

/**
 * A polynomial in streams, as a stream. One atom is the select of a Bernstein form, whose coefficients are lowered in
 * turn and put on one scale. Products, signed products and blends are all the form of degree 1.
 */
export function lowerPolynomial(
  polynomial: Polynomial,
  streamOf: (atom: NodeId) => Scaled,
  costOf: (value: Scaled) => number,
): Scaled {
  let tries = 0;
  const lower = (terms: Polynomial): Scaled => sumOf(separateParts(terms).map(lowerPart));
  const lowerPart = (terms: Polynomial): Scaled => {
    const atoms = atomsOf(terms);
    if (atoms.length === 0) return constantOf(terms[0].coefficient);
    const degreeOf = (atom: NodeId) => Math.max(...terms.map((term) => powerOf(term, atom)));
    if (atoms.length === 1 && degreeOf(atoms[0]) === 1) return times(streamOf(atoms[0]), terms[0].coefficient);
    const uses = (atom: NodeId) => terms.filter((term) => powerOf(term, atom) > 0).length;
    const selects = atoms.toSorted((a, b) => uses(b) - uses(a)).slice(0, tries > MOST_TRIES ? 1 : MOST_SELECTS_TRIED);
    const forms: Scaled[] = [];
    for (const atom of selects) {
      if (tries++ > MOST_TRIES && forms.length > 0) break;
      // A higher degree draws the coefficients in towards the values, for one more source each.
      for (let more = 0; more <= (atoms.length === 1 ? MOST_RAISED_DEGREES : 0); more++) {
        const choices = bernsteinForm(terms, atom, streamOf(atom), degreeOf(atom) + more).map(lower);
        forms.push(blendOf(streamOf(atom).term, choices));
      }
    }
    return cheapest(forms, costOf);
  };
  return lower(polynomial);
}
