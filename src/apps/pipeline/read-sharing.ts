import type { z } from "zod";
import type { Device } from "../../estimators/device.js";
import type { Constants } from "../../kernel/constants.js";
import type { Devices, Platform } from "../../partition/problem.js";
import type { Field } from "../../spec/field.js";
import { mapping, scalar } from "../../spec/shape.js";
import { BYTES_PER_SECOND, SECONDS } from "../../spec/units.js";

const MOST_REGIONS = 64;
const MOST_DEVICES = 64;

export const regionsSchema = scalar("regions: 2").optional();

export const devicesSchema = mapping(
  { count: scalar("count: 4"), link: scalar("link: 2 GB/s"), latency: scalar("latency: 5 us") },
  "devices: { count: 4, link: 2 GB/s, latency: 5 us }",
).optional();

export function readRegions(field: Field, device: Device | undefined, constants: Constants): Platform["regions"] {
  if (!field.isPresent) return;
  const regions = field.text?.value === "auto" ? "auto" : constants.integer(field, 1, MOST_REGIONS);
  if (!device || device.partialReconfiguration) return regions;
  const cause = device.partialReconfiguration === false ? "has no" : "is not known to have";
  return field.error(
    `the device ${device.name} ${cause} partial reconfiguration`,
    "remove `regions`, or use a device whose file says `configuration: { partial: true }`",
  );
}

export function readDevices(field: Field<z.output<typeof devicesSchema>>, constants: Constants): Devices | undefined {
  const count = constants.integer(field.get("count"), 1, MOST_DEVICES);
  const linkBytesPerSecond = constants.quantity(field.get("link"), BYTES_PER_SECOND);
  const latencySeconds = constants.quantity(field.get("latency"), SECONDS, "zero");
  return count && linkBytesPerSecond && latencySeconds !== undefined
    ? { count, linkBytesPerSecond, latencySeconds }
    : undefined;
}
