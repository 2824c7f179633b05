import { execFileSync, spawn } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { parseSchedule, scheduleAt } from "../../../src/partition/schedule.js";
import { configurationsOf, modelCsv, randomCsv, reportOf, sharedHost } from "../../support/hosts.js";
import { scratchFolder } from "../../support/scratch.js";
import { failureOf, pipelineSpec } from "../../support/specs.js";
import { expectCleanFailure, MANAGER, OVERLAY, registerFile } from "./mock-board.js";

const kernel = (value) => ({
  inputs: { x: { range: [-1, 1], fraction: 4 } },
  outputs: { y: { value, fraction: 4, error: 0.1 } },
});
const phase = (name) => ({ repeat: 2, do: [`u = ${name}(u)`] });

/** Three configurations in a loop, so that with two regions each comes to lie in both. */
const written = (platform) => ({
  size: { range: [1, 1e6], value: 1e3 },
  budget: { lut: 2400, dsp: 0 },
  platform: { link: "1 MB/s", ...platform },
  counts: { turns: { range: [1, 9], value: 2 } },
  functions: { first: kernel("x[-1]"), second: kernel("-x[2]"), third: kernel("x[-3]") },
  program: [{ repeat: "turns", do: ["first", "second", "third"].map(phase) }],
  results: ["u"],
});
const inRegions = (regions, more = {}) => written({ reconfiguration: { time: "1 us", regions }, ...more });

/** The partition that `schedule` gives, and its configurations in the order of their loads. */
function planOf({ files }, size, turns = 2) {
  const best = scheduleAt(parseSchedule(files.get("schedule.json")), size, new Map([["turns", turns]]));
  const loadsOf = (step) => {
    if (step.kind !== "repeat") return step.kind === "load" ? [step.configuration] : [];
    const turn = (_, at) => [...(at > 0 && step.between ? [step.between] : []), ...step.body];
    return Array.from({ length: step.runTime ? turns : step.count }, turn)
      .flat()
      .flatMap(loadsOf);
  };
  return { ...best, order: best.timeline.flatMap(loadsOf) };
}

const wrapperOf = (host, name) => configurationsOf(host.description).find((each) => each.name === name).wrapper;
const imagesOf = (host, { order, regions }) =>
  order.map((name, at) => `${wrapperOf(host, name).top}.${at ? `region-${at % regions}` : "full"}-of-${regions}`);
const ROWS = 3000;

