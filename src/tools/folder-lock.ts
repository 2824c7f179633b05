import { randomInt } from "node:crypto";
import fs from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { systemCodeOf } from "./disk.js";
import { uninterrupted } from "./interrupts.js";
import { digestOf } from "./manifest.js";

/*
 * A writer makes a stage that is named after its process, and only then looks for others. Of two that start together,
 * at least one sees the other and steps back. No name is shared, so a dead writer's stage need not be taken over.
 */

const STAGE_NAME = /^\.pipewright-stage-([0-9a-f]{8})-(\d+)-\w{6}$/;
/** Writing takes well under a second. This frees a folder whose writer was on another machine, or whose number is reused. */
const ABANDONED_AFTER_MS = 120_000;
const MOST_PAUSE_MS = 50;

const machine = () => digestOf(hostname()).slice(0, 8);

function isRunning(pid: number): boolean {
  try {
    return pid !== process.pid && process.kill(pid, 0);
  } catch (error) {
    return systemCodeOf(error) === "EPERM";
  }
}

function stagesIn(folder: string): { path: string; isInUse: boolean }[] {
  return fs.readdirSync(folder).flatMap((name) => {
    const [owner, path] = [STAGE_NAME.exec(name), join(folder, name)];
    const status = owner && fs.lstatSync(path, { throwIfNoEntry: false });
    if (!owner || !status?.isDirectory()) return [];
    const isRecent = Math.abs(Date.now() - status.mtimeMs) < ABANDONED_AFTER_MS;
    return { path, isInUse: isRecent && (owner[1] !== machine() || isRunning(Number(owner[2]))) };
  });
}

/** Runs `work` as the folder's only writer. It is given an empty stage there and those of dead writers, to remove. */
export function asOnlyWriter(folder: string, work: (stage: string, abandoned: string[]) => void): void {
  const attempt = () => {
    const stage = fs.mkdtempSync(join(folder, `.pipewright-stage-${machine()}-${process.pid}-`));
    const others = stagesIn(folder).filter(({ path }) => path !== stage);
    if (others.some(({ isInUse }) => isInUse)) {
      fs.rmdirSync(stage);
      return false;
    }
    const abandoned = others.map(({ path }) => path);
    work(stage, abandoned);
    return true;
  };
  while (stagesIn(folder).some(({ isInUse }) => isInUse) || !uninterrupted(attempt)) {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, randomInt(1, MOST_PAUSE_MS));
  }
}
