// After tsc: drops what it compiled from sources that have gone, and writes the JSON Schema that editors read.
import { chmodSync, existsSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { specJsonSchema } from "../dist/apps/json-schema.js";
import { diskContext } from "../dist/tools/disk.js";

const root = fileURLToPath(new URL("..", import.meta.url));

for (const path of readdirSync(join(root, "dist"), { recursive: true })) {
  const stem = /^(.+)\.(js|d\.ts)$/.exec(path)?.[1];
  if (stem && !existsSync(join(root, "src", `${stem}.ts`))) rmSync(join(root, "dist", path));
}
chmodSync(join(root, "dist/cli/main.js"), 0o755);
writeFileSync(join(root, "dist/schema.json"), `${JSON.stringify(specJsonSchema(diskContext(".")), null, 2)}\n`);
