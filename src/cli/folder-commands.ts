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

type ScheduleOptions = OutputOptions & { readonly size?: string; readonly count?: readonly string[] };

export async function schedule(folder: string, options: ScheduleOptions): Promise<void> {
  const asked = options.size === undefined ? undefined : readWhole("--size", options.size, 1);
  const counts = readCounts(options.count ?? []);
  const file = join(folder, "schedule.json");
  if (!existsSync(file)) {
    await readDesignFile(folder);
    throw invalid(`${folder} has no schedule.json`, { help: "only a pipeline or a particle filter has a schedule" });
  }
  const stored = parseSchedule(readText(file), file);
  const size = asked ?? stored.size.value;
  if (size > stored.size.value && existsSync(join(folder, "design.json"))) await requireLength(folder, size);
  printResult(options, scheduleAt(stored, size, counts), scheduleLines(stored, size, counts));
}

async function requireLength(folder: string, size: number): Promise<void> {
  for (const [name, { length = size }] of Object.entries((await readDesignFile(folder)).functions ?? {})) {
    if (size <= length) continue;
    throw invalid(`\`${name}\` has feedback, and is proved only for streams of at most ${length} items`, {
      help: `raise the top of \`size\` to ${size}, and build again`,
    });
  }
}

function readCounts(settings: readonly string[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const setting of settings) {
    const [, name, value] = /^([^=]+)=(.+)$/s.exec(setting) ?? [];
    if (!name)
      throw invalid(`--count takes NAME=VALUE, not \`${setting}\``, { help: "for example, `--count steps=400`" });
    if (counts.has(name)) throw invalid(`--count gives \`${name}\` twice`, { help: "keep one of them" });
    counts.set(name, readWhole(`--count ${name}`, value, 0));
  }
  return counts;
}

/** Like a number in a spec, it may be an expression such as `512^3`. */
function readWhole(flag: string, value: string, least: number): number {
  const problems = new Problems();
  const source = new Source("command line", `${flag} ${value}`);
  const [start, end] = [flag.length + 1, source.text.length];
  const span = source.span(start, end);
  const field = new Field(
    { type: "scalar", span, text: scalarText(source, value, "plain", start, end) },
    flag,
    span,
    problems,
  );
  return problems.settle(new Constants(problems).integer(field, least));
}
