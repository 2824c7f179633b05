import { NAMED_FUNCTIONS } from "../../numbers/functions.js";
import { magnitude } from "../../numbers/integers.js";
import { invalid } from "../diagnostic.js";
import { counted, nearest } from "../suggest.js";
import { atomOf, type Core, type Form, partsOf, splitProperties, textOf } from "./forms.js";
import { DERIVED_CONSTANTS, DERIVED_OPERATIONS, UNSUPPORTED } from "./library.js";
import { ATOM, atom, binary, call, integer, literalOf, prefix, scaled, type Term } from "./terms.js";

export type Scope = ReadonlyMap<string, Term>;

/** Calls are expanded in place, which can multiply a file's size. */
const MOST_STEPS = 100_000;
const MOST_DEPTH = 1200;

const FUNCTIONS = new Map<string, [name: string, arity: number]>([
  ...NAMED_FUNCTIONS.map((name): [string, [string, number]] => [name, [name, 1]]),
  ["fabs", ["abs", 1]],
  ["fmin", ["min", 2]],
  ["fmax", ["max", 2]],
  ["if", ["if", 3]],
]);

/** Turns FPCore's expressions into those of a spec, with the same value over the real numbers. */
export class Translator {
  /** What the spec does not say as the FPCore does. */
  readonly notes = new Set<string>();
  private readonly expanding = new Set<Core>();
  private steps = 0;
  private depth = 0;

  constructor(
    /** The file's FPCores that have identifiers. */
    private readonly cores: ReadonlyMap<string | undefined, Core>,
    /** Gives what stands for a value from now on: a name for it, or itself. */
    private readonly define: (name: string, value: Term) => Term,
  ) {}

  translate(form: Form, scope: Scope): Term {
    if (++this.steps > MOST_STEPS || this.depth >= MOST_DEPTH) {
      throw invalid("this expression is too large once its calls are expanded", { span: form.span });
    }
    this.depth++;
    try {
      if (form.type === "string") throw invalid("expected an expression, found a string", { span: form.span });
      return form.type === "list" ? this.list(form, scope) : (literalOf(form) ?? this.symbol(form.text, form, scope));
    } finally {
      this.depth--;
    }
  }

  /** What a `let`, an annotation or a cast holds, and the names that it sees. Nothing for any other form. */
  unwrap(form: Form, scope: Scope): [Form, Scope] | undefined {
    const [head, rest] = partsOf(form);
    if (head === "cast") {
      this.notes.add("`cast` is left out.");
      return [expectCount(form, rest, 1)[0], scope];
    }
    if (head === "!") return [expectCount(form, this.withoutAnnotations(rest), 1)[0], scope];
    if (head !== "let" && head !== "let*") return undefined;
    const [bindings, body] = expectCount(form, rest, 2);
    const inner = new Map(scope);
    for (const binding of bindings.type === "list" ? bindings.items : [bindings]) {
      const [name, values] = partsOf(binding);
      if (name === undefined || values.length !== 1) throw invalid("expected `[name value]`", { span: binding.span });
      inner.set(name, this.define(name, this.translate(values[0], head === "let*" ? inner : scope)));
    }
    return [body, inner];
  }

  /** The name of one of an FPCore's arguments. */
  parameterName(parameter: Form): string {
    const [head, rest] = partsOf(parameter);
    const forms =
      parameter.type !== "list" ? [parameter] : head === "!" ? this.withoutAnnotations(rest) : parameter.items;
    const [name, span] = [atomOf(forms[0]), parameter.span];
    if (name === undefined || literalOf(forms[0])) throw invalid("expected the name of an argument", { span });
    if (forms.length === 1) return name;
    throw invalid(`the tensor argument \`${name}\` is not supported`, { span, help: UNSUPPORTED.get("tensor") });
  }

  private withoutAnnotations(forms: readonly Form[]): readonly Form[] {
    const [properties, rest] = splitProperties(forms);
    for (const [key, value] of properties) this.notes.add(`The annotation \`${key} ${textOf(value)}\` is left out.`);
    return rest;
  }

  private symbol(name: string, form: Form, scope: Scope): Term {
    const [bound, derived] = [scope.get(name), DERIVED_CONSTANTS.get(name)];
    if (bound) return bound;
    if (name === "PI") return atom("pi", true);
    if (derived) return this.translate(derived, new Map());
    throw unknown("name", name, form, [...scope.keys(), "PI", ...DERIVED_CONSTANTS.keys()]);
  }

