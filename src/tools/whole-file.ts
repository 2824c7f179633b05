import { randomUUID } from "node:crypto";
import { renameSync, rmSync } from "node:fs";

/** `write` fills a draft, which takes the file's name only once it is whole, so that another run never sees half of it. */
export function writeWhole(file: string, write: (draft: string) => void): void {
  const draft = `${file}.${randomUUID()}`;
  try {
    write(draft);
    renameSync(draft, file);
  } catch (error) {
    rmSync(draft, { force: true });
    throw error;
  }
}
