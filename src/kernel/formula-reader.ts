import { definitionOrder } from "../spec/definitions.js";
import type { Span } from "../spec/diagnostic.js";
import { type Expression, parseExpression } from "../spec/expression.js";
import type { Field } from "../spec/field.js";
import type { Problems } from "../spec/problems.js";
import type { Text } from "../spec/source.js";
import { checkName } from "../spec/tokens.js";
import type { KernelBuilder } from "./builder.js";
import type { Constants } from "./constants.js";
import type { Formulas, ProblemParameter } from "./formulas.js";
import type { KernelNode, NodeId } from "./kernel.js";
import { Lowering, type Scope } from "./lower.js";
import { checkFormulaSize } from "./size.js";

export interface BuiltIn {
  /** Completes "it is ...". */
  readonly meaning: string;
  readonly node: KernelNode;
}

/** The names that a kind's expressions may read, beside `constants`. */
interface Vocabulary {
  readonly builtIns: ReadonlyMap<string, BuiltIn>;
  readonly parameters: readonly ProblemParameter[];
  /** Each is an `input` node. */
  readonly variables?: readonly { readonly name: string; readonly span: Span }[];
  readonly lets: readonly Field<unknown>[];
  /** Where the kind has no offsets, the help for one. */
  readonly offsetHelp?: string;
  readonly functions?: Scope["functions"];
}

export interface Pruned {
  readonly formulas: Formulas;
  readonly roots: readonly NodeId[];
}

/** Reads the expressions of a kind that solves problems into one graph. */
export class FormulaReader {
  private readonly lowering: Lowering;
  private readonly lets = new Map<string, NodeId>();
  private readonly used = new Set<string>();

  constructor(
    protected readonly builder: KernelBuilder,
    private readonly vocabulary: Vocabulary,
    constants: Constants,
    private readonly problems: Problems,
  ) {
    this.checkNames(constants);
    this.lowering = new Lowering(builder, this.scope(constants.scopeIn(builder)), problems);
    const expressions = new Map<string, Expression | undefined>();
    for (const { key, text } of vocabulary.lets)
      if (!vocabulary.builtIns.has(key)) expressions.set(key, this.parse(text));
    for (const name of definitionOrder(expressions, problems)) {
      const expression = expressions.get(name);
      const node = expression && this.lowering.lower(expression);
      if (node !== undefined) this.lets.set(name, node);
    }
  }

  /** Gives nothing where the text is absent or has an error. */
  lower(text: Text | undefined): NodeId | undefined {
    const expression = this.parse(text);
    return expression && this.lowering.lower(expression);
  }

  /** For a name that the spec reads outside its expressions. */
  markUsed(name: string): void {
    this.used.add(name);
  }

  finish(roots: readonly NodeId[]): Pruned {
    for (const { name, span } of this.definitions())
      if (!this.used.has(name)) this.problems.warning(span, `\`${name}\` is never used`);
    const pruned = prune(this.builder, roots, this.lets);
    checkFormulaSize(pruned.formulas);
    return pruned;
  }

  private parse(text: Text | undefined): Expression | undefined {
    const expression = text && parseExpression(text, this.problems);
    const help = this.vocabulary.offsetHelp;
    const offset = expression?.find((step) => step.op === "offset");
    if (!help || offset?.op !== "offset") return expression;
    return this.problems.error(offset.span, `\`${offset.name}\` takes no offset`, { help });
  }

  private definitions() {
    const { parameters, variables = [], lets } = this.vocabulary;
    return [
      ...parameters.map(({ name, span }) => ({ name, span, role: "a parameter" })),
      ...variables.map(({ name, span }) => ({ name, span, role: "a variable" })),
      ...lets.map(({ key, keySpan }) => ({ name: key, span: keySpan, role: "a `let`" })),
    ];
  }

  private scope(outer: Scope): Scope {
    const { builtIns, parameters, variables = [], lets } = this.vocabulary;
    const leaves = new Map<string, KernelNode>([
      ...[...builtIns].map(([name, { node }]) => [name, node] as const),
      ...variables.map(({ name }) => [name, inputNode(name)] as const),
      ...parameters.map(({ name }) => [name, { op: "parameter", name }] as const),
    ]);
    const letNames = new Set(lets.map(({ key }) => key));
    return {
      functions: this.vocabulary.functions,
      names: () => [...letNames, ...leaves.keys(), ...outer.names()],
      lookUp: (name) => {
        this.used.add(name);
        const leaf = leaves.get(name);
        if (leaf) return { node: this.builder.make(leaf), isStream: leaf.op === "input" };
        if (!letNames.has(name)) return outer.lookUp(name);
        const node = this.lets.get(name);
        return node === undefined ? "broken" : { node, isStream: true };
      },
    };
  }

  private checkNames(constants: Constants): void {
    const definitions = this.definitions();
    for (const [name, { meaning }] of this.vocabulary.builtIns) {
      const span = definitions.find((each) => each.name === name)?.span ?? constants.spanOf(name);
      if (span) this.problems.error(span, `\`${name}\` is built in: it is ${meaning}`, { help: "choose another name" });
    }
    const earlier = new Map<string, { span: Span; role: string }>();
    for (const { name, span, role } of definitions) {
      checkName(name, span, this.problems);
      const constant = constants.spanOf(name);
      const taken = constant ? { span: constant, role: "a constant" } : earlier.get(name);
      earlier.set(name, { span, role });
      if (!taken) continue;
      this.problems.error(span, `\`${name}\` is both ${taken.role} and ${role}`, {
        help: `rename it here or on line ${taken.span.line}`,
      });
    }
  }
}

export const inputNode = (name: string): KernelNode => ({ op: "input", name, offset: 0 });

/** Only what `roots` need, numbered afresh. */
export function prune(builder: KernelBuilder, roots: readonly NodeId[], names: ReadonlyMap<string, NodeId>): Pruned {
  const { nodes, spans, lets, outputs } = builder.finish({
    name: "",
    inputs: [],
    lets: names,
    outputs: roots.map((node) => ({ name: "", node })),
    wordlength: "optimise",
    rounding: "auto",
    formats: new Map(),
  });
  return { formulas: { nodes, spans, lets }, roots: outputs.map(({ node }) => node) };
}
