import { readFileSync } from "node:fs";
import { Command, Option } from "commander";
import { starterNames } from "../tools/starters.js";
import { addExamples } from "./examples.js";

// The compiler is loaded only by a command that needs it, so that help is quick.
const specCommands = () => import("./spec-commands.js");
const folderCommands = () => import("./folder-commands.js");

export const program = new Command("pipewright")
  .description("From mathematics in YAML to Verilog with proved error bounds, and a reconfiguration schedule.")
  .version(JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8")).version)
  .option("--json", "print the result, or the failure, as JSON")
  .configureHelp({ showGlobalOptions: true })
  .showHelpAfterError("(add --help for usage)")
  .exitOverride();

const specCommand = (name: string, description: string) =>
  program
    .command(name)
    .description(description)
    .argument("<spec>", "a YAML or JSON file")
    .option(
      "--set <path.to.key=value>",
      "override a key of the spec; may be repeated",
      (setting, earlier: string[] = []) => [...earlier, setting],
    );

const folderCommand = (name: string, description: string) =>
  program.command(name).description(description).argument("<folder>", "what `build` wrote");

program
  .command("init")
  .description("start a spec from a short, commented example")
  .argument("<kind>", starterNames().join(", "))
  .argument("[file]", "where to write it; never replaced (default: print it)")
  .action(async (kind, file, _, command) =>
    (await import("./init-command.js")).init(kind, file, command.optsWithGlobals()),
  );

specCommand("build", "optimise a spec and write the design")
  .option("-o, --output <folder>", "where to write it (default: out/<name>)")
  .option("--stages", "also list each pipeline stage, with its operations and estimated delay")
  .action(async (file, _, command) => (await specCommands()).build(file, command.optsWithGlobals()));

specCommand("check", "validate a spec, and write nothing").action(async (file, _, command) =>
  (await specCommands()).check(file, command.optsWithGlobals()),
);

specCommand("run", "run the optimised design on CSV data")
  .option("--input <csv>", "a header, then a row for each item (default: standard input)")
  .option("--count <rows>", "how many values or vectors a random source gives (default: 1000, or with --raw no end)")
  .option("--raw", "write a random source's bits as bytes, for dieharder or PractRand")
  .addOption(
    new Option("--engine <engine>", "the bit-exact model, or simulated Verilog")
      .choices(["model", "rtl"])
      .default("model"),
  )
  .action(async (file, _, command) => (await import("./run-command.js")).run(file, command.optsWithGlobals()));

specCommand("sweep", "build a spec for many values of its keys, and compare the designs")
  .option(
    "--vary <key=values>",
    "a list `a,b,c`, a range `100..500:5` or `1e-6..1e-2:5:log`; may be repeated",
    (axis, earlier: string[] = []) => [...earlier, axis],
  )
  .option("--target <time or rate>", "find the least budget or device that reaches it, such as `2 s` or `1e8/s`")
  .option("--least <key>", "what --target makes least: device, budget.lut, budget.ff, budget.dsp or budget.bram")
  .option("--synth", "also synthesise the Pareto-optimal points with Yosys")
  .option("-o, --output <folder>", "where to write the results (default: out/<name>-sweep)")
  .addOption(new Option("--executor <executor>", "where points run").choices(["local", "slurm"]).default("local"))
  .option("--jobs <count>", "the most points that run at once (default: one a core, or all that Slurm allows)")
  .option("--partition <name>", "the Slurm partition")
  .option("--time-limit <time>", "Slurm's limit for each job")
  .action(async (file, _, command) => (await import("./sweep-command.js")).sweep(file, command.optsWithGlobals()));

folderCommand("verify", "simulate a design's Verilog against its model")
  .option("--synth", "also synthesise it with Yosys, and set the counts beside the estimate")
  .action(async (folder, _, command) =>
    (await import("./verify-command.js")).verify(folder, command.optsWithGlobals()),
  );

folderCommand("schedule", "show a pipeline's best partition and its timeline")
  .option("--size <items>", "the items that each call processes (default: the spec's size)")
  .option(
    "--count <name=value>",
    "a run-time count; repeatable (default: its value in the spec)",
    (value, earlier: string[] = []) => [...earlier, value],
  )
  .action(async (folder, _, command) => (await folderCommands()).schedule(folder, command.optsWithGlobals()));

program
  .command("import")
  .description("turn FPCore into kernel specs")
  .argument("<file>", "one or more FPCores")
  .option("-o, --output <folder>", "write a spec for each FPCore there (default: print the only one)")
  .option("--force", "replace specs in that folder that differ")
  .option("--name <name>", "import only this FPCore")
  .option("--device <device>", "the specs' device (default: xc7a200t)")
  .option("--clock <clock>", "the specs' clock (default: 150 MHz)")
  .option("--error <limit>", "such as 2^-20 or 0.1% (default: 16 bits below the output's largest sampled magnitude)")
  .action(async (file, _, command) =>
    (await import("./import-command.js")).importFile(file, command.optsWithGlobals()),
  );

program
  .command("devices")
  .description("list the built-in devices, or show one")
  .argument("[name]", "a device's name, or a device file")
  .action(async (name, _, command) => (await import("./devices-command.js")).devices(name, command.optsWithGlobals()));

program
  .command("schema")
  .description("print the JSON Schema of specs, for editors")
  .action(async () => (await import("./schema-command.js")).schema());

addExamples(program);
