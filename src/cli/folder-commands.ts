import { existsSync } from "node:fs";
import { join } from "node:path";
import { Constants } from "../kernel/constants.js";
import { parseSchedule, scheduleAt } from "../partition/schedule.js";
import { scheduleLines } from "../partition/text.js";
import { invalid } from "../spec/diagnostic.js";
import { Field } from "../spec/field.js";
import { Problems } from "../spec/problems.js";
import { Source, scalarText } from "../spec/source.js";
import { readText } from "../tools/disk.js";
import { readDesignFile } from "../tools/verify.js";
import { type OutputOptions, printResult } from "./terminal.js";

export async function schedule(folder: string, options: OutputOptions & { readonly size?: string }): Promise<void> {
  const asked = options.size === undefined ? undefined : readSize(options.size);
  const file = join(folder, "schedule.json");
  if (!existsSync(file)) {
    await readDesignFile(folder);
    throw invalid(`${folder} has no schedule.json`, { help: "only a spec of kind `pipeline` has a schedule" });
  }
  const stored = parseSchedule(readText(file), file);
  const size = asked ?? stored.size.value;
  if (size > stored.size.value && existsSync(join(folder, "design.json"))) await requireLength(folder, size);
  printResult(options, scheduleAt(stored, size), scheduleLines(stored, size));
}

async function requireLength(folder: string, size: number): Promise<void> {
  for (const [name, { length = size }] of Object.entries((await readDesignFile(folder)).functions ?? {})) {
    if (size <= length) continue;
    throw invalid(`\`${name}\` has feedback, and is proved only for streams of at most ${length} items`, {
      help: `raise the top of \`size\` to ${size}, and build again`,
    });
  }
}

/** Like a number in a spec, it may be an expression such as `512^3`. */
function readSize(value: string): number {
  const [flag, problems] = ["--size", new Problems()];
  const source = new Source("command line", `${flag} ${value}`);
  const [start, end] = [flag.length + 1, source.text.length];
  const span = source.span(start, end);
  const field = new Field(
    { type: "scalar", span, text: scalarText(source, value, "plain", start, end) },
    flag,
    span,
    problems,
  );
  return problems.settle(new Constants(problems).integer(field, 1));
}
