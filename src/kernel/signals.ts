import { Rational } from "../numbers/rational.js";
import { definitionOrder } from "../spec/definitions.js";
import type { Span } from "../spec/diagnostic.js";
import { type Expression, parseExpression } from "../spec/expression.js";
import type { Problems } from "../spec/problems.js";
import type { Text } from "../spec/source.js";
import { checkName } from "../spec/tokens.js";
import type { KernelBuilder } from "./builder.js";
import type { Constants } from "./constants.js";
import { findFeedback } from "./feedback.js";
import type { KernelState, NodeId } from "./kernel.js";
import { Lowering, type Scope } from "./lower.js";

export interface SignalDefinition {
  readonly role: "parameter" | "axis" | "input" | "let" | "output";
  readonly name: string;
  readonly span: Span;
  /** Absent for an input, and where the schema has found fault with it. */
  readonly text?: Text;
}

const ROLES = { parameter: "a parameter", axis: "an axis", input: "an input", let: "a `let`", output: "an output" };

/** Builds the node of every signal, in whatever order they refer to each other. A signal with an error has none. */
export function lowerSignals(
  definitions: readonly SignalDefinition[],
  builder: KernelBuilder,
  constants: Constants,
  problems: Problems,
  rank = 1,
): { nodes: Map<string, NodeId>; states: KernelState[] } {
  const signals = distinctSignals(definitions, constants, problems);
  const expressions = new Map<string, Expression | undefined>();
  for (const [name, { text }] of signals) expressions.set(name, text && parseExpression(text, problems));

  const { stateful, delayed } = findFeedback(expressions, constants);
  const stateIndices = new Map([...stateful].map((name, state) => [name, state]));
  const nodes = new Map<string, NodeId>();
  const used = new Set<string>();
  const outer = constants.scopeIn(builder);
  const scope: Scope = {
    rank,
    names: () => [...signals.keys(), ...outer.names()],
    stateOf(name) {
      used.add(name);
      return stateIndices.get(name);
    },
    lookUp(name) {
      if (!signals.has(name)) return outer.lookUp(name);
      used.add(name);
      const node = nodes.get(name);
      return node === undefined ? "broken" : { node, isStream: signals.get(name)?.role !== "parameter" };
    },
  };
  const lowering = new Lowering(builder, scope, problems);
  for (const name of definitionOrder(expressions, problems, delayed)) {
    const [signal, expression] = [signals.get(name), expressions.get(name)];
    builder.span = signal?.span;
    const node =
      signal?.role === "parameter"
        ? builder.make({ op: "parameter", name })
        : signal?.role === "input" || signal?.role === "axis"
          ? builder.input(name)
          : expression && lowering.lower(expression);
    if (node !== undefined) nodes.set(name, node);
  }

  for (const { role, name } of definitions) if (role !== "input" && role !== "let") used.add(name);
  for (const { name, span } of signals.values())
    if (!used.has(name)) problems.warning(span, `\`${name}\` is never used`);
  // After an error a state has no node, and any will do: the kernel is never compiled.
  const states = [...stateful].map((name) => ({
    name,
    node: nodes.get(name) ?? builder.constant(Rational.ZERO),
    span: signals.get(name)?.span,
  }));
  return { nodes, states };
}

function distinctSignals(definitions: readonly SignalDefinition[], constants: Constants, problems: Problems) {
  const signals = new Map<string, SignalDefinition>();
  for (const definition of definitions) {
    const { role, name, span, text } = definition;
    checkName(name, span, problems);
    const earlier = signals.get(name);
    // An output `y` with the value `y` exports the `let` of that name.
    if (earlier?.role === "let" && text?.value.trim() === name) continue;
    const taken = earlier?.span ?? constants.spanOf(name);
    if (taken) {
      problems.error(span, `\`${name}\` is both ${earlier ? ROLES[earlier.role] : "a constant"} and ${ROLES[role]}`, {
        help: `rename it here or on line ${taken.line}`,
      });
    }
    if (!earlier) signals.set(name, definition);
  }
  return signals;
}
