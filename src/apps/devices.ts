import type { Device } from "../estimators/device.js";
import { readDevice } from "../estimators/device-file.js";
import { invalid } from "../spec/diagnostic.js";
import { nearest, suggest } from "../spec/suggest.js";
import type { Context } from "./app.js";

const builtInNames = (context: Context) => context.listAssets("devices").map((file) => file.replace(/\.yaml$/, ""));

function readBuiltIn(name: string, context: Context): Device {
  const file = `devices/${name}.yaml`;
  return { ...readDevice(file, context.readAsset(file)), userCosts: undefined };
}

export const builtInDevices = (context: Context): Device[] =>
  builtInNames(context).map((name) => readBuiltIn(name, context));

/** "Artix-7 35T" and "artix7_35t" are one name. */
const plain = (name: string) => name.toLowerCase().replace(/[\s_+-]/g, "");

/** By its name, its description, an alias or its part. */
export function builtInDevice(name: string, context: Context): Device {
  const names = builtInNames(context);
  if (names.includes(name.toLowerCase())) return readBuiltIn(name.toLowerCase(), context);
  const spellings = new Map(
    builtInDevices(context).flatMap((device) =>
      [device.name, device.description ?? [], device.part ?? [], device.aliases ?? []]
        .flat()
        .map((spelling) => [plain(spelling), device] as const),
    ),
  );
  const wanted = plain(name);
  const found = spellings.get(wanted);
  if (found) return found;
  // Another package or speed grade is not taken silently: the scripts would name the wrong part.
  const sameChip = [...spellings].find(
    ([spelling]) => wanted.startsWith(spelling) && /^[a-z]+\d|^\d[a-z]/.test(wanted.slice(spelling.length)),
  )?.[1];
  const close = spellings.get(nearest(wanted, spellings.keys()) ?? "");
  const help = sameChip
    ? `did you mean \`${sameChip.name}\`? For another package or grade, write a device file with \`extends: ${sameChip.name}\` and \`part\``
    : `${suggest(close?.name ?? "", names)} (or give the path of a device file)`;
  throw invalid(`unknown device \`${name}\``, { help });
}

/** A built-in device, or a user's file. */
export function loadDevice(nameOrPath: string, context: Context): Device {
  if (!/[/\\]|\.(ya?ml|json)$/i.test(nameOrPath)) return builtInDevice(nameOrPath, context);
  const { file, text } = context.readRelative(nameOrPath);
  return readDevice(file, text, (name) => builtInDevice(name, context));
}
