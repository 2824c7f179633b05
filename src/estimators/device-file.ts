import { Constants } from "../kernel/constants.js";
import { parseSpecDocument } from "../spec/document.js";
import { mapping, openDocument, pair, scalar } from "../spec/shape.js";
import { BYTES, BYTES_PER_SECOND } from "../spec/units.js";
import type { Device } from "./device.js";
import { familyOf } from "./families.js";
import { mapResources } from "./resources.js";

/** Any of the four counts. */
export const resourcesSchema = (example: string) => {
  const count = scalar(example).optional();
  return mapping({ lut: count, ff: count, dsp: count, bram: count }, example);
};

const deviceSchema = mapping({
  name: scalar("name: xc7a35t"),
  family: scalar("family: xc7"),
  source: scalar("source: Xilinx DS180"),
  resources: resourcesSchema("resources: { lut: 20800, ff: 41600, dsp: 90, bram: 100 }").required(),
  dsp: mapping({ widths: pair("widths: [25, 18]") }, "dsp: { widths: [25, 18] }"),
  bram: mapping({ size: scalar("size: 18 Kibit") }, "bram: { size: 18 Kibit }"),
  bitstream: scalar("bitstream: 2.2 MB"),
  configuration: mapping({ rate: scalar("rate: 400 MB/s") }, "configuration: { rate: 400 MB/s }"),
});

const MOST_DSP_WIDTH = 128;

export function readDevice(file: string, text: string): Device {
  const root = openDocument(parseSpecDocument(file, text), deviceSchema);
  const numbers = new Constants(root.problems);
  const widths = root
    .get("dsp")
    .get("widths")
    .items()
    .map((width) => numbers.integer(width, 2, MOST_DSP_WIDTH) ?? 0);
  // The fallbacks stand only beside an error, and `settle` then throws.
  const device: Device = {
    name: root.get("name").text?.value ?? "",
    family: root.get("family").text?.value ?? "",
    source: root.get("source").text?.value ?? "",
    resources: mapResources((kind) => numbers.integer(root.get("resources").get(kind), 0) ?? 0),
    dspWidths: [Math.max(...widths), Math.min(...widths)],
    bramBits: 8 * (numbers.quantity(root.get("bram").get("size"), BYTES) ?? 0),
    bitstreamBytes: numbers.quantity(root.get("bitstream"), BYTES) ?? 0,
    configurationBytesPerSecond: numbers.quantity(root.get("configuration").get("rate"), BYTES_PER_SECOND) ?? 0,
  };
  if (device.family !== "") root.get("family").attempt(() => familyOf(device));
  return root.problems.settle(device);
}
