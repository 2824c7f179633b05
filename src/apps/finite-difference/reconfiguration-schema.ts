import { z } from "zod";
import type { Device } from "../../estimators/device.js";
import { resourcesSchema } from "../../estimators/device-file.js";
import { mapResources, RESOURCE_KINDS, type Resources } from "../../estimators/resources.js";
import type { Constants } from "../../kernel/constants.js";
import type { ProblemParameter } from "../../kernel/formulas.js";
import { Rational } from "../../numbers/rational.js";
import type { BitstreamMaking } from "../../partition/specialised/designs.js";
import type { Field } from "../../spec/field.js";
import { list, mapping, scalar } from "../../spec/shape.js";
import { BYTES_PER_SECOND, HERTZ, SECONDS, type Units } from "../../spec/units.js";
import type { Context, Table } from "../app.js";
import { readResources } from "../common.js";
import { readRegions } from "../pipeline/read-sharing.js";
import { readPortfolio } from "./portfolio.js";

const AUTO_REGIONS = Array.from({ length: 16 }, (_, at) => at + 1);
const LONG_SECONDS: Units = new Map([...SECONDS, ["min", Rational.of(60n)], ["h", Rational.of(3600n)]]);

const forBothCores = <Value extends z.ZodType>(value: Value, example: string) =>
  mapping({ general: value.optional(), specialised: value.optional() }, example).optional();

export const reconfigurationSchema = mapping(
  {
    regions: z.union([z.string(), list(scalar("regions: [4, 8]"), "regions: [4, 8]")]).optional(),
    time: scalar("time: 100 ms").optional(),
    rate: scalar("rate: 400 MB/s").optional(),
    bitstreamTime: scalar("bitstreamTime: 20 min").optional(),
    machines: scalar("machines: 8").optional(),
    infrastructure: resourcesSchema("infrastructure: { lut: 4000 }").optional(),
    cost: forBothCores(resourcesSchema("general: { lut: 5000 }"), "cost: { general: { lut: 5000 } }"),
    clock: forBothCores(scalar("specialised: 250 MHz"), "clock: { specialised: 250 MHz }"),
    nodes: scalar("nodes: 3000 * 60000").optional(),
    portfolio: scalar("portfolio: options.csv").optional(),
  },
  "reconfiguration: { regions: auto }",
).optional();

type ReconfigurationField = Field<z.output<typeof reconfigurationSchema>>;

/** What the spec gives in place of the compiled core's figures. */
export interface StatedLane {
  readonly lane?: Resources;
  readonly clockHertz?: number;
}

export interface ReconfigurationSettings {
  /** Empty where the device has no partial reconfiguration. */
  readonly regionCounts: readonly number[];
  readonly fullLoadSeconds: number;
  readonly making?: BitstreamMaking;
  readonly infrastructure: Resources;
  readonly general: StatedLane;
  readonly specialised: StatedLane;
  readonly nodesPerOption?: number;
  /** A column for every parameter, and at least one row. */
  readonly portfolio?: Table;
}

/** An absent field gives the defaults. Errors go to the field's problems; without a device there is no result. */
export function readReconfiguration(
  field: ReconfigurationField,
  constants: Constants,
  device: Device | undefined,
  parameters: readonly ProblemParameter[],
  context: Context,
): ReconfigurationSettings | undefined {
  const seconds = constants.quantity(field.get("time"), SECONDS, "zero");
  const bytesPerSecond = constants.quantity(field.get("rate"), BYTES_PER_SECOND);
  if (seconds !== undefined && bytesPerSecond !== undefined) {
    field.get("rate").error("`reconfiguration` has both a `time` and a `rate`", "keep one of them");
  }
  const infrastructure = readResources(field.get("infrastructure"), device, constants);
  const settings = {
    regionCounts: readRegionCounts(field, device, constants),
    making: readMaking(field, constants),
    infrastructure: mapResources((kind) => infrastructure[kind] ?? 0),
    general: readStatedLane(field, "general", device, constants),
    specialised: readStatedLane(field, "specialised", device, constants),
    nodesPerOption: constants.integer(field.get("nodes"), 1),
    portfolio: readPortfolio(field.get("portfolio"), parameters, context),
  };
  if (!device) return undefined;
  const fullLoadSeconds = seconds ?? device.bitstreamBytes / (bytesPerSecond ?? device.configurationBytesPerSecond);
  return { ...settings, fullLoadSeconds };
}

function readRegionCounts(field: ReconfigurationField, device: Device | undefined, constants: Constants): number[] {
  const regions = field.get("regions");
  if (!regions.isPresent) return device?.partialReconfiguration ? AUTO_REGIONS : [];
  return (regions.text ? [field.child<string>("regions")] : regions.items()).flatMap((item) => {
    const count = readRegions(item, device, constants);
    return count === "auto" ? AUTO_REGIONS : (count ?? []);
  });
}

function readMaking(field: ReconfigurationField, constants: Constants): BitstreamMaking | undefined {
  const [time, machines] = [field.get("bitstreamTime"), field.get("machines")];
  if (machines.isPresent && !time.isPresent) {
    machines.error("`machines` make bitstreams, but there is no `bitstreamTime`", "add `bitstreamTime: 20 min`, say");
  }
  const [seconds, count = 1] = [constants.quantity(time, LONG_SECONDS, "zero"), constants.integer(machines, 1)];
  return seconds === undefined ? undefined : { seconds, machines: count };
}

function readStatedLane(
  field: ReconfigurationField,
  core: "general" | "specialised",
  device: Device | undefined,
  constants: Constants,
): StatedLane {
  const clockHertz = constants.quantity(field.get("clock").get(core), HERTZ);
  const cost = field.get("cost").get(core);
  if (!cost.isMapping) return { clockHertz };
  const stated = readResources(cost, device, constants);
  const isZero = (kind: keyof Resources) => stated[kind] === 0 || !cost.get(kind).isPresent;
  if (cost.entries().every(({ key }) => Object.hasOwn(stated, key)) && RESOURCE_KINDS.every(isZero)) {
    cost.error(`a ${core} lane costs nothing, so lanes have no limit`, `for example, \`${core}: { lut: 5000 }\``);
  }
  return { lane: mapResources((kind) => stated[kind] ?? 0), clockHertz };
}
