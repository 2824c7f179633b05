import { mkdirSync, mkdtempSync, readdirSync, rmSync, truncateSync, utimesSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { resultCache } from "../../src/tools/build-cache.js";

let root = "";
const at = (...path) => join(root, ...path);
const open = () => resultCache(at("dist"));

beforeEach(() => {
  root = mkdtempSync(join(tmpdir(), "pipewright-cache-"));
  mkdirSync(at("dist"));
  writeFileSync(at("dist/main.js"), "1");
  writeFileSync(at("package.json"), "1");
  vi.stubEnv("PIPEWRIGHT_CACHE", at("cache"));
});

afterEach(() => {
  vi.unstubAllEnvs();
  rmSync(root, { recursive: true });
});

it.each(["dist/main.js", "package.json"])("keeps a result between runs, until %s changes", (path) => {
  open().set("key", "välue");
  expect([open().get("key"), open().get("other")]).toEqual(["välue", undefined]);
  writeFileSync(at(path), "2");
  expect(open().get("key")).toBeUndefined();
});

it("takes a damaged entry for none", () => {
  open().set("key", "12345");
  truncateSync(at("cache", readdirSync(at("cache"))[0]), 66);
  expect(open().get("key")).toBeUndefined();
});

it("does without a folder that cannot be made", () => {
  writeFileSync(at("cache"), "");
  open().set("key", "value");
  expect(open().get("key")).toBeUndefined();
});

it("drops the oldest entries once the folder is too large", () => {
  const old = at("cache", "0".repeat(64));
  mkdirSync(at("cache"));
  writeFileSync(old, "");
  truncateSync(old, 2 ** 29);
  utimesSync(old, 1, 1);
  open().set("key", "value");
  expect([readdirSync(at("cache")).length, open().get("key")]).toEqual([1, "value"]);
});
