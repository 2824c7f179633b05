import type { Datapath } from "../precision/datapath.js";

/** How far ahead any tap looks. Every window of a datapath waits for that many items, so they stay in step. */
export function lookAhead({ taps }: Datapath): number {
  return Math.max(0, ...taps.map(({ offset }) => offset));
}

/** The offsets at which an input is read; without a name, those of the `present` flag and of positions. */
export function offsetsOf({ taps }: Datapath, input?: string): number[] {
  return taps.filter((tap) => tap.input === input).map(({ offset }) => offset);
}

/** The items around one result that can affect it, itself included. */
export function windowLength(datapath: Datapath): number {
  return lookAhead(datapath) + 1 - Math.min(0, ...datapath.taps.map(({ offset }) => offset));
}
