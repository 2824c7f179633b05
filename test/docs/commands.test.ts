import { spawnSync } from "node:child_process";
import { chmodSync, cpSync } from "node:fs";
import { delimiter, join } from "node:path";
import { describe, expect, test } from "vitest";
import { program } from "../../src/cli/program.js";
import { loadSpec } from "../../src/tools/spec-file.js";
import { scratchFolder } from "../support/scratch.js";
import { MAIN } from "../support/workspace.js";
import { commandsOf, filesOf, PAGES, patternOf, readPage } from "./pages.js";

/** The reader sees the same comment. Such a command is parsed, and not run. */
const CANNOT_RUN = /# .*\b(needs a cluster|needs a board|takes hours)\b/;
const EXPECTED_STATUS = /# .*\bexits with (\d)/;
const CALL = /(?:^|\| |&& )pipewright\b((?:"[^"]*"|'[^']*'|[^|<>#&;"'])*)/g;
/** These make or show the files of an example. Other programs, such as npm and make, are not run. */
const HELPER = /^(printf|echo|seq|cat|head|ls) /;

const withPlainName = (line) => line.replace(/(npm start (--silent )?--|npx pipewright) /, "pipewright ");
const callsIn = (line) => [...line.matchAll(CALL)].map(([, words]) => words);
const examplesOf = (text) => Object.fromEntries(filesOf(text).map(({ file, body }) => [file, body]));

class Parsed extends Error {}
program.hook("preAction", () => {
  throw new Parsed();
});
for (const command of [program, ...program.commands]) command.configureOutput({ writeOut() {}, writeErr() {} });

/** What the command line holds against these words, short of acting on them. */
function usageFault(words) {
  const split = spawnSync("sh", ["-fc", `printf '%s\\n' ${words}`], { encoding: "utf8" }).stdout;
  try {
    program.parse(split.split("\n").slice(0, -1), { from: "user" });
  } catch (error) {
    return error instanceof Parsed || error.exitCode === 0 ? undefined : error.message;
  }
}

for (const page of PAGES) {
  const text = readPage(page);
  const commands = commandsOf(text).map(({ line, shown }) => ({ line: withPlainName(line), shown }));
  const specs = filesOf(text).filter(({ isSpec }) => isSpec);

  if (specs.length > 0) {
    test(`the specs of ${page} pass \`check\``, async () => {
      for (const { file, body } of specs) {
        const { app, spec } = await loadSpec(join(scratchFolder({ ...examplesOf(text), [file]: body }), file));
        expect([...spec.warnings, ...(app.check?.(spec) ?? [])], file).toEqual([]);
      }
    });
  }

  if (commands.some(({ line }) => callsIn(line).length > 0)) {
    test(`the commands of ${page} do what it shows`, () => {
      const cwd = scratchFolder({
        ...examplesOf(text),
        ".bin/pipewright": `#!/bin/sh\nexec "${process.execPath}" "${MAIN}" "$@"\n`,
      });
      chmodSync(join(cwd, ".bin/pipewright"), 0o755);
      cpSync("specs", join(cwd, "specs"), { recursive: true });
      const env = { ...process.env, PATH: join(cwd, ".bin") + delimiter + process.env.PATH };
      for (const { line, shown } of commands) {
        for (const words of callsIn(line)) expect(usageFault(words), line).toBeUndefined();
        if (CANNOT_RUN.test(line) || (callsIn(line).length === 0 && !HELPER.test(line))) continue;
        const script = `exec 2>&1; set -o pipefail; ${line}`;
        const { status, stdout } = spawnSync("bash", ["-c", script], { cwd, env, input: "", encoding: "utf8" });
        expect(status, `${line}\n${stdout}`).toBe(Number(EXPECTED_STATUS.exec(line)?.[1] ?? 0));
        // Progress appears only on a slow machine.
        const printed = stdout.replace(/^[\d,]+ of [\d,]+ [a-z ]+\n/gm, (progress) =>
          shown.includes(progress.trimEnd()) ? progress : "",
        );
        if (shown.length > 0) expect.soft(printed, line).toMatch(patternOf(shown));
      }
    });
  }
}

test.each([program, ...program.commands].map((command) => [command.name(), command]))(
  "the help of %s has examples, and they parse",
  (_, command) => {
    let help = "";
    command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
    const calls = help
      .split("Examples:")[1]
      .split("\n")
      .flatMap((line) => callsIn(line.trim()));
    expect(calls).not.toEqual([]);
    for (const words of calls) expect(usageFault(words), words).toBeUndefined();
  },
);

describe("these checks can fail", () => {
  test("on a wrong command or option", () => {
    expect(usageFault("sweep a.yaml --executer slurm")).toMatch(/unknown option/);
    expect(usageFault("sweep a.yaml --executor pbs")).toMatch(/Allowed choices/);
    expect(usageFault("bild a.yaml")).toMatch(/Did you mean build/);
  });

  test("on other output", () => {
    const [{ line, shown }] = commandsOf("```console\n$ pipewright x\na (1)\n...\nb ... d\n```\n");
    expect(callsIn(line)).toEqual([" x"]);
    expect("a (1)\nmore\nb c d\n").toMatch(patternOf(shown));
    for (const other of ["a (2)\nb c d\n", "a (1)\nb c d\nmore\n"]) expect(other).not.toMatch(patternOf(shown));
  });
});
