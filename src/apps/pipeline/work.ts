import type { Program } from "../../rdfg/program.js";
import { invalid } from "../../spec/diagnostic.js";
import { counted, whole } from "../../spec/suggest.js";

/** Either takes the model some minutes at the least. */
export const MOST_RUN_CALLS = 1e8;
export const MOST_RUN_ITEMS = 1e11;

/** A turn that calls nothing counts as one call. */
const callsIn = (program: Program): number =>
  program.reduce((sum, each) => sum + (each.kind === "repeat" ? each.count * Math.max(1, callsIn(each.body)) : 1), 0);

/** A plan only counts its repeats, but a run has to make them. */
export function checkRunWork(program: Program, rows: number): void {
  const calls = callsIn(program);
  const help = "lower a repeat for the run, as in `--set program.0.repeat=100`; `build` and `schedule` take any count";
  if (calls > MOST_RUN_CALLS)
    throw invalid(`the program makes ${whole(calls)} calls, and \`run\` makes at most ${whole(MOST_RUN_CALLS)}`, {
      help,
    });
  if (calls * rows <= MOST_RUN_ITEMS) return;
  const work = `${counted(calls, "call")} of ${counted(rows, "row")}`;
  throw invalid(`${work} are too many: \`run\` computes at most ${whole(MOST_RUN_ITEMS)} items`, { help });
}
