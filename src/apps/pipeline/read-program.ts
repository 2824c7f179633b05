import { z } from "zod";
import { effectOf } from "../../rdfg/liveness.js";
import { type Call, leastTurns, type Program, type Repeat } from "../../rdfg/program.js";
import type { Field } from "../../spec/field.js";
import type { Problems } from "../../spec/problems.js";
import { list, mapping, scalar } from "../../spec/shape.js";
import type { Text } from "../../spec/source.js";
import { counted, listWords, suggest } from "../../spec/suggest.js";
import { type Token, tokenise } from "../../spec/tokens.js";
import { callsOf } from "./flows.js";
import type { Counts, Iterations } from "./read-counts.js";

type Block = { repeat?: string; do?: WrittenProgram; if?: string; else?: WrittenProgram };
type WrittenProgram = (string | Block)[];

const bodySchema = z.lazy(() => programSchema).optional();

export const programSchema: z.ZodType<WrittenProgram> = list(
  z.union([
    z.string(),
    mapping(
      {
        repeat: scalar("repeat: 1000").optional(),
        do: bodySchema,
        if: scalar("if: flag").optional(),
        else: bodySchema,
      },
      "- y = f(x)",
    ),
  ]),
  "- y = f(x)",
);

/** The names of a kernel's ports. A block has none: its first call sets its counts. */
export interface Callee {
  readonly inputs?: readonly string[];
  readonly outputs?: readonly string[];
}

export function readProgram(
  statements: Field<WrittenProgram>,
  resultList: Field<string[]>,
  callees: ReadonlyMap<string, Callee>,
  counts: Counts,
) {
  const firstCalls = new Map<string, Call>();
  let isWhole = statements.items().length > 0;
  const read = (body: Field<WrittenProgram | undefined>): Program =>
    body.items().flatMap((item): Program => {
      if (item.isMapping) {
        isWhole &&= item.get("do").items().length > 0;
        const [first, otherwise] = readIterations(item, counts);
        const taken: Repeat = { kind: "repeat", ...first, body: read(item.get("do")) };
        const skipped = read(item.get("else"));
        return otherwise && skipped.length > 0 ? [taken, { kind: "repeat", ...otherwise, body: skipped }] : [taken];
      }
      const call = item.text && readCall(item.text, callees, firstCalls, item.problems);
      isWhole &&= call !== undefined;
      return call ? [call] : [];
    });
  const program = read(statements);

  const inputs = new Set<string>();
  const written = traceStreams(program, new Set(), inputs);
  const [mayRead, mayWrite] = [effectOf(program).reads, new Set(callsOf(program).flatMap(({ outputs }) => outputs))];
  const results = new Set<string>();
  for (const item of resultList.items()) {
    const name = item.text?.value;
    if (name === undefined) continue;
    if (results.has(name)) item.error(`the result \`${name}\` is listed twice`);
    else if (isWhole && mayWrite.has(name) && !written.has(name) && !mayRead.has(name)) {
      const help = "write it in both branches, or before the calls that may be skipped";
      item.error(`for some run-time counts, no call gives the result \`${name}\``, help);
    } else if (isWhole && !written.has(name) && !inputs.has(name)) {
      item.error(`no call that runs gives the result \`${name}\``, suggest(name, written));
    }
    results.add(name);
  }
  return { program, counts: counts.settle(), inputs: [...inputs], results: [...results], firstCalls };
}

/** Those of `do`, and for an `if` those of its `else`. */
function readIterations(item: Field<string | Block>, counts: Counts): readonly Iterations[] {
  const [repeat, flag, otherwise] = [item.get("repeat"), item.get("if"), item.get("else")];
  if (!item.get("do").isPresent) item.reportMissing("do", "for example, `do: [y = f(x)]`");
  if (repeat.isPresent && flag.isPresent) flag.error("this item has both `repeat` and `if`", "nest one in the other");
  if (flag.isPresent) return counts.ofBranches(flag);
  if (!repeat.isPresent) item.reportMissing("repeat", "for example, `repeat: 1000`");
  else if (otherwise.isPresent) item.problems.error(otherwise.keySpan, "`else` belongs to an `if`, not a `repeat`");
  return [counts.ofRepeat(repeat)];
}

