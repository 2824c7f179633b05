import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const PAGE = fileURLToPath(new URL("../docs/benchmarks.md", import.meta.url));

/** The page with what stands between a section's two marks replaced, or nothing if it has no such marks. */
export function withSection(page, name, lines) {
  const [start, end] = [`<!-- bench ${name} -->\n`, "<!-- end -->"];
  const from = page.indexOf(start);
  if (from < 0) return undefined;
  return `${page.slice(0, from + start.length)}\n${lines.join("\n").trim()}\n\n${page.slice(page.indexOf(end, from))}`;
}

export function rewriteSection(name, lines) {
  const page = withSection(readFileSync(PAGE, "utf8"), name, lines);
  if (page === undefined) return;
  writeFileSync(`${PAGE}.part`, page);
  renameSync(`${PAGE}.part`, PAGE);
}
