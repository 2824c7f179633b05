import { NAMED_FUNCTIONS } from "../../src/numbers/functions.js";
import { Rational } from "../../src/numbers/rational.js";

export const exact = (value) => Rational.parse(`${value}`);
export const fixed = (width, fraction) => ({ format: { width, signed: true, fraction } });
export const floating = (mantissa, exponent) => ({
  format: { width: mantissa + exponent, signed: false, fraction: 0 },
  float: { mantissa, exponent },
});
export const parameter = (name, low, high, value, more = {}) => ({
  name,
  low: exact(low),
  high: exact(high),
  value: exact(value),
  ...more,
});

/**
 * A `HostTask` from `describe(node)`. `node` takes a number, a name, or a list such as ["add", "x", 1].
 * A name is a parameter or a setting if there is one, and otherwise an input; ["input", name, offset] has an offset.
 */
export function taskOf({ parameters = [], settings = {}, items = 1 }, describe) {
  const nodes = [];
  const add = (made) => nodes.push(made) - 1;
  const known = new Map();
  const make = (term) => {
    if (typeof term === "number") return add({ op: "constant", value: exact(term) });
    if (typeof term === "string") {
      const isGiven = term in settings || parameters.some(({ name }) => name === term);
      return add(isGiven ? { op: "parameter", name: term } : { op: "input", name: term, offset: 0 });
    }
    const [op, ...rest] = term;
    if (op === "input") return add({ op, name: rest[0], offset: rest[1] });
    const [a, b, c] = rest.map(node);
    if (NAMED_FUNCTIONS.includes(op)) return add({ op: "call", function: op, operand: a });
    if (op === "select") return add({ op, condition: a, whenTrue: b, whenFalse: c });
    return add([{ op }, { op, operand: a }, { op, left: a, right: b }][rest.length]);
  };
  const node = (term) => {
    if (!known.has(term)) known.set(term, make(term));
    return known.get(term);
  };
  return {
    parameters,
    settings: new Map(Object.entries(settings).map(([name, value]) => [name, exact(value)])),
    nodes,
    items,
    index: "i",
    sent: [],
    received: [],
    conditions: [],
    outputs: [],
    ...describe(node),
  };
}

/** A seeded formula of x, y and i, with ties, and with comparisons of things that are equal. */
export function randomTerm(random, depth) {
  const pick = (options) => options[Math.floor(random() * options.length)];
  if (depth === 0) return pick(["x", "y", "i", "i", ["pi"], 0.1, 0.5, 3, -1.25, 20]);
  const [a, b] = [randomTerm(random, depth - 1), randomTerm(random, Math.floor(random() * depth))];
  const disguised = pick([
    ["multiply", ["divide", a, 0.3], 0.3],
    ["log", ["exp", ["min", a, 9]]],
    ["tan", ["atan", a]],
  ]);
  return pick([
    [pick([...NAMED_FUNCTIONS, "negate", "abs"]), a],
    [pick(NAMED_FUNCTIONS), ["add", ["abs", a], 0.01]],
    [pick(["add", "subtract", "multiply", "divide", "min", "max"]), a, b],
    ["select", ["less", a, pick([b, disguised])], b, a],
    pick([disguised, ["subtract", disguised, a]]),
  ]);
}