/** Adds to `inputs` what may be read before it is written, and to `written` what is sure to be written. */
function traceStreams(program: Program, written: Set<string>, inputs: Set<string>): Set<string> {
  for (const [at, statement] of program.entries()) {
    if (statement.kind === "repeat") {
      traceStreams(statement.body, leastTurns(statement) === 0 ? new Set(written) : written, inputs);
      if (statement.runTime) for (const name of effectOf(program.slice(0, at + 1)).writes) written.add(name);
      continue;
    }
    for (const name of statement.inputs) if (!written.has(name)) inputs.add(name);
    for (const name of statement.outputs) written.add(name);
  }
  return written;
}

/** `a, b = f(x, y)`, as its targets, its function and its arguments. */
function parseCall(text: Text, problems: Problems): [Token[], Token, Token[]] | undefined {
  const tokens = tokenise(text);
  let position = 0;
  const accept = (symbol: string) => tokens[position].text === symbol && ++position > 0;
  const takeName = () => (tokens[position].type === "name" ? tokens[position++] : undefined);
  const takeNames = () => {
    const names: Token[] = [];
    for (let name = takeName(); name; name = takeName()) {
      names.push(name);
      if (!accept(",")) return names;
    }
    return undefined;
  };
  const fail = (expected: string) => {
    const { type, text: found, start, end } = tokens[position];
    const message = `expected ${expected}, ${type === "end" ? "but the call ends" : `found \`${found}\``}`;
    return problems.error(text.locate(start, end), message, {
      help: "a call is `a, b = f(x, y)`, with plain names, one call to an item",
    });
  };

  const targets = takeNames();
  if (!targets) return fail("the name of a stream");
  if (!accept("=")) return fail("`=`");
  const callee = takeName();
  if (!callee) return fail("the name of a function");
  if (!accept("(")) return fail("`(`");
  const given = tokens[position].text === ")" ? [] : takeNames();
  if (!given) return fail("the name of a stream");
  if (!accept(")")) return fail("`,` or `)`");
  return tokens[position].type === "end" ? [targets, callee, given] : fail("the end of the call");
}

function readCall(
  text: Text,
  callees: ReadonlyMap<string, Callee>,
  firstCalls: Map<string, Call>,
  problems: Problems,
): Call | undefined {
  const parsed = parseCall(text, problems);
  if (!parsed) return;
  const [targets, callee, given] = parsed;
  const [name, span] = [callee.text, text.locate(targets[0].start, text.value.trimEnd().length)];
  const [inputs, outputs] = [given, targets].map((tokens) => tokens.map((token) => token.text));
  const call: Call = { kind: "call", function: name, inputs, outputs, span };
  const repeated = targets.find((target, index) => outputs.indexOf(target.text) < index);
  if (repeated)
    problems.error(text.locate(repeated.start, repeated.end), `this call writes \`${repeated.text}\` twice`);

  const ports = callees.get(name);
  if (!ports) {
    const help = suggest(name, callees.keys()) ?? "define it under `functions`";
    problems.error(text.locate(callee.start, callee.end), `unknown function \`${name}\``, { help });
    return call;
  }
  const first = firstCalls.get(name) ?? call;
  firstCalls.set(name, first);
  for (const [side, noun] of [
    ["inputs", "input"],
    ["outputs", "output"],
  ] as const) {
    const wanted = ports[side] ?? first[side];
    if (wanted.length === call[side].length) continue;
    problems.error(span, `\`${name}\` has ${counted(wanted.length, noun)}, but this call has ${call[side].length}`, {
      help: ports[side]
        ? `give one stream for each of ${listWords(wanted, "and")}`
        : `match its first call, on line ${first.span?.line}`,
    });
  }
  return call;
}
