import { expect, test } from "vitest";
import { LIMITS } from "../../src/apps/cdo/pool.js";
import * as differences from "../../src/apps/finite-difference/schema.js";
import { kernelApp } from "../../src/apps/kernel/app.js";
import { MOST_ELEMENTS } from "../../src/apps/multivariate-gaussian/read-matrix.js";
import { MOST_HELD_BYTES } from "../../src/apps/pipeline/rows.js";
import { checkRunWork, MOST_RUN_CALLS, MOST_RUN_ITEMS } from "../../src/apps/pipeline/work.js";
import { MOST_POINTS } from "../../src/apps/sweep/grid.js";
import * as input from "../../src/cli/run-input.js";
import { MOST_NODES, MOST_OFFSET } from "../../src/kernel/lower.js";
import * as size from "../../src/kernel/size.js";
import { MOST_PARTICLES } from "../../src/random/particles/particle-engine.js";
import { parseSpecDocument } from "../../src/spec/document.js";
import { MOST_DIGITS, MOST_EXPRESSION_CHARACTERS } from "../../src/spec/expression.js";
import * as fpcore from "../../src/spec/fpcore/forms.js";
import { MOST_LISTED_NUMBERS } from "../../src/spec/number-lists.js";
import { MOST_CELLS, MOST_WHOLE_ROWS } from "../../src/spec/records.js";
import * as tree from "../../src/spec/tree.js";
import * as yaml from "../../src/spec/yaml-size.js";
import { MOST_FILE_BYTES, MOST_FILE_LINES } from "../../src/tools/bounded-read.js";
import { readText } from "../../src/tools/disk.js";
import { context, kernelSpec, renderedFailureOf } from "../support/specs.js";

test("the page of limits has the code's figures", () => {
  const rows = [...context.readAsset("docs/limits.md").matchAll(/^\| (.+) \| (2\^)?([\d,]+)( MiB)? \|$/gm)];
  const stated = (start) => {
    const [, , power, digits, mebibytes] = rows.find(([, what]) => what.startsWith(start)) ?? [];
    return power ? 2 ** +digits : +digits.replaceAll(",", "") * (mebibytes ? 2 ** 20 : 1);
  };
  const limits = {
    "a file": MOST_FILE_BYTES,
    "its lines": MOST_FILE_LINES,
    "the cells": MOST_CELLS,
    "the rows of such": MOST_WHOLE_ROWS,
    "YAML characters": yaml.MOST_YAML_CHARACTERS,
    "YAML tokens": yaml.MOST_YAML_TOKENS,
    "the numbers": MOST_LISTED_NUMBERS,
    "YAML nesting": yaml.MOST_YAML_DEPTH,
    "values that": tree.MOST_ALIASED_VALUES,
    "characters that": tree.MOST_ALIASED_CHARACTERS,
    "the characters of an FPCore": fpcore.MOST_FPCORE_CHARACTERS,
    "FPCore nesting": fpcore.MOST_FPCORE_DEPTH,
    "the characters of one": MOST_EXPRESSION_CHARACTERS,
    "the digits": MOST_DIGITS,
    "operations as": MOST_NODES,
    "operations in a kernel": size.MOST_OPERATIONS,
    "operations in a finite": size.MOST_FORMULA_OPERATIONS,
    "the depth": size.MOST_FORMULA_DEPTH,
    "an offset,": MOST_OFFSET,
    "finite-difference `points`": differences.MOST_POINTS,
    "finite-difference `steps`": differences.MOST_STEPS,
    "`particles`": MOST_PARTICLES,
    "the rows of a covariance": MOST_ELEMENTS,
    "CDO `paths`": LIMITS.paths,
    "CDO `assets`": LIMITS.assets,
    "the points": MOST_POINTS,
    "the characters in a line": input.MOST_LINE_CHARACTERS,
    "a pipeline's calls": MOST_RUN_CALLS,
    "its calls": MOST_RUN_ITEMS,
    "its arrays": MOST_HELD_BYTES,
    "rows of data": input.MOST_SIMULATED_DATA_ROWS,
    "values of data": input.MOST_SIMULATED_VALUES,
  };
  expect(Object.fromEntries(Object.keys(limits).map((start) => [start, stated(start)]))).toEqual(limits);
});

const kernelOf = (value) => kernelSpec({ inputs: { x: { range: [-1, 1] } }, outputs: { y: { value, error: 1 } } });
const nested = (name, depth) => `${"sin(".repeat(depth)}${name}${")".repeat(depth)}`;
const deepScheme = () =>
  differences.readFiniteDifferenceSpec(
    parseSpecDocument("heat.yaml", context.readAsset("specs/heat.yaml"), [`update=${nested("u", 501)}`]),
    context,
  );
const repeated = (count) => [{ kind: "repeat", count, body: [{ kind: "call" }] }];

test.each([
  ["larger than 128 MiB", () => readText("/dev/zero")],
  ["nested more than 256", () => parseSpecDocument("a", `a: ${"[".repeat(200_000)}`)],
  ["10,000,000 characters", () => parseSpecDocument("a", `a: &a ${"x".repeat(50_000)}\nb: [${"*a,".repeat(200)}]`)],
  ["at most 250,000 characters", () => kernelOf(`${"x+".repeat(125_000)}x`)],
  ["10,001 operations", () => kernelApp.build(kernelOf(nested("x", 10_001)), context)],
  ["500 operations deep", deepScheme],
  ["makes 1,000,000,000 calls", () => checkRunWork(repeated(1e9), 1)],
  ["of 1,000,000 rows are too many", () => checkRunWork(repeated(1e6), 1e6)],
])("a refusal says: %s", (words, work) => expect(renderedFailureOf(work)).toContain(words));
