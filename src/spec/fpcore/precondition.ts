import { invalid, PipewrightError } from "../diagnostic.js";
import { type Core, type Form, partsOf, textOf } from "./forms.js";
import { call, prefix, type Term } from "./terms.js";
import { type Scope, Translator } from "./translator.js";

export interface Ends {
  readonly low?: Term;
  readonly high?: Term;
}

/** By the input's name in the spec. */
export type Box = ReadonlyMap<string, Ends>;

/** Values in a precondition get no names, so each use repeats them. */
const MOST_BOUND_CHARACTERS = 10_000;

const OPPOSITES = new Map([
  ["<", ">="],
  ["<=", ">"],
  [">", "<="],
  [">=", "<"],
]);

/** A box that holds every point that the precondition allows, and notes on where it holds more. */
export function boxOf(
  precondition: Form | undefined,
  inputs: Scope,
  cores: ReadonlyMap<string | undefined, Core>,
): { box: Box; notes: ReadonlySet<string> } {
  const translator = new Translator(cores, (name, value) => {
    if (value.text.length > MOST_BOUND_CHARACTERS) throw invalid(`\`${name}\` is too long to write out`);
    return value;
  });
  const { notes } = translator;
  const names = new Set([...inputs.values()].map(({ text }) => text));
  const ignore = (form: Form, holds: boolean): Box => {
    notes.add(`The precondition ${holds ? textOf(form) : `(not ${textOf(form)})`} is not a box, and is ignored.`);
    return new Map();
  };

  /** Of a chain that never falls. Each input in it lies between the constants before and after it. */
  function boxOfChain(terms: readonly Term[], isEquality: boolean): Box[] {
    return terms.flatMap(({ text }, at) => {
      const constants = (part: readonly Term[]) => (isEquality ? terms : part).filter(({ isConstant }) => isConstant);
      const [low, high] = [constants(terms.slice(0, at)).at(-1), constants(terms.slice(at + 1)).at(0)];
      if (names.has(text) && (low || high)) return new Map([[text, { low, high }]]);
      const inside = /^abs\((.*)\)$/.exec(text)?.[1] ?? "";
      return names.has(inside) && high ? new Map([[inside, { low: prefix("-", high), high }]]) : [];
    });
  }

  function boxOfComparison(form: Form, scope: Scope, holds: boolean): Box {
    const [head = "", rest] = partsOf(form);
    const operator = holds ? head : rest.length === 2 ? OPPOSITES.get(head) : undefined;
    if (operator === undefined || !(OPPOSITES.has(operator) || operator === "==")) return ignore(form, holds);
    const finite = rest.filter((operand) => !/^(-?INFINITY|\(- INFINITY\))$/.test(textOf(operand)));
    const terms = finite.map((operand) => translator.translate(operand, scope));
    const boxes = boxOfChain(operator.startsWith(">") ? terms.toReversed() : terms, operator === "==");
    if (boxes.length === 0) return terms.length < 2 ? new Map() : ignore(form, holds);
    const varying = terms.filter(({ isConstant }) => !isConstant);
    if (varying.length > 1 || (!names.has(varying[0].text) && terms.length > 2)) {
      notes.add(`The precondition ${textOf(form)} is not a box: all but its outer bounds are ignored.`);
    }
    if (operator.length === 1) notes.add("The ranges include the ends that the precondition leaves out.");
    return boxes.reduce(intersection);
  }

  function boxWhere(form: Form, scope: Scope, holds: boolean): Box {
    try {
      const inner = translator.unwrap(form, scope);
      if (inner) return boxWhere(...inner, holds);
      const [head, rest] = partsOf(form);
      if (textOf(form) === (holds ? "TRUE" : "FALSE")) return new Map();
      if (head === "not" && rest.length === 1) return boxWhere(rest[0], scope, !holds);
      if (head !== "and" && head !== "or") return boxOfComparison(form, scope, holds);
      const boxes = rest.map((part) => boxWhere(part, scope, holds));
      if ((head === "and") === holds || boxes.length < 2) return boxes.reduce(intersection, new Map());
      notes.add(`The precondition ${textOf(form)} is not a box: the ranges cover all of its cases.`);
      return boxes.reduce(hull);
    } catch (error) {
      // To ignore a condition only widens the box.
      if (error instanceof PipewrightError) return ignore(form, holds);
      throw error;
    }
  }

  return { box: precondition ? boxWhere(precondition, inputs, true) : new Map(), notes };
}

function extreme(which: "min" | "max", a: Term, b: Term): Term {
  if (a.value && b.value) return a.value.compare(b.value) <= 0 === (which === "min") ? a : b;
  return a.text === b.text ? a : call(which, a, b);
}

function intersection(first: Box, second: Box): Box {
  const tighter = (which: "min" | "max", a?: Term, b?: Term) => (a && b ? extreme(which, a, b) : (a ?? b));
  const both = new Map(first);
  for (const [name, { low, high }] of second) {
    const known = first.get(name);
    both.set(name, { low: tighter("max", known?.low, low), high: tighter("min", known?.high, high) });
  }
  return both;
}

function hull(first: Box, second: Box): Box {
  const looser = (which: "min" | "max", a?: Term, b?: Term) => a && b && extreme(which, a, b);
  return new Map(
    [...first].map(([name, { low, high }]) => {
      const other = second.get(name);
      return [name, { low: looser("min", other?.low, low), high: looser("max", other?.high, high) }];
    }),
  );
}
