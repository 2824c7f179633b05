import type { z } from "zod";
import type { Constants } from "../kernel/constants.js";
import type { Field } from "../spec/field.js";
import { mapping, scalar } from "../spec/shape.js";
import { SECONDS } from "../spec/units.js";
import { type Costs, DELAY_NAMES, LUT_FEATURES } from "./costs.js";

/** In a file, a delay carries its unit in its value. */
export const delayKey = (name: string): string => name.replace(/Ns$/, "");

const anyOf = (keys: readonly string[], value: string, example: string) =>
  mapping(Object.fromEntries(keys.map((key) => [key, scalar(`${key}: ${value}`).optional()])), example);

/** The `costs` of a device file. */
export const costsSchema = mapping(
  {
    lut: anyOf(LUT_FEATURES, "1.1", "lut: { adderBit: 1.1 }"),
    delay: anyOf(DELAY_NAMES.map(delayKey), "0.6 ns", "delay: { lut: 0.6 ns }"),
    delayScale: scalar("delayScale: 1.2"),
  },
  "costs: { delayScale: 1.2 }",
).partial();

const LARGEST_FIGURE = 1000;

export function readCosts(
  field: Field<z.output<typeof costsSchema> | undefined>,
  numbers: Constants,
): Costs | undefined {
  const within = (at: Field<unknown>, value: number | undefined, unit = "") =>
    value === undefined || (value >= 0 && value <= LARGEST_FIGURE)
      ? value
      : at.error(`${at.title} must lie from 0 to ${LARGEST_FIGURE}${unit}`);
  const plain = (at: Field<unknown>) => within(at, numbers.number(at.text)?.toNumber());
  const nanoseconds = (at: Field<unknown>) => {
    const seconds = numbers.quantity(at, SECONDS, "zero");
    return within(at, seconds && Number((seconds * 1e9).toPrecision(12)), " ns");
  };
  const given = (names: readonly string[], read: (name: string) => number | undefined) =>
    names.map((name) => [name, read(name)] as const).filter(([, value]) => value !== undefined);

  const lut = given(LUT_FEATURES, (name) => plain(field.get("lut").child(name)));
  const delay = given(DELAY_NAMES, (name) => nanoseconds(field.get("delay").child(delayKey(name))));
  const delayScale = plain(field.get("delayScale"));
  if (delayScale === 0) field.get("delayScale").error("`delayScale` must be above zero");
  if (lut.length + delay.length === 0 && delayScale === undefined) return undefined;
  return { lut: Object.fromEntries(lut), delay: Object.fromEntries(delay), delayScale };
}

/** A file's costs over those of the device that it extends. Its scale is relative to that device. */
export function overlayCosts(base: Costs | undefined, own: Costs | undefined): Costs | undefined {
  if (!base || !own) return own ?? base;
  const scale = own.delayScale ?? 1;
  const scaled = Object.entries(base.delay ?? {}).map(([name, ns]) => [name, ns * scale]);
  return {
    lut: { ...base.lut, ...own.lut },
    delay: { ...Object.fromEntries(scaled), ...own.delay },
    delayScale: (base.delayScale ?? 1) * scale,
  };
}
