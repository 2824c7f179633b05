import { readdirSync, readFileSync, writeFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import { Exit, runYosys, type Tree } from "@yowasp/yosys";

/* A program that stands in for `yosys`, with the working folder as its disk. It has a process of its own because
   it never yields, so that nothing else could time it out, and because it holds much memory. */

function readTree(folder: string): Tree {
  return Object.fromEntries(
    readdirSync(folder, { withFileTypes: true }).map((entry) => {
      const path = join(folder, entry.name);
      return [entry.name, entry.isDirectory() ? readTree(path) : readFileSync(path)];
    }),
  );
}

const printTo = (descriptor: number) => (bytes: Uint8Array | null) => {
  if (bytes) writeSync(descriptor, bytes);
};

try {
  const files = await runYosys(process.argv.slice(2), readTree("."), { stdout: printTo(1), stderr: printTo(2) });
  for (const [name, content] of Object.entries(files ?? {})) {
    if (typeof content === "string" || content instanceof Uint8Array) writeFileSync(name, content);
  }
} catch (error) {
  if (!(error instanceof Exit)) console.error(`ERROR: ${error instanceof Error ? error.message : error}`);
  process.exitCode = 1;
}
