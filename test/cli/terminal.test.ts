import { expect, onTestFinished, test, vi } from "vitest";
import { printFailure, progressLine } from "../../src/cli/terminal.js";

test("an internal fault is named as one, without a trace or control characters", () => {
  const write = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  onTestFinished(() => write.mockRestore());
  expect(printFailure({}, new TypeError("odd \u001b[2J"))).toBe(1);
  expect(write.mock.calls.join("")).toMatch(/^error: internal fault: odd \uFFFD\[2J\n {3}= help: .*\n$/);
});

test.each([
  [false, ["2 of 4 rows\n"]],
  [true, ["\r1 of 4 rows\x1b[K", "\r2 of 4 rows\x1b[K", "\r\x1b[K"]],
])("progress is silent at first, and then rare (terminal: %s)", (isTTY, expected) => {
  const written = [];
  let now = 0;
  const { report, clear } = progressLine({ isTTY, write: (text) => written.push(text) }, () => now);
  for (const [done, milliseconds] of [500, 2000, 6000, 6100].entries()) {
    now = milliseconds;
    report(done, 4, "rows");
  }
  clear();
  expect(written).toEqual(expected);
});
