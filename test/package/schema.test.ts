import { readdirSync, readFileSync } from "node:fs";
import Ajv from "ajv";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { specJsonSchema } from "../../src/apps/json-schema.js";
import { diskContext } from "../../src/tools/disk.js";
import { filesOf, PAGES, readPage } from "../docs/pages.js";

const schema = specJsonSchema(diskContext("."));
const validate = new Ajv({ strictTypes: true, allowUnionTypes: true, code: { optimize: false } }).compile(schema);
const read = (path) => parse(readFileSync(path, "utf8"));

const specs = [
  ...["specs", "starters"]
    .flatMap((folder) => readdirSync(folder).map((name) => `${folder}/${name}`))
    .flatMap((path) => (path.endsWith(".yaml") ? [[path, read(path)]] : [])),
  ...PAGES.flatMap((page) =>
    filesOf(readPage(page)).flatMap(({ file, body, isSpec }) => (isSpec ? [[`${page} ${file}`, parse(body)]] : [])),
  ),
];

test.each(specs)("%s is valid, but not with a misspelt key", (_, spec) => {
  expect(validate(spec), JSON.stringify(validate.errors)).toBe(true);
  expect(validate({ ...spec, bugdet: { lut: 1 } })).toBe(false);
  expect(validate.errors[0].params).toEqual({ additionalProperty: "bugdet" });
});

test.each([
  ["kernel", { kind: "kernal" }, false],
  ["kernel", { clock: undefined }, false],
  ["kernel", { outputs: { y: { value: "x", eror: 1 } } }, false],
  ["kernel", { inputs: { x: { range: [0, 1, 2] } } }, false],
  ["kernel", { particles: 4 }, false],
  ["kernel", { formats: { x: { fraction: 4, signed: true } } }, true],
  ["pipeline", { program: [{ repeat: 2, do: [{ repeat: 2, do: ["u = damp(u)"] }] }] }, true],
  ["pipeline", { program: [{ repeat: 2, do: [{ repaet: 2, do: ["u = damp(u)"] }] }] }, false],
  ["random", { taps: 4 }, true],
  ["random", { generator: "mt19937", taps: 4 }, false],
  ["random", { generator: "auto", needs: { nonLinear: true } }, true],
])("a %s with %j: %s", (kind, change, isValid) => {
  expect(validate({ ...read(`starters/${kind}.yaml`), ...change })).toBe(isValid);
});

test("every kind has a starter, and describes its keys from the manual", () => {
  for (const [index, kind] of schema.properties.kind.enum.entries()) {
    expect(read(`starters/${kind}.yaml`).kind).toBe(kind);
    const branch = schema.allOf[index].then;
    const { properties } = branch.allOf?.[0].then ?? branch;
    expect(properties.clock.description).toMatch(/frequency.*200 MHz/);
  }
});
