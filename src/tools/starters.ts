import { readdirSync, readFileSync } from "node:fs";

const FOLDER = new URL("../../starters/", import.meta.url);

/** One for each kind, and `bitstream`. */
export function starterNames(): string[] {
  const names = readdirSync(FOLDER).flatMap((file) => /^(.+)\.yaml$/.exec(file)?.[1] ?? []);
  return names.sort();
}

export const readStarter = (name: string) => readFileSync(new URL(`${name}.yaml`, FOLDER), "utf8");
