import fs from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { digestOf, MANIFEST_FILE } from "../../src/tools/manifest.js";
import { defaultFolder, writeFolder } from "../../src/tools/output-folder.js";
import { scratchFolder } from "../support/scratch.js";
import { failureOf } from "../support/specs.js";

const write = (folder, files) => writeFolder(folder, new Map(Object.entries(files)));

function contents(folder) {
  const paths = fs.readdirSync(folder, { recursive: true }).filter((path) => path !== MANIFEST_FILE);
  const read = (path) => (fs.statSync(path).isFile() ? fs.readFileSync(path, "utf8") : "folder");
  return Object.fromEntries(paths.map((path) => [path, read(join(folder, path))]));
}

afterEach(() => vi.restoreAllMocks());

test("stale files go, and the user's stay", () => {
  const folder = scratchFolder({ "rtl/mine.v": "mine" });
  write(folder, { "rtl/a.v": "1", "rtl/b.v": "1", "tb/deep/a.v": "1" });
  expect(write(folder, { "rtl/a.v": "2" })).toEqual([]);
  expect(contents(folder)).toEqual({ rtl: "folder", "rtl/a.v": "2", "rtl/mine.v": "mine" });
});

test("a user's file in the way stops the build before it changes anything", () => {
  const folder = scratchFolder({ "b.v": "mine", tb: "mine" });
  write(folder, { "a.v": "1" });
  expect(failureOf(() => write(folder, { "a.v": "2", "b.v": "2" })).message).toContain("b.v is in the way");
  expect(failureOf(() => write(folder, { "a.v": "2", "tb/a.v": "2" })).message).toContain("tb is in the way");
  expect(contents(folder)).toEqual({ "a.v": "1", "b.v": "mine", tb: "mine" });
});

test("edits to built files are kept, with a warning", () => {
  const folder = scratchFolder({ "a.v.edited": "older" });
  write(folder, { "a.v": "1", "b.v": "1" });
  for (const path of ["a.v", "b.v"]) fs.writeFileSync(join(folder, path), "edit");
  expect(write(folder, { "a.v": "2" })).toHaveLength(2);
  expect(contents(folder)).toEqual({ "a.v": "2", "a.v.edited": "older", "a.v.edited2": "edit", "b.v": "edit" });
});

test("neither a manifest entry nor a link leads out of the folder", () => {
  const outer = scratchFolder({ "keep/a.v": "mine" });
  const files = ["../keep/a.v", join(outer, "keep/a.v"), "link/a.v"].map((path) => ({
    path,
    sha256: digestOf("mine"),
  }));
  const folder = join(outer, "out");
  fs.mkdirSync(folder);
  fs.symlinkSync(join(outer, "keep"), join(folder, "link"));
  fs.writeFileSync(join(folder, MANIFEST_FILE), JSON.stringify({ format: 1, files }));
  write(folder, { "b.v": "1" });
  expect(failureOf(() => write(folder, { "link/b.v": "1" })).message).toContain("link is in the way");
  expect(contents(join(outer, "keep"))).toEqual({ "a.v": "mine" });
});

test.each([
  ["writeFileSync", 4],
  ["renameSync", 6],
])("whichever call of %s fails, the last output is whole", (method, calls) => {
  const folder = scratchFolder();
  write(folder, { "rtl/a.v": "1", "old/b.v": "1" });
  const state = () => [contents(folder), fs.readFileSync(join(folder, MANIFEST_FILE), "utf8")];
  const [before, real] = [state(), fs[method]];
  for (let failing = 1; failing <= calls; failing++) {
    let count = 0;
    vi.spyOn(fs, method).mockImplementation((...given) => {
      if (++count === failing) throw Object.assign(new Error(), { code: "ENOSPC" });
      return real(...given);
    });
    expect(failureOf(() => write(folder, { "rtl/a.v": "2", "new/c.v": "2" })).message).toContain("the disk is full");
    vi.restoreAllMocks();
    expect(state()).toEqual(before);
  }
});

test("a name cannot steer the default folder", () => {
  const folders = ["..", ".", "../../x", "/etc", "a\\b", "gr\u00f6\u00dfe 2"].map(defaultFolder);
  expect(folders).toEqual(["_.", "_", "_._.._x", "_etc", "a_b", "gr\u00f6\u00dfe_2"].map((name) => join("out", name)));
});
