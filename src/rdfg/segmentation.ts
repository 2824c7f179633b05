import { assignLevels, type Level } from "./levels.js";
import { liveBefore } from "./liveness.js";
import { type Call, mostTurns, type Program, type Repeat, simplifyRepeats, type Window } from "./program.js";
import { type Routing, route } from "./routing.js";
import type { Segment, SegmentedProgram, SegmentNode } from "./segment.js";

interface SegmentationRules {
  readonly windowOf: (name: string) => Window;
  /** Whether the device can run these calls in one pass. A segment that it cannot is split. */
  readonly fits: (routing: Routing) => boolean;
}

/** Cuts calls into pieces that fit, longest first; into single calls where no cut fits. */
function splitToFit(calls: readonly Call[], liveAfter: ReadonlySet<string>, rules: SegmentationRules): Call[][] {
  const live = [...calls.map((_, at) => liveBefore(calls.slice(at), liveAfter)), liveAfter];
  // A shorter piece can need more bandwidth than a longer one, so a first choice may lead nowhere.
  const deadEnds = new Set<number>();
  const splitFrom = (start: number): Call[][] | undefined => {
    if (start === calls.length) return [];
    for (let end = calls.length; end > start; end--) {
      const piece = calls.slice(start, end);
      const rest = !deadEnds.has(end) && rules.fits(route(piece, live[end])) && splitFrom(end);
      if (rest) return [piece, ...rest];
    }
    deadEnds.add(start);
    return undefined;
  };
  return splitFrom(0) ?? calls.map((call) => [call]);
}

/** Calls do not move across the edge of a repeat, so each straight run is levelled alone. */
function levelRuns(program: Program, rules: SegmentationRules): (Level | Repeat)[] {
  const items: (Level | Repeat)[] = [];
  let run: Call[] = [];
  for (const statement of program) {
    if (statement.kind === "call") {
      run.push(statement);
    } else {
      items.push(...assignLevels(run, rules.windowOf), statement);
      run = [];
    }
  }
  return [...items, ...assignLevels(run, rules.windowOf)];
}

/** What is live after each of `parts`, which run in order. */
function liveAfterEach(parts: readonly Program[], liveAtEnd: ReadonlySet<string>): ReadonlySet<string>[] {
  const live = parts.map(() => liveAtEnd);
  for (let at = parts.length - 1; at > 0; at--) {
    // Repeats that may be skipped can write an array for certain between them, so they are taken together.
    const varies = parts[at].some((statement) => statement.kind === "repeat" && statement.runTime);
    live[at - 1] = varies ? liveBefore(parts.slice(at).flat(), liveAtEnd) : liveBefore(parts[at], live[at]);
  }
  return live;
}

/** Turns a program into a tree of segments that computes the same results. No repeat is unrolled. */
export function segmentProgram(
  program: Program,
  results: readonly string[],
  rules: SegmentationRules,
): SegmentedProgram {
  const segments: Segment[] = [];

  const segmentLevel = ({ alap, atap, calls }: Level, liveAtEnd: ReadonlySet<string>): Segment[] => {
    const pieces = splitToFit(calls, liveAtEnd, rules);
    return liveAfterEach(pieces, liveAtEnd).map((liveAfter, at) => {
      const live = [...liveBefore(pieces[at], liveAfter)].sort();
      const routing = route(pieces[at], liveAfter);
      const segment: Segment = { kind: "segment", id: segments.length, alap, atap, ...routing, liveBefore: live };
      segments.push(segment);
      return segment;
    });
  };

  const segmentBody = (body: Program, liveAtEnd: ReadonlySet<string>): SegmentNode[] => {
    const items = levelRuns(body, rules);
    const parts = items.map((item) => ("calls" in item ? item.calls : [item]));
    return liveAfterEach(parts, liveAtEnd).flatMap((liveAfter, at): SegmentNode[] => {
      const item = items[at];
      if ("calls" in item) return segmentLevel(item, liveAfter);
      const carried = mostTurns(item) > 1 ? liveBefore(item.body, []) : [];
      return [{ ...item, body: segmentBody(item.body, new Set([...liveAfter, ...carried])) }];
    });
  };

  const body = segmentBody(simplifyRepeats(program), new Set(results));
  return { body, segments, inputs: [...liveBefore(program, results)], results };
}
