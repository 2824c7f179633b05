import type { Command } from "commander";

const FIRST_STEPS = [
  "init kernel sigmoid.yaml",
  "build sigmoid.yaml",
  "run sigmoid.yaml --input data.csv",
  "verify out/sigmoid",
  "sweep --help",
];

const EXAMPLES: Readonly<Record<string, readonly string[]>> = {
  init: ["init kernel sigmoid.yaml", "init pipeline"],
  build: ["build sigmoid.yaml", "build sigmoid.yaml --set budget.dsp=0 -o out/no-dsp", "build sigmoid.yaml --stages"],
  check: ["check sigmoid.yaml", "check sigmoid.yaml --set device=ice40up5k --json"],
  run: [
    "run sigmoid.yaml --input data.csv",
    "run sigmoid.yaml --input data.csv --engine rtl",
    "run noise.yaml --count 10",
    "run noise.yaml --raw | dieharder -g 200 -d 0",
  ],
  sweep: [
    "sweep sigmoid.yaml --vary outputs.y.error=1e-6..1e-2:5:log",
    'sweep two_phases.yaml --target "3 s" --least budget.lut',
    "sweep two_phases.yaml --vary budget.dsp=0,48,96 --executor slurm",
  ],
  verify: ["verify out/sigmoid", "verify out/sigmoid --synth"],
  schedule: ["schedule out/two_phases", "schedule out/two_phases --size 1e5"],
  import: ["import benchmarks.fpcore -o imported", "import benchmarks.fpcore --name doppler1 --error 2^-20"],
  devices: ["devices", "devices xc7a35t"],
  schema: ["schema > pipewright.schema.json"],
};

const EXIT_STATUSES = "Exit status: 0 done; 1 infeasible, or a failed verification; 2 bad spec, data or arguments.";

const listed = (examples: readonly string[]) => ["\nExamples:", ...examples].join("\n  pipewright ");

export function addExamples(program: Command): void {
  program.addHelpText("after", `${listed(FIRST_STEPS)}\n\n${EXIT_STATUSES}`);
  for (const command of program.commands) command.addHelpText("after", listed(EXAMPLES[command.name()]));
}
