#!/usr/bin/env node
import { setFlagsFromString } from "node:v8";
import { CommanderError } from "commander";
import { invalid } from "../spec/diagnostic.js";
import { program } from "./program.js";
import { EXIT_STATUS, printFailure } from "./terminal.js";

// Searches make many short-lived objects, and a young heap that grows at once saves a tenth of a small build.
// Later engines are left alone, as one that lacks the flag would complain.
if (Number.parseInt(process.versions.v8, 10) < 13) setFlagsFromString("--semi-space-growth-factor=16");

process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  // A reader such as `head` has seen enough.
  if (error.code === "EPIPE") process.exit();
  process.exit(printFailure({}, invalid(`cannot write to standard output: ${error.message}`)));
});
// With standard error gone, there is nowhere left to complain.
process.stderr.on("error", () => {});
process.on("uncaughtException", (error) => process.exit(printFailure({}, error)));

try {
  if (process.argv.length <= 2) program.help();
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? EXIT_STATUS.done : EXIT_STATUS.invalid;
  else process.exitCode = printFailure(program.opts(), error);
}
