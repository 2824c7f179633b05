import type { z } from "zod";
import type { Device, Target } from "../estimators/device.js";
import { resourcesSchema } from "../estimators/device-file.js";
import { exceeded, mapResources, type Resources } from "../estimators/resources.js";
import { Constants } from "../kernel/constants.js";
import { Rational } from "../numbers/rational.js";
import type { Field } from "../spec/field.js";
import { dictionary, mapping, scalar } from "../spec/shape.js";
import { HERTZ, textBefore } from "../spec/units.js";
import type { Context } from "./app.js";
import { loadDevice } from "./devices.js";

/** The keys that every kind takes. */
export const commonSchema = mapping({
  name: scalar("name: my_filter").optional(),
  kind: scalar("kind: kernel"),
  device: scalar("device: xc7a200t"),
  clock: scalar("clock: 200 MHz"),
  budget: resourcesSchema("budget: { lut: 20000, dsp: 50% }").optional(),
  constants: dictionary(scalar("gain: 0.5"), "constants: { gain: 0.5 }").optional(),
});

export interface Common {
  readonly name: string;
  readonly constants: Constants;
  /** Absent after an error. */
  readonly device?: Device;
  readonly target?: Target;
}

export function readCommon(root: Field<z.output<typeof commonSchema>>, context: Context): Common {
  const constants = new Constants(root.problems, root.get("constants").entries());
  const name = root.get("name").text?.value.trim() ?? root.span.file.replace(/^.*[/\\]|(?<=[^/\\])\.\w+$/g, "");
  if (name === "") root.get("name").error("`name` must not be empty");
  const device = findDevice(root.get("device"), context);
  const [clock, budgetField] = [root.get("clock"), root.get("budget")];
  const clockHertz = constants.quantity(clock, HERTZ);
  const stated = readResources(budgetField, device, constants);
  if (!device) return { name, constants };
  const budget = mapResources((kind) => stated[kind] ?? device.resources[kind]);
  for (const kind of exceeded(budget, device.resources)) {
    const message = `the budget has ${budget[kind]} \`${kind}\`, but ${device.name} has ${device.resources[kind]}`;
    budgetField.get(kind).error(message, "lower the budget, or choose a larger device");
  }
  if (clockHertz === undefined) return { name, constants, device };
  const budgetSpan = budgetField.isPresent ? budgetField.span : undefined;
  return { name, constants, device, target: { device, clockHertz, budget, clockSpan: clock.span, budgetSpan } };
}

/** Counts, or percentages of the device rounded down. */
export function readResources(
  field: Field<z.output<ReturnType<typeof resourcesSchema>> | undefined>,
  device: Device | undefined,
  constants: Constants,
): Partial<Resources> {
  const read = (kind: keyof Resources) => {
    const count = field.get(kind);
    if (!count.text?.value.trimEnd().endsWith("%")) return constants.integer(count, 0);
    const share = constants
      .number(textBefore(count.text, count.text.value.lastIndexOf("%")))
      ?.divide(Rational.of(100n));
    if (!share) return undefined;
    if (share.sign < 0 || share.compare(Rational.ONE) > 0) return count.error("a percentage must lie from 0% to 100%");
    return device && Number(share.multiply(Rational.fromNumber(device.resources[kind])).floor());
  };
  return { lut: read("lut"), ff: read("ff"), dsp: read("dsp"), bram: read("bram") };
}

function findDevice(field: Field, context: Context): Device | undefined {
  const name = field.text?.value;
  return name === undefined ? undefined : field.attempt(() => loadDevice(name, context));
}

/** A whole number below 2^64, and 1 where it is left out. */
export function readSeed(field: Field, constants: Constants): bigint {
  const seed = constants.number(field.text);
  if (!seed) return 1n;
  if (seed.isInteger && seed.sign >= 0 && seed.numerator < 2n ** 64n) return seed.numerator;
  return field.error("`seed` must be a whole number from 0 to 2^64 - 1") ?? 1n;
}
