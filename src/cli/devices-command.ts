import { builtInDevices, loadDevice } from "../apps/devices.js";
import { delayKey } from "../estimators/costs-file.js";
import type { Device } from "../estimators/device.js";
import { RESOURCE_KINDS } from "../estimators/resources.js";
import { columns } from "../spec/columns.js";
import { whole } from "../spec/suggest.js";
import { diskContext } from "../tools/disk.js";
import { type OutputOptions, printResult } from "./terminal.js";

/** Lists the built-in devices, or shows one of them or a user's file. */
export function devices(name: string | undefined, options: OutputOptions): void {
  const context = diskContext(".");
  if (name === undefined) {
    const all = builtInDevices(context);
    printResult(options, all.map(jsonOfDevice), listLines(all));
  } else {
    const device = loadDevice(name, context);
    printResult(options, jsonOfDevice(device), detailLines(device));
  }
}

const jsonOfDevice = (device: Device) => ({ ...device, dspWidths: device.resources.dsp > 0 ? device.dspWidths : null });

const figure = (value: number) => Number(value.toPrecision(4));
const loadText = (device: Device) =>
  `${figure((1000 * device.bitstreamBytes) / device.configurationBytesPerSecond)} ms`;
const partialText = ({ partialReconfiguration: partial }: Device) =>
  partial === undefined ? "unknown" : partial ? "yes" : "no";

function listLines(all: readonly Device[]): string[] {
  const head = ["Name", "Device", "Family", ...RESOURCE_KINDS.map((kind) => kind.toUpperCase()), "Partial"];
  const rows = all.map((device) => [
    device.name,
    device.description ?? "",
    device.family,
    ...RESOURCE_KINDS.map((kind) => whole(device.resources[kind])),
    partialText(device),
  ]);
  return [...columns([head, ...rows], 3), "`pipewright devices NAME` gives one in full, with its source."];
}

function detailLines(device: Device): string[] {
  const { resources, userCosts: costs } = device;
  const shapes = device.bramShapes?.map((shape) => shape.join(" x ")).join(", ");
  const ownCosts = [
    ...Object.entries(costs?.lut ?? {}).map(([name, luts]) => `${name} ${luts} LUT`),
    ...Object.entries(costs?.delay ?? {}).map(([name, ns]) => `${delayKey(name)} ${ns} ns`),
    ...(costs?.delayScale ? [`other delays times ${costs.delayScale}`] : []),
  ];
  const bram = `${whole(resources.bram)} of ${figure(device.bramBits / 1024)} Kibit${shapes ? `, as ${shapes}` : ""}`;
  const rows = Object.entries({
    Family: device.family,
    Part: device.part,
    Package: device.package,
    LUT: whole(resources.lut),
    FF: whole(resources.ff),
    DSP: resources.dsp > 0 ? `${whole(resources.dsp)} of ${device.dspWidths.join(" x ")} bits` : "none",
    BRAM: resources.bram > 0 ? bram : "none",
    Bitstream: `${whole(device.bitstreamBytes)} bytes`,
    "Configuration rate": `${figure(device.configurationBytesPerSecond / 1e6)} MB/s, or ${loadText(device)} for a full load`,
    "Partial reconfiguration": partialText(device),
    "Also known as": device.aliases?.join(", "),
    Source: device.source,
    "Not confirmed": device.unconfirmed?.join(", "),
    "Your own costs": ownCosts.join(", "),
  }).flatMap(([label, value]) => (value ? [[`  ${label}`, value]] : []));
  return [[device.name, device.description ?? []].flat().join(": "), ...columns(rows, 2)];
}
