// node scripts/check-imports.js [FOLDER]: imports point down the layers, without cycles, and the compiler stays pure.
import { readdirSync, readFileSync } from "node:fs";
import { join, posix, sep } from "node:path";
import { alg, Graph } from "@dagrejs/graphlib";

const LAYERS =
  "numbers spec kernel circuit estimators operators precision rdfg partition emit random apps tools index.ts cli".split(
    " ",
  );
const FIRST_IMPURE_LAYER = LAYERS.indexOf("tools");
const IMPURE_MODULE = /^(node:)?(fs|child_process|process|os|net|https?|tty|readline|worker_threads)(\/|$)/;
const IMPORT = /^(?:import|export)\s[^;"]*?\bfrom\s*"([^"]+)"|^import\s*"([^"]+)"|\bimport\(\s*"([^"]+)"/gm;

const root = process.argv[2] ?? "src";
const files = readdirSync(root, { recursive: true })
  .filter((path) => path.endsWith(".ts"))
  .map((path) => path.split(sep).join("/"))
  .sort();
const layerOf = (file) => LAYERS.indexOf(file.split("/")[0]);

const graph = new Graph();
const faults = files.length === 0 ? [`${root} has no TypeScript files`] : [];
for (const file of files) {
  if (layerOf(file) < 0) {
    faults.push(`${file} is in no layer: add its folder to LAYERS in scripts/check-imports.js`);
    continue;
  }
  for (const match of readFileSync(join(root, file), "utf8").matchAll(IMPORT)) {
    const specifier = match[1] ?? match[2] ?? match[3];
    if (specifier.startsWith(".")) {
      const target = posix.join(posix.dirname(file), specifier).replace(/\.js$/, ".ts");
      graph.setEdge(file, target);
      if (layerOf(target) > layerOf(file)) faults.push(`${file} imports ${target}, which is in a higher layer`);
      if (target.startsWith("../")) faults.push(`${file} imports ${target}, which is outside ${root}`);
    } else if (IMPURE_MODULE.test(specifier) && layerOf(file) < FIRST_IMPURE_LAYER) {
      faults.push(`${file} imports ${specifier}, but only tools and cli may reach the disk, processes or the terminal`);
    }
  }
}
for (const cycle of alg.findCycles(graph)) faults.push(`these import each other: ${cycle.sort().join(", ")}`);

for (const fault of faults) console.error(`error: ${fault}`);
if (faults.length > 0) process.exitCode = 1;
else console.log(`Imports of ${files.length} files point one way.`);
