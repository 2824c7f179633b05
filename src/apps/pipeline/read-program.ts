import { z } from "zod";
import type { Constants } from "../../kernel/constants.js";
import type { Call, Program } from "../../rdfg/program.js";
import type { Field } from "../../spec/field.js";
import type { Problems } from "../../spec/problems.js";
import { list, mapping, scalar } from "../../spec/shape.js";
import type { Text } from "../../spec/source.js";
import { counted, listWords, suggest } from "../../spec/suggest.js";
import { type Token, tokenise } from "../../spec/tokens.js";

type WrittenProgram = (string | { repeat: string; do: WrittenProgram })[];

export const programSchema: z.ZodType<WrittenProgram> = list(
  z.union([z.string(), mapping({ repeat: scalar("repeat: 1000"), do: z.lazy(() => programSchema) }, "- y = f(x)")]),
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
  constants: Constants,
) {
  const firstCalls = new Map<string, Call>();
  let isWhole = statements.items().length > 0;
  const read = (body: Field<WrittenProgram>): Program =>
    body.items().flatMap((item): Program => {
      if (item.isMapping) {
        isWhole &&= item.get("do").items().length > 0;
        return [{ kind: "repeat", count: constants.integer(item.get("repeat"), 0) ?? 1, body: read(item.get("do")) }];
      }
      const call = item.text && readCall(item.text, callees, firstCalls, item.problems);
      isWhole &&= call !== undefined;
      return call ? [call] : [];
    });
  const program = read(statements);

  const inputs = new Set<string>();
  const written = traceStreams(program, new Set(), inputs);
  const results = new Set<string>();
  for (const item of resultList.items()) {
    const name = item.text?.value;
    if (name === undefined) continue;
    if (results.has(name)) item.error(`the result \`${name}\` is listed twice`);
    else if (isWhole && !written.has(name) && !inputs.has(name)) {
      item.error(`no call that runs gives the result \`${name}\``, suggest(name, written));
    }
    results.add(name);
  }
  return { program, inputs: [...inputs], results: [...results], firstCalls };
}

/** Adds to `inputs` what is read before it is written, and to `written` what a call that runs writes. */
function traceStreams(program: Program, written: Set<string>, inputs: Set<string>): Set<string> {
  for (const statement of program) {
    if (statement.kind === "repeat") {
      traceStreams(statement.body, statement.count === 0 ? new Set(written) : written, inputs);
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
