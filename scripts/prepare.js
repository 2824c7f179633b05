// Installs the npm packages and compiles, each only where it is missing or out of date. Needs nothing but Node.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const readJson = (path) => JSON.parse(readFileSync(join(root, path), "utf8"));
const manifest = readJson("package.json");

export const entry = join(root, manifest.bin.pipewright);

function stop(message) {
  console.error(`error: ${message}`);
  process.exit(1);
}

/** Its output goes to standard error, and it leaves standard input for the command that follows. */
function npm(reason, command) {
  console.error(`${reason}: npm ${command}`);
  const { status } = spawnSync(`npm ${command}`, { cwd: root, shell: true, stdio: ["ignore", 2, 2] });
  if (status !== 0) stop(`\`npm ${command}\` failed`);
}

function packagesAreInstalled() {
  const locked = readJson("package-lock.json").packages;
  return Object.keys({ ...manifest.dependencies, ...manifest.devDependencies }).every((name) => {
    const [folder, file] = [`node_modules/${name}`, `node_modules/${name}/package.json`];
    return existsSync(join(root, file)) && readJson(file).version === locked[folder]?.version;
  });
}

function buildIsCurrent() {
  // The last file that a build writes.
  const schema = join(root, manifest.exports["./schema.json"]);
  if (!existsSync(entry) || !existsSync(schema)) return false;
  const built = statSync(schema).mtimeMs;
  return readdirSync(join(root, "src"), { recursive: true }).every(
    (path) => statSync(join(root, "src", path)).mtimeMs <= built,
  );
}

if (Number.parseInt(process.versions.node, 10) < 20)
  stop(`Pipewright needs Node 20 or later, and this is ${process.version}`);
if (!packagesAreInstalled()) npm("Installing packages", "ci --include=dev --ignore-scripts");
if (!buildIsCurrent()) npm("Compiling", "run build");
