import { expect, test } from "vitest";
import { renderedFailureOf } from "../../support/specs.js";
import { shipped, tableOf } from "./filters.js";

test.each([
  ["log_likelihood=-(z - normal(x, 1))^2", "`log_likelihood` cannot hold a random draw"],
  ["outputs.mean.value=x + uniform(0, 1)", "`mean` cannot hold a random draw"],
  ["state.x.initial=x", "`x` has no value yet"],
  ["state.x.initial=z", "cannot read the observation `z`"],
  ["state.x.next=x + normal(0, -1)", "cannot be negative"],
  ["state.x.next=x + uniform(1, 0)", "reversed"],
  ["state.x.next=x + normal(1)", "`normal` takes 2 arguments, not 1"],
  ["state.x.next=x + normall(0, 1)", "`normal`"],
  ["state.x.next=x[-1]", "takes no offset"],
  ["state.x.resolution=64", "fewer than two values"],
  ["particles=1", "`particles`"],
])("refuses %s", (setting, message) => {
  expect(renderedFailureOf(() => shipped("tracking", setting))).toContain(message);
});

test("the shipped specs have no warnings", () => {
  expect(["tracking", "robot-localisation"].flatMap((name) => shipped(name).warnings)).toEqual([]);
});

test.each(["\n", "\r\n", "\r"])("empty lines before the last row are empty observations, with %j", (end) => {
  const { rows } = tableOf(shipped("tracking"), ["", "z", "", "1", " ", '""', "2", '""', "", ""].join(end));
  expect(rows.map(([z, given]) => (given.sign ? z.toNumber() : null))).toEqual([null, 1, null, null, 2, null]);
});

test("an outlier beyond the range and an empty control are refused with their rows", () => {
  expect(renderedFailureOf(() => tableOf(shipped("tracking"), "z\n1\n\n40\n"))).toContain(
    "row 3, column `z`: 40 lies outside",
  );
  const csv = "distance,turn,range_a,range_b,range_c\n1,0,,,\n,0,1,1,1\n";
  expect(renderedFailureOf(() => tableOf(shipped("robot-localisation"), csv))).toContain(
    "row 2, column `distance`: the value is missing",
  );
});
