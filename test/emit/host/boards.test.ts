import { execFileSync } from "node:child_process";
import { chmodSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { sharedHost } from "../../support/hosts.js";
import { scratchFolder } from "../../support/scratch.js";
import { pipelineSpec } from "../../support/specs.js";
import { expectCleanFailure as expectFailure, MANAGER, OVERLAY, registerFile } from "./mock-board.js";

/* Every run here has --root and a PATH of its own, so nothing can reach a real device or loader. */

const kernel = (value) => ({
  inputs: { x: { range: [-1, 1], fraction: 4 } },
  outputs: { y: { value, fraction: 4, error: 0.1 } },
});
const host = sharedHost(
  pipelineSpec({
    size: { range: [1, 1e6], value: 1e6 },
    budget: { lut: 900 },
    platform: { loader: "fpga-manager", reconfiguration: { time: "1 us" } },
    functions: { first: kernel("x[-1]"), second: kernel("x[1]") },
    program: [
      { repeat: 2, do: ["u = first(u)"] },
      { repeat: 2, do: ["u = second(u)"] },
    ],
    results: ["u"],
  }),
  { simulated: false },
);

const INPUT = "u\n-0.75\n";
const wrappers = () => host.description.plan.configurations.map(({ wrapper }) => wrapper);

const registers = (changes) => registerFile({ identifier: wrappers()[0].identifier, ...changes });

const images = (extension, bytes) =>
  Object.fromEntries(wrappers().map(({ top }) => [`lib/firmware/${top}.${extension}`, Buffer.from(bytes, "hex")]));

function board(changes = {}) {
  const files = {
    [`${MANAGER}/name`]: "Xilinx Zynq FPGA Manager\n",
    [`${MANAGER}/state`]: "operating\n",
    [`${MANAGER}/flags`]: "1\n",
    [`${MANAGER}/firmware`]: "",
    [`${OVERLAY}/path`]: "",
    [`${OVERLAY}/status`]: "applied\n",
    "sys/class/uio/uio0/name": "other\n",
    "sys/class/uio/uio3/name": "pipewright@43c00000\n",
    "sys/class/uio/uio3/maps/map0/offset": "0x0\n",
    "sys/class/uio/uio3/maps/map0/size": "0x10000\n",
    "dev/uio3": registers(),
    "bin/openFPGALoader": "#!/bin/sh\necho 'ir: 1 isc_done 1 isc_ena 0 init 1 done 1'",
    "out.csv": "earlier results",
    ...images("bin", "ffffffff665599aa"),
    ...images("dtbo", "00"),
    ...images("bit", "00"),
    ...changes,
  };
  const root = scratchFolder(Object.fromEntries(Object.entries(files).filter(([, content]) => content !== null)));
  if (files["bin/openFPGALoader"]) chmodSync(join(root, "bin/openFPGALoader"), 0o755);
  const run = (backend, ...more) => {
    const options = ["--root", root, "--backend", backend, "--partition", "2", "--timeout", "1", "--output", "out.csv"];
    const loader = ["--board", "a b; $(c)", "--images", "lib/firmware"];
    return host.run([...options, ...loader, ...more], INPUT, { cwd: root, env: { PATH: join(root, "bin") } });
  };
  return { root, run, read: (path) => readFileSync(join(root, path), "utf8") };
}

const expectCleanFailure = (mock, result, message, saved = INPUT) => expectFailure(mock, result, message, saved);

describe("a failure ends in a clear message, with the data saved", () => {
  const loader = (script) => () => ({ "bin/openFPGALoader": `#!/bin/sh\n${script}` });
  test.each([
    [
      "a failed load",
      "board",
      () => ({ [`${MANAGER}/state`]: "write error\n", [`${MANAGER}/status`]: "reconfig CRC error\n" }),
      /load 1, of `first`: the load failed.*`write error`.*reconfig CRC error/,
    ],
    ["an image in the wrong byte order", "board", () => images("bin", "ffffffffaa995566"), /wrong byte order.*bootgen/],
    ["a bus in the wrong byte order", "board", () => ({ "dev/uio3": registers({ magic: 0x01005750 }) }), /byte order/],
    ["another design", "board", () => ({ "dev/uio3": registers({ magic: 0 }) }), /no Pipewright design answers/],
    ["a wrong identifier", "board", () => ({ "dev/uio3": registers({ identifier: "7" }) }), /wrong identifier.*0007/],
    ["a stuck device", "board", () => ({ "dev/uio3": registers({ status: 1 }) }), /pass 1.*stuck: nothing moved/],
    ["a device that ends early", "board", () => ({ "dev/uio3": registers({ status: 2 }) }), /results missing/],
    ["a short mapping", "board", () => ({ "dev/uio3": registers().subarray(0, 8) }), /mapping has 8 bytes/],
    ["no UIO device", "board", () => ({ "sys/class/uio/uio3/name": null }), /no UIO device/],
    ["a mainline kernel", "fpga-manager", () => ({ [`${MANAGER}/firmware`]: null }), /use --backend overlay/],
    ["a missing image", "board", () => ({ [`lib/firmware/${wrappers()[1].top}.bin`]: null }), /^error: cannot read/],
    ["an overlay that fails", "overlay", () => ({ [`${OVERLAY}/status`]: "unapplied\n" }), /`unapplied`/],
    ["DONE left low", "openfpgaloader", loader("echo 'isc_done 1 init 1 done 0'"), /reports `done 0`/],
    ["a loader that fails", "openfpgaloader", loader("echo no cable >&2; exit 1"), /openFPGALoader failed: no cable/],
    ["a loader that hangs", "openfpgaloader", loader("exec /bin/sleep 60"), /openFPGALoader timed out/],
    ["no loader", "openfpgaloader", () => ({ "bin/openFPGALoader": null }), /openFPGALoader failed: No such file/],
  ])("%s", (_, backend, changes, message) => {
    const mock = board(changes());
    expectCleanFailure(mock, mock.run(backend), message);
  });

  test("a load that never returns", () => {
    const mock = board();
    rmSync(join(mock.root, MANAGER, "firmware"));
    execFileSync("mkfifo", [join(mock.root, MANAGER, "firmware")]);
    expectCleanFailure(mock, mock.run("board"), /firmware timed out/);
  });

  test.each([
    ["fpga-manager", `${MANAGER}/firmware`, "bin"],
    ["overlay", `${OVERLAY}/path`, "dtbo"],
  ])("a second load through %s that has no effect keeps the first one's work", (backend, attribute, extension) => {
    const mock = board();
    expectCleanFailure(
      mock,
      mock.run(backend),
      /load 2, of `second`: wrong identifier.*\n.*before load 2/,
      "u\n0.1875\n",
    );
    expect([mock.read(attribute), mock.read(`${MANAGER}/flags`)]).toEqual([`${wrappers()[1].top}.${extension}`, "0"]);
  });

  test("an earlier rescue is kept", () => {
    const mock = board({ "pipewright-rescue.csv": "earlier", [`${MANAGER}/state`]: "reset\n" });
    expectCleanFailure(mock, mock.run("board"), /pipewright-rescue\.csv\.2/, "earlier");
    expect(mock.read("pipewright-rescue.csv.2")).toBe(INPUT);
  });
});

test("openFPGALoader gets its arguments as they are, and a run through it ends well", () => {
  const mock = board({
    "bin/openFPGALoader": '#!/bin/sh\nprintf "%s\\n" "$@" >> calls\n/bin/cp "$4" bar\necho isc_done 0 done 1',
    ...Object.fromEntries(
      wrappers().map(({ top, identifier }) => [`lib/firmware/${top}.bit`, registers({ identifier })]),
    ),
  });
  expect(mock.run("openfpgaloader", "--registers", "bar", "--timeout", "30")).toMatchObject({ status: 0 });
  expect(mock.read("out.csv")).toBe("u\n0.1875\n");
  expect(mock.read("calls")).toBe(
    wrappers()
      .map(({ top }) => `-m\n-b\na b; $(c)\nlib/firmware/${top}.bit\n`)
      .join(""),
  );
});
