import { type Engine, engineLatency } from "./engine.js";
import { lookAhead } from "./taps.js";
import { isRamLine, LEAST_LINE_ITEMS } from "./windows.js";
import { finishTimes, type Route, type Unit, type Wiring } from "./wiring.js";

/** A wait that grows with a long window, and so lies in a line buffer. */
interface LongWait {
  /** Calls that are joined by streams have the same lanes. */
  beats(lanes: number): number;
  readonly inRam: boolean;
}

/** `bits` is the width of one item on the route. Nothing is known of a block, which has no engine. */
export function longWait(
  { wait }: Route,
  bits: number,
  wiring: Wiring,
  engineOf: (name: string) => Engine | undefined,
): LongWait | undefined {
  if (!wait) return;
  const step = wiring.steps[wait.step];
  const engines = step.calls.flatMap(({ unit }) => engineOf(unit.function) ?? []);
  const slow = engines.find(({ datapath }) => lookAhead(datapath) >= LEAST_LINE_ITEMS);
  if (!slow) return;
  const beats = (lanes: number) => {
    const latencyOf = (unit: Unit) => {
      const engine = engineOf(unit.function);
      return engine ? engineLatency(engine, lanes) : 0;
    };
    const times = finishTimes(step, latencyOf);
    const start = times[wait.call] - latencyOf(step.calls[wait.call].unit);
    return start - (wait.producer === undefined ? 0 : times[wait.producer]);
  };
  return { beats, inRam: isRamLine(slow.datapath, beats(1) * bits) };
}