describe("a plan with two regions", () => {
  const host = sharedHost(pipelineSpec(inRegions(2)), { lanes: 2 });
  const data = randomCsv(["u"], ROWS).replace(/-?\d.*/g, (value) => `${Math.round(16 * Number(value)) / 16}`);

  test.each([1, 2, 7])("gives the model's bits in %d turns, with the loads that `schedule` gives", (turns) => {
    const plan = planOf(host, ROWS, turns);
    expect(plan).toMatchObject({ regions: 2, loads: 3 * turns });
    const expected = modelCsv(pipelineSpec(inRegions(2), `counts.turns.value=${turns}`), data);
    // `run --engine rtl` gives --full-loads, which must leave the regions in use.
    for (const options of [
      ["--stalls", "4"],
      ["--window", "--full-loads"],
    ]) {
      const result = host.run(["--count", `turns=${turns}`, ...options], data);
      expect(result).toMatchObject({ status: 0, stdout: expected });
      expect(reportOf(result)).toMatchObject({ loads: plan.loads, configurations: plan.order.slice(0, 3) });
      const later = plan.loads - 1;
      expect(result.stderr).toContain(
        `Regions: 2; partial loads: ${later}; begun while another region ran: ${later}\n`,
      );
    }
    const listing = host.run(["--count", `turns=${turns}`, "--plan", `${ROWS}`]).stdout;
    const listed = /the fastest\n((?: {2}image .*\n)*)/.exec(listing)[1];
    expect(listed).toBe([...new Set(imagesOf(host, plan))].map((name) => `  image ${name}\n`).join(""));
  });

  test("runs with full loads on request", () => {
    const result = host.run(["--no-regions"], data);
    expect(result).toMatchObject({ status: 0, stdout: modelCsv(pipelineSpec(inRegions(2)), data) });
    expect(result.stderr).not.toContain("Regions");
  });

  /* Every run here has --root and a PATH of its own, so nothing can reach a real device or loader. */
  const INPUT = "u\n-0.75\n";
  const WORKED = "u\n0.1875\n";

  function board(change = (_images) => ({})) {
    const plan = planOf(host, ROWS);
    const images = imagesOf(host, plan);
    const registers = plan.order.map((name) => registerFile(wrapperOf(host, name)));
    const files = {
      [`${MANAGER}/name`]: "Xilinx Zynq FPGA Manager\n",
      [`${MANAGER}/state`]: "operating\n",
      [`${MANAGER}/flags`]: "1\n",
      [`${MANAGER}/firmware`]: "",
      "out.csv": "earlier results",
    };
    for (const folder of [OVERLAY, `${OVERLAY}-0`, `${OVERLAY}-1`]) {
      Object.assign(files, { [`${folder}/path`]: "", [`${folder}/status`]: "applied\n" });
    }
    for (const region of [0, 1]) {
      files[`sys/class/uio/uio${region}/name`] = `pipewright-${region}@4${region}000000\n`;
      files[`sys/class/uio/uio${region}/maps/map0/offset`] = "0x0\n";
      files[`sys/class/uio/uio${region}/maps/map0/size`] = "0x10000\n";
      files[`dev/uio${region}`] = registers[region];
    }
    for (const name of images) {
      files[`lib/firmware/${name}.bin`] = Buffer.from("665599aa", "hex");
      files[`lib/firmware/${name}.dtbo`] = "";
    }
    const entries = Object.entries({ ...files, ...change(images) });
    const root = scratchFolder(Object.fromEntries(entries.filter(([, content]) => content !== null)));
    // The mock registers give only one item, at which another partition is faster.
    const [, partition] = /Partition (\d+).*the fastest/.exec(host.run(["--plan", `${ROWS}`]).stdout);
    const run = (backend, ...more) => {
      const options = ["--root", root, "--backend", backend, "--timeout", "5", "--output", "out.csv", ...more];
      return host.run(["--partition", partition, ...options], INPUT, { cwd: root, env: { PATH: join(root, "bin") } });
    };
    return { root, images, run, read: (path) => readFileSync(join(root, path), "utf8") };
  }

  /** Makes `firmware` a pipe, which blocks each load until a script reads it. */
  function serveLoads({ root }, script) {
    rmSync(join(root, MANAGER, "firmware"));
    execFileSync("mkfifo", [join(root, MANAGER, "firmware")]);
    const server = spawn("sh", ["-c", script], { cwd: root, env: { ...process.env, MANAGER }, stdio: "ignore" });
    onTestFinished(() => void server.kill());
  }
  const TAKE_LOAD = 'read -r name < "$MANAGER/firmware"';
  /** Region 0's register ITEMS is set, so its passes have begun. */
  const AWAIT_PASS = "until [ $(od -An -tu4 -j28 -N4 dev/uio0) -gt 0 ]; do sleep 0.02; done";

  test("writes flags 1 and each region's image, and stops at a partial load that has no effect", () => {
    const failure = /load 3, of `third` into region 0: wrong identifier.*\n.*before load 3/;
    const [manager, overlay] = [board(), board()];
    expectCleanFailure(manager, manager.run("fpga-manager"), failure, WORKED);
    expect(["firmware", "flags"].map((name) => manager.read(`${MANAGER}/${name}`))).toEqual([
      `${manager.images[2]}.bin`,
      "1",
    ]);
    expectCleanFailure(overlay, overlay.run("overlay"), failure, WORKED);
    expect(["", "-1", "-0"].map((region) => overlay.read(`${OVERLAY}${region}/path`))).toEqual(
      overlay.images.slice(0, 3).map((name) => `${name}.dtbo`),
    );
    expect(overlay.read(`${MANAGER}/flags`)).toBe("1");
  });

  test("runs passes during a load, and keeps their work if the load fails", () => {
    const mock = board();
    serveLoads(mock, `${TAKE_LOAD}; ${AWAIT_PASS}; echo write error > "$MANAGER/state"; ${TAKE_LOAD}`);
    const failure = /load 2, of `second` into region 1: the load failed.*`write error`.*\n.*before load 2/;
    expectCleanFailure(mock, mock.run("fpga-manager"), failure, WORKED);
  });

  test("does not trust the work of a region that a load replaced", () => {
    const mock = board();
    serveLoads(mock, `${TAKE_LOAD}; ${AWAIT_PASS}; dd if=dev/uio1 of=dev/uio0 conv=notrunc; ${TAKE_LOAD}`);
    const failure = /load 2.*`first` no longer answers in region 0.*\n.*at the start/;
    expectCleanFailure(mock, mock.run("fpga-manager"), failure, INPUT);
  });

  test("gives up a partial load that never returns", () => {
    const mock = board();
    serveLoads(mock, TAKE_LOAD);
    expectCleanFailure(mock, mock.run("fpga-manager", "--timeout", "2"), /region 1: .*firmware timed out/, WORKED);
  });

  test.each([
    ["a missing image", (images) => ({ [`lib/firmware/${images[5]}.bin`]: null }), /cannot read.*region-1-of-2/],
    [
      "a partial image in the wrong byte order",
      (images) => ({ [`lib/firmware/${images[3]}.bin`]: Buffer.from("aa995566", "hex") }),
      /region-1-of-2.bin has the wrong byte order/,
    ],
    ["a manager without flags", () => ({ [`${MANAGER}/flags`]: null }), /there is no .*flags/],
  ])("finds %s before the first load", (_, change, message) => {
    const mock = board(change);
    expectCleanFailure(mock, mock.run("fpga-manager"), message, INPUT);
    expect(mock.read(`${MANAGER}/firmware`)).toBe("");
  });

  test("is refused with openFPGALoader, at build time and by the host", () => {
    const refused = failureOf(() => pipelineSpec(inRegions(2, { loader: "openfpgaloader" })));
    expect(refused.message).toMatch(/cannot make partial loads/);
    expect(board().run("openfpgaloader", "--board", "any")).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/planned for partial reconfiguration.*--full-loads/),
    });
  });
});
