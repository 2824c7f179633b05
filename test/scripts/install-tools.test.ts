import { spawnSync } from "node:child_process";
import { chmodSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../support/scratch.js";

/** Runs the script with a PATH of stand-ins, which only print how they were called. */
function install(userId, commands, ...flags) {
  const files = { id: `#!/bin/sh\necho ${userId}` };
  for (const command of commands) files[command] = `#!/bin/sh\necho ${command} "$@"`;
  const folder = scratchFolder(files);
  for (const command of Object.keys(files)) chmodSync(join(folder, command), 0o755);
  symlinkSync(spawnSync("sh", ["-c", "command -v sed"], { encoding: "utf8" }).stdout.trim(), join(folder, "sed"));
  return spawnSync("/bin/sh", ["scripts/install-tools", ...flags], { env: { PATH: folder }, encoding: "utf8" });
}

test.each([
  [0, ["apt-get", "sudo", "iverilog", "verilator", "yosys", "nextpnr-ice40", "tclsh", "make", "g++", "chromium"], /^$/],
  [0, ["dnf", "sudo", "yosys", "chromium-browser"], /^dnf install -y iverilog verilator nextpnr tcl make gcc-c\+\+\n$/],
  [
    1000,
    ["apt-get", "sudo", "iverilog"],
    /^sudo apt-get update\nsudo .* install .* yosys nextpnr-ice40 tcl make g\+\+ chromium fonts-dejavu-core\n$/,
  ],
  [
    1000,
    ["pacman", "sudo", "nextpnr-ice40"],
    /^sudo pacman -S .* iverilog verilator yosys tcl make gcc chromium ttf-dejavu\n$/,
  ],
  [1000, ["brew", "sudo", "verilator"], /^brew install icarus-verilog yosys nextpnr-ice40 tcl-tk make gcc chromium\n$/],
])("user %d with %j", (userId, commands, calls) => {
  const { status, stdout, stderr } = install(userId, commands);
  expect([status, stdout]).toEqual([0, expect.stringMatching(calls)]);
  expect(stderr.includes("Installing with")).toBe(stdout !== "");
});

test.each([
  [["apt-get", "slurmctld", "slurmd", "sbatch", "munged", "ip"], /^$/],
  [["apt-get", "env"], /--no-install-recommends slurmctld slurmd slurm-client munge iproute2\n$/],
  [["dnf", "munged"], /^dnf install -y slurm-slurmctld slurm-slurmd slurm iproute\n$/],
])("the cluster's tools, with %j", (commands, calls) => {
  expect(install(0, commands, "--cluster")).toMatchObject({ status: 0, stdout: expect.stringMatching(calls) });
});

test("without a way to install, it names what is missing", () => {
  expect(install(1000, ["dnf", "yosys"])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("iverilog verilator"),
  });
});
