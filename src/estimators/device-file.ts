import { z } from "zod";
import { Constants } from "../kernel/constants.js";
import { parseSpecDocument } from "../spec/document.js";
import type { Field } from "../spec/field.js";
import { list, mapping, openDocument, pair, scalar } from "../spec/shape.js";
import { BYTES, BYTES_PER_SECOND } from "../spec/units.js";
import { costsSchema, overlayCosts, readCosts } from "./costs-file.js";
import type { Device } from "./device.js";
import { familyOf } from "./families.js";
import { mapResources } from "./resources.js";

/** Any of the four counts. */
export const resourcesSchema = (example: string) => {
  const count = scalar(example).optional();
  return mapping({ lut: count, ff: count, dsp: count, bram: count }, example);
};

const RESOURCES_EXAMPLE = "resources: { lut: 20800, ff: 41600, dsp: 90, bram: 100 }";
const DSP_EXAMPLE = "dsp: { widths: [25, 18] }";
const BRAM_EXAMPLE = "bram: { size: 18 Kibit }";

/** Every key is optional here: `readDevice` asks for those that neither the file nor its base gives. */
const deviceSchema = mapping({
  extends: scalar("extends: xc7a35t"),
  name: scalar("name: xc7a35t"),
  description: scalar("description: Artix-7 35T"),
  aliases: list(scalar("artix-7-35t"), "aliases: [artix-7-35t]"),
  family: scalar("family: xc7"),
  source: scalar("source: Xilinx DS180"),
  unconfirmed: list(scalar("bitstream"), "unconfirmed: [bitstream]"),
  part: scalar("part: xc7a35tcpg236-1"),
  package: scalar("package: cpg236"),
  resources: resourcesSchema(RESOURCES_EXAMPLE),
  dsp: mapping({ widths: pair("widths: [25, 18]") }, DSP_EXAMPLE),
  bram: mapping(
    { size: scalar("size: 18 Kibit"), shapes: list(pair("[1024, 18]"), "shapes: [[512, 36], [1024, 18]]") },
    BRAM_EXAMPLE,
  ).partial(),
  bitstream: scalar("bitstream: 2.2 MB"),
  configuration: mapping(
    { rate: scalar("rate: 400 MB/s"), partial: z.enum(["true", "false"]) },
    "configuration: { rate: 400 MB/s }",
  ).partial(),
  costs: costsSchema,
}).partial();

type DeviceField = Field<z.output<typeof deviceSchema>>;

const MOST_DSP_WIDTH = 128;
/** For a device without DSP blocks, whose budget rules out every design that these would shape. */
const NOMINAL_DSP_WIDTHS = [16, 16] as const;

/** A part or a package reaches scripts and command lines, so it may hold nothing that means something there. */
export const PART_PATTERN = /^[A-Za-z0-9][\w.+-]*$/;

/** `builtIn` finds the device that a file `extends`, or throws. */
export function readDevice(file: string, text: string, builtIn?: (name: string) => Device): Device {
  const root = openDocument(parseSpecDocument(file, text), deviceSchema);
  const baseName = root.get("extends").text?.value;
  const base = baseName === undefined ? undefined : root.get("extends").attempt(() => builtIn?.(baseName));
  const numbers = new Constants(root.problems);
  const [bram, configuration] = [root.get("bram"), root.get("configuration")];
  const words = (key: "aliases" | "unconfirmed") =>
    root
      .get(key)
      .items()
      .flatMap(({ text }) => text?.value ?? []);
  const costs = readCosts(root.get("costs"), numbers);
  const partial = configuration.get("partial").choice;
  const isGiven = (path: string) => path.split(".").reduce<Field<unknown>>((at, key) => at.child(key), root).isPresent;

  // A zero or an empty text stands only beside an error, and `settle` then throws.
  const device: Device = {
    name: root.get("name").text?.value ?? "",
    description: root.get("description").text?.value,
    aliases: words("aliases"),
    family: root.get("family").text?.value ?? base?.family ?? "",
    source: root.get("source").text?.value ?? (base ? `the user's file, over ${base.name} (${base.source})` : ""),
    unconfirmed: [...words("unconfirmed"), ...(base?.unconfirmed ?? []).filter((path) => !isGiven(path))],
    part: readPart(root.get("part")) ?? base?.part,
    package: readPart(root.get("package")) ?? base?.package,
    resources: mapResources(
      (kind) => numbers.integer(root.get("resources").get(kind), 0) ?? base?.resources[kind] ?? 0,
    ),
    dspWidths: readDspWidths(root, numbers) ?? base?.dspWidths ?? NOMINAL_DSP_WIDTHS,
    bramBits: 8 * (numbers.quantity(bram.get("size"), BYTES) ?? (base?.bramBits ?? 0) / 8),
    bramShapes: readBramShapes(root, numbers) ?? base?.bramShapes,
    bitstreamBytes: numbers.quantity(root.get("bitstream"), BYTES) ?? base?.bitstreamBytes ?? 0,
    configurationBytesPerSecond:
      numbers.quantity(configuration.get("rate"), BYTES_PER_SECOND) ?? base?.configurationBytesPerSecond ?? 0,
    partialReconfiguration: partial === undefined ? base?.partialReconfiguration : partial === "true",
    costs: overlayCosts(base?.costs, costs),
    userCosts: costs,
  };
  requireKeys(root, device, base);
  if (device.family !== "") root.get("family").attempt(() => familyOf(device));
  return root.problems.settle(device);
}

function requireKeys(root: DeviceField, { resources }: Device, base: Device | undefined): void {
  const require = (parent: Field<unknown>, key: string, example: string) => {
    if (parent.isMapping && !parent.child(key).isPresent) parent.reportMissing(key, `for example, \`${example}\``);
  };
  require(root, "name", "name: my_board");
  if (resources.dsp > 0 && !base?.resources.dsp) require(root, "dsp", DSP_EXAMPLE);
  if (root.get("extends").isPresent) return;
  require(root, "family", "family: xc7");
  require(root, "source", "source: Xilinx DS180");
  require(root, "resources", RESOURCES_EXAMPLE);
  for (const kind of Object.keys(resources)) require(root.get("resources"), kind, RESOURCES_EXAMPLE);
  if (resources.bram > 0) require(root, "bram", BRAM_EXAMPLE);
  require(root.get("bram"), "size", BRAM_EXAMPLE);
  require(root, "bitstream", "bitstream: 2.2 MB");
  require(root, "configuration", "configuration: { rate: 400 MB/s }");
  require(root.get("configuration"), "rate", "rate: 400 MB/s");
}

function readPart(field: Field): string | undefined {
  const name = field.text?.value;
  if (name === undefined || PART_PATTERN.test(name)) return name;
  return field.error(`${field.title} may hold only letters, digits and \`_ . + -\``, "spell it as your tools do");
}

function readDspWidths(root: DeviceField, numbers: Constants): Device["dspWidths"] | undefined {
  const fields = root.get("dsp").get("widths").items();
  const widths = fields.map((width) => numbers.integer(width, 2, MOST_DSP_WIDTH) ?? 0);
  return widths.length > 0 ? [Math.max(...widths), Math.min(...widths)] : undefined;
}

function readBramShapes(root: DeviceField, numbers: Constants): Device["bramShapes"] {
  const shapes = root.get("bram").get("shapes").items();
  if (shapes.length === 0) return undefined;
  return shapes.map((shape) => {
    const [entries = 0, width = 0] = shape.items().map((count) => numbers.integer(count, 1));
    return [entries, width];
  });
}
