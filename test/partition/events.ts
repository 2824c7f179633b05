import { unroll } from "../rdfg/programs.js";

const itemBytes = (problem, array) => (problem.itemBits?.get(array) ?? 32) / 8;

/** Sends, one by one, each item beyond a cut that a window on either side of it reaches. */
function exchangeSeconds(problem, segment, devices) {
  const sent = new Map();
  for (let cut = 1; cut < devices; cut++) {
    for (const call of segment.calls) {
      const [min, max] = problem.functions.get(call.function).window;
      for (let offset = Math.min(min, 0); offset <= Math.max(max, 0); offset++) {
        for (const { array } of offset ? call.inputs : []) sent.set(`${cut} ${offset} ${array}`, array);
      }
    }
  }
  if (sent.size === 0) return 0;
  const { latencySeconds, linkBytesPerSecond } = problem.platform.devices;
  return [...sent.values()].reduce(
    (sum, array) => sum + itemBytes(problem, array) / linkBytesPerSecond,
    latencySeconds,
  );
}

/**
 * Plays `visits` ({ lanes, context, segments }) on a clock that jumps from event to event, with one configuration port
 * and one datapath at work. With several regions, a load may start once the visit before it has started.
 */
export function simulate(problem, { regions, devices = 1 }, visits, size) {
  const { reconfigurationSeconds, linkBytesPerSecond = Infinity } = problem.platform;
  const loadSeconds = (at) => {
    if (at === 0) return reconfigurationSeconds;
    if (regions) return reconfigurationSeconds / regions;
    const bytes = visits[at].context.reduce((sum, array) => sum + size * itemBytes(problem, array), 0);
    return reconfigurationSeconds + (2 * bytes) / linkBytesPerSecond;
  };
  const runSeconds = (at) =>
    visits[at].segments.reduce((sum, segment) => {
      const lanes = Math.min(...segment.calls.map((call) => visits[at].lanes[call.function]));
      return sum + exchangeSeconds(problem, segment, devices) + size / devices / lanes / problem.clockHertz;
    }, 0);
  const [port, datapath] = [0, 1].map(() => ({ started: 0, finished: 0, until: Infinity }));
  const isIdle = (unit) => unit.started === unit.finished;
  let now = 0;
  while (datapath.finished < visits.length) {
    if (isIdle(datapath) && port.finished > datapath.started) datapath.until = now + runSeconds(datapath.started++);
    const mayLoad = port.started <= (regions > 1 ? datapath.started : datapath.finished);
    if (isIdle(port) && mayLoad && port.started < visits.length) port.until = now + loadSeconds(port.started++);
    const next = port.until <= datapath.until ? port : datapath;
    [now, next.until] = [next.until, Infinity];
    next.finished++;
  }
  return now;
}

/** The visits of what `scheduleAt` gives. */
export function visitsOfSchedule(program, { configurations, timeline }) {
  const visits = [];
  for (const step of unroll(timeline)) {
    if (step.kind === "run") visits.at(-1).segments.push(program.segments[step.segment]);
    else {
      const { lanes } = configurations.find(({ name }) => name === step.configuration);
      visits.push({ lanes, context: step.context, segments: [] });
    }
  }
  return visits;
}

/** The visits of a partition from `enumeratePartitions`. */
export function visitsOfPartition(body, partition) {
  const visits = [];
  for (const segment of unroll(body)) {
    const holder = partition.find(({ segments }) => segments.includes(segment));
    if (visits.at(-1)?.holder !== holder) {
      visits.push({ holder, lanes: holder.lanes, context: segment.liveBefore, segments: [] });
    }
    visits.at(-1).segments.push(segment);
  }
  return visits;
}
