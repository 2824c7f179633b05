import { invalid } from "../diagnostic.js";
import { type Core, textOf } from "./forms.js";
import { boxOf } from "./precondition.js";
import { atom, type Term } from "./terms.js";
import { Translator } from "./translator.js";

/** The mathematics of one FPCore, in the words of a kernel spec. */
export interface ConvertedCore {
  readonly constants: ReadonlyMap<string, string>;
  readonly inputs: ReadonlyMap<string, readonly [low: string, high: string]>;
  readonly lets: ReadonlyMap<string, string>;
  readonly output: { readonly name: string; readonly value: string };
  /** Sentences on what the spec does not say as the FPCore does. */
  readonly notes: readonly string[];
}

/** Our operators and `pi`, and what other readers of YAML take for something other than a name. */
const RESERVED = ["and", "or", "not", "pi", "null", "true", "false"];
const NAME = /[\p{L}_][\p{L}\p{M}\d_]*/gu;

/** Gives out identifiers that are as near as can be to the texts asked for. */
export class Names {
  private readonly taken = new Set<string>();

  constructor(
    reserved: readonly string[] = [],
    /** Names with equal keys clash. */
    private readonly keyOf = (name: string) => name,
  ) {
    for (const name of reserved) this.taken.add(keyOf(name));
  }

  claim(text: string): string {
    const words = text.split(/[^\p{L}\d_]+/u).filter((word) => word !== "");
    const stem = [...words.join("_").replace(/^(?=\d|$)/, "n")].slice(0, 60).join("");
    let name = stem;
    for (let suffix = 2; this.taken.has(this.keyOf(name)); suffix++) name = `${stem}_${suffix}`;
    this.taken.add(this.keyOf(name));
    return name;
  }
}

/** Throws a `PipewrightError` that names what it cannot convert. `cores` are those that it may call, by identifier. */
export function convertCore(core: Core, cores: ReadonlyMap<string | undefined, Core>): ConvertedCore {
  const names = new Names(RESERVED);
  const definitions = new Map<string, Term>();
  const translator = new Translator(cores, (wanted, term) => {
    const name = names.claim(wanted);
    definitions.set(name, term);
    return atom(name, term.isConstant, term.value);
  });
  const parameters = core.parameters.map((form) => {
    const given = translator.parameterName(form);
    return { given, name: names.claim(given), span: form.span };
  });
  const scope = new Map<string, Term>();
  for (const { given, name, span } of parameters) {
    if (scope.has(given)) throw invalid(`the argument \`${given}\` is given twice`, { span });
    if (name !== given) translator.notes.add(`The argument \`${given}\` is named \`${name}\` here.`);
    scope.set(given, atom(name, false));
  }
  const { box, notes: boxNotes } = boxOf(core.properties.get(":pre"), scope, cores);
  const value = translator.translate(core.body, scope).text;
  const used = new Set(value.match(NAME));
  for (const name of used) for (const other of definitions.get(name)?.text.match(NAME) ?? []) used.add(other);

  const [constants, lets] = [new Map<string, string>(), new Map<string, string>()];
  const inputs = new Map<string, [string, string]>();
  for (const { given, name, span } of parameters) {
    const { low, high } = box.get(name) ?? {};
    if (!used.has(name)) translator.notes.add(`The argument \`${given}\` is never used, and is left out.`);
    else if (!low || !high) {
      throw invalid(`the input \`${given}\` has no ${low ? "upper bound" : high ? "lower bound" : "bounds"}`, {
        span,
        help: `an error can be bounded only over a finite range: add one to \`:pre\`, as in \`(<= 0 ${given} 1)\``,
      });
    } else if (low.text === high.text || (high.value && low.value?.compare(high.value) === 0)) {
      constants.set(name, low.text);
    } else inputs.set(name, [low.text, high.text]);
  }
  if (inputs.size === 0) {
    throw invalid("an FPCore whose value depends on no input is not supported", { span: core.span });
  }
  for (const [name, { text, isConstant }] of definitions) {
    if (used.has(name)) (isConstant ? constants : lets).set(name, text);
  }
  const precision = core.properties.get(":precision");
  const notes = [
    ...(precision
      ? [`\`:precision ${textOf(precision)}\` is left out: errors are measured from exact arithmetic.`]
      : []),
    ...new Set([...boxNotes, ...translator.notes]),
  ];
  return { constants, inputs, lets, output: { name: names.claim("result"), value }, notes };
}
