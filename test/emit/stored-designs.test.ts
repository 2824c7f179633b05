import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { parseDesignFile } from "../../src/emit/design-file.js";

// A released Pipewright wrote these files, so they are never made again.
it.each(["kernel-design-format-1.json", "pipeline-design-format-1.json"])("%s opens whole", (file) => {
  const text = readFileSync(new URL(file, import.meta.url), "utf8");
  expect(parseDesignFile(text, file)).toMatchObject(JSON.parse(text));
});