  private list(form: Form & { type: "list" }, scope: Scope): Term {
    const inner = this.unwrap(form, scope);
    if (inner) return this.translate(...inner);
    const [head, rest] = partsOf(form);
    if (head === undefined) throw invalid("expected an operation at the start of this list", { span: form.span });
    const operands = (least: number, most = least) =>
      expectCount(form, rest, least, most).map((operand) => this.translate(operand, scope));
    switch (head) {
      case "digits":
        return digitsOf(form, expectCount(form, rest, 3));
      case "+":
      case "-":
      case "*":
      case "/":
      case "and":
      case "or": {
        const terms = operands(head === "/" ? 2 : 1, Infinity);
        return head === "-" && terms.length === 1 ? prefix("-", terms[0]) : terms.reduce((a, b) => binary(a, head, b));
      }
      case "not":
        return prefix("not", operands(1)[0]);
      case "<":
      case ">":
      case "<=":
      case ">=":
      case "==":
      case "!=": {
        const terms = operands(2, Infinity).map((term) => (rest.length > 2 ? this.shared("compared", term) : term));
        // `!=` says that all differ; the others compare neighbours.
        const partners = (at: number) => terms.slice(at + 1, head === "!=" ? undefined : at + 2);
        const pairs = terms.flatMap((a, at) => partners(at).map((b) => binary(a, head, b)));
        return pairs.reduce((a, b) => binary(a, "and", b));
      }
      case "pow": {
        const [base, exponent] = operands(2);
        return this.power(base, exponent);
      }
    }
    const [plain, core] = [FUNCTIONS.get(head), this.cores.get(head) ?? DERIVED_OPERATIONS.get(head)];
    if (plain) return call(plain[0], ...operands(plain[1]));
    if (core) return this.expand(core, operands(core.parameters.length), form);
    const known = [...FUNCTIONS.keys(), "pow", ...DERIVED_OPERATIONS.keys(), ...this.cores.keys()];
    throw unknown("operation", head, form.items[0], known);
  }

  private power(base: Term, exponent: Term): Term {
    const { numerator = 0n, denominator = 0n } = exponent.value ?? {};
    if (denominator === 1n || (base.isConstant && denominator !== 2n)) return binary(base, "^", exponent);
    if (denominator === 2n || denominator === 3n) {
      const root = call(denominator === 2n ? "sqrt" : "cbrt", base);
      const raised = magnitude(numerator) === 1n ? root : binary(root, "^", integer(magnitude(numerator)));
      return numerator < 0n ? binary(integer(1n), "/", raised) : raised;
    }
    this.notes.add("`(pow a b)` is written as exp(b * log(a)), so a must stay above zero.");
    return call("exp", binary(exponent, "*", call("log", base)));
  }

  private expand(core: Core, operands: readonly Term[], { span }: Form): Term {
    if (this.expanding.has(core)) throw invalid(`recursion, as in \`${core.identifier}\`, is not supported`, { span });
    const symbols = textOf(core.body).split(/[ ()]/);
    const scope = core.parameters.map((parameter, at): [string, Term] => {
      const name = this.parameterName(parameter);
      const isRepeated = symbols.indexOf(name) !== symbols.lastIndexOf(name);
      return [name, isRepeated ? this.shared(`${core.identifier}_${name}`, operands[at]) : operands[at]];
    });
    this.expanding.add(core);
    try {
      return this.translate(core.body, new Map(scope));
    } finally {
      this.expanding.delete(core);
    }
  }

  /** For a value that will be written more than once. */
  private shared(name: string, term: Term): Term {
    const isShort = term.value !== undefined || (term.precedence === ATOM && !term.text.includes("("));
    return isShort ? term : this.define(name, term);
  }
}

function expectCount(form: Form, operands: readonly Form[], least: number, most = least): readonly Form[] {
  if (operands.length >= least && operands.length <= most) return operands;
  const wanted = most === least ? counted(least, "operand") : `${least} or more operands`;
  throw invalid(`\`${partsOf(form)[0]}\` takes ${wanted}, not ${operands.length}`, { span: form.span });
}

function digitsOf(form: Form, operands: readonly Form[]): Term {
  const values = operands.map((operand) => literalOf(operand)?.value);
  const [mantissa, exponent, base] = values.map((value) => (value?.isInteger ? value.numerator : undefined));
  if (mantissa !== undefined && exponent !== undefined && base !== undefined && base >= 2n && base < 2n ** 32n) {
    return scaled(mantissa, Number(exponent), base, form);
  }
  throw invalid("`digits` takes three whole numbers: a mantissa, an exponent and a base", { span: form.span });
}

function unknown(kind: string, name: string, { span }: Form, known: readonly (string | undefined)[]): Error {
  if (UNSUPPORTED.has(name)) return invalid(`\`${name}\` is not supported`, { span, help: UNSUPPORTED.get(name) });
  const close = nearest(
    name,
    known.filter((each) => each !== undefined),
  );
  return invalid(`unknown ${kind} \`${name}\``, { span, help: close && `did you mean \`${close}\`?` });
}
