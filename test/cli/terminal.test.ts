import { expect, onTestFinished, test, vi } from "vitest";
import { printFailure } from "../../src/cli/terminal.js";

test("an internal fault is named as one, without a trace or control characters", () => {
  const write = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  onTestFinished(() => write.mockRestore());
  expect(printFailure({}, new TypeError("odd \u001b[2J"))).toBe(1);
  expect(write.mock.calls.join("")).toMatch(/^error: internal fault: odd \uFFFD\[2J\n {3}= help: .*\n$/);
});
