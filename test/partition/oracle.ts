import { unroll } from "../rdfg/programs.js";

export const KINDS = ["lut", "ff", "dsp", "bram"];
export const resources = (given = {}) => ({ lut: 0, ff: 0, dsp: 0, bram: 0, ...given });
export const block = (lut, window = [-1, 1]) => ({ window, perLane: resources({ lut }), fixed: resources() });

export function problemOf(program, functions, { platform, budget = { lut: 240_000 }, ...rest } = {}) {
  return {
    program,
    results: ["v"],
    functions: new Map(Object.entries(functions)),
    budget: resources(budget),
    clockHertz: 1e8,
    platform: { reconfigurationSeconds: 0.79, infrastructure: resources(), ...platform },
    size: { range: [100, 1e9], value: 512 ** 3 },
    lanes: "uniform",
    equalStreamLanes: false,
    ...rest,
  };
}

const namesOf = ({ calls }) => calls.map((call) => call.function);
const copies = (segment, name) => namesOf(segment).filter((each) => each === name).length;
const bytes = (problem, arrays) => arrays.reduce((sum, array) => sum + (problem.itemBits?.get(array) ?? 32) / 8, 0);

export function areaOf(problem, segments, lanes) {
  const used = (kind) =>
    Object.entries(lanes).reduce((sum, [name, count]) => {
      const { fixed, perLane } = problem.functions.get(name);
      return sum + Math.max(...segments.map((each) => copies(each, name))) * (fixed[kind] + count * perLane[kind]);
    }, problem.platform.infrastructure[kind]);
  return Object.fromEntries(KINDS.map((kind) => [kind, used(kind)]));
}

function withinLimits(problem, segments, lanes) {
  const area = areaOf(problem, segments, lanes);
  const fed = (segment) =>
    namesOf(segment).every((name) => {
      const traffic = lanes[name] * bytes(problem, [...segment.reads, ...segment.writes]) * problem.clockHertz;
      const most = Math.min(problem.size.range[1], problem.functions.get(name).maxLanes ?? Infinity);
      return traffic <= (problem.platform.memoryBytesPerSecond ?? Infinity) && lanes[name] <= most;
    });
  return KINDS.every((kind) => area[kind] <= problem.budget[kind]) && segments.every(fed);
}

export function allowed(problem, segments, lanes) {
  const matched = ({ calls }) =>
    calls.every((call) =>
      call.inputs.every((from) => from.kind === "memory" || lanes[calls[from.call].function] === lanes[call.function]),
    );
  if (problem.lanes === "uniform" && new Set(Object.values(lanes)).size > 1) return false;
  return withinLimits(problem, segments, lanes) && (!problem.equalStreamLanes || segments.every(matched));
}

const passSeconds = (problem, segment, lanes) =>
  1 / (problem.clockHertz * Math.min(...namesOf(segment).map((name) => lanes[name])));

/** Tries every lane count for every function. */
function bestLanes(problem, segments, passes) {
  const names = [...new Set(segments.flatMap(namesOf))];
  const runs = segments.map((segment) => passes.filter((pass) => pass === segment).length);
  let best = { seconds: Infinity };
  const choose = (lanes, at) => {
    if (at === names.length) {
      const seconds = segments.reduce((sum, each, k) => sum + runs[k] * passSeconds(problem, each, lanes), 0);
      if (seconds < best.seconds && allowed(problem, segments, lanes)) best = { seconds, lanes };
      return;
    }
    for (let count = 1; withinLimits(problem, segments, { ...lanes, [names[at]]: count }); count++) {
      choose({ ...lanes, [names[at]]: count }, at + 1);
    }
  };
  choose(Object.fromEntries(names.map((name) => [name, 1])), 0);
  return best.lanes && { segments, lanes: best.lanes };
}

/** Algorithm 4 of Niu et al.: every partition that fits, as a list of configurations. */
export function enumeratePartitions(problem, program) {
  const compressed = [];
  for (const segment of program.segments) {
    const last = compressed.at(-1);
    if (last && `${namesOf(last[0]).sort()}` === `${namesOf(segment).sort()}`) last.push(segment);
    else compressed.push([segment]);
  }
  const passes = unroll(program.body);
  const table = compressed.map((_, i) =>
    compressed.map((_, j) => j >= i && bestLanes(problem, compressed.slice(i, j + 1).flat(), passes)),
  );
  const from = (i) =>
    i === compressed.length ? [[]] : table[i].flatMap((c, j) => (c ? from(j + 1).map((rest) => [c, ...rest]) : []));
  return from(0);
}

/** The cost line of a sequence of loads and passes. */
function tally(problem) {
  const cost = { fixedSeconds: 0, secondsPerItem: 0, loads: 0 };
  const load = (context) => {
    cost.loads++;
    cost.fixedSeconds += problem.platform.reconfigurationSeconds;
    cost.secondsPerItem += (2 * bytes(problem, context)) / (problem.platform.linkBytesPerSecond ?? Infinity);
  };
  const pass = (segment, lanes) => {
    cost.secondsPerItem += passSeconds(problem, segment, lanes);
  };
  return { cost, load, pass };
}

/** Walks the unrolled program. With `stay`, as Algorithm 5: a configuration is kept while it can run the segment. */
export function walk(problem, program, partition, stay = false) {
  const { cost, load, pass } = tally(problem);
  const holds = ({ segments, lanes }, segment) =>
    namesOf(segment).every((name) => segments.some((each) => copies(each, name) >= copies(segment, name))) &&
    allowed(problem, [...segments, segment], lanes);
  let current = null;
  for (const segment of unroll(program.body)) {
    if (!(current?.segments.includes(segment) || (stay && current && holds(current, segment)))) {
      load(current ? segment.liveBefore : []);
      current = partition.find(({ segments }) => segments.includes(segment));
    }
    pass(segment, current.lanes);
  }
  return cost;
}

/** Carries out a timeline, and returns its cost and the segments that it ran. */
export function replay({ problem, program, configurations }, timeline) {
  const { cost, load, pass } = tally(problem);
  const ran = [];
  let current = null;
  for (const step of unroll(timeline)) {
    if (step.kind === "load") {
      load(step.context);
      current = configurations.find(({ name }) => name === step.configuration);
    } else {
      if (!current.segments.includes(step.segment)) throw new Error(`${current.name} lacks segment ${step.segment}`);
      pass(program.segments[step.segment], Object.fromEntries(current.functions.map((f) => [f.name, f.lanes])));
      ran.push(step.segment);
    }
  }
  return { cost, ran };
}
