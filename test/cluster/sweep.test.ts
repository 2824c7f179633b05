import { execFile, execFileSync } from "node:child_process";
import { chmodSync, existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { scratchFolder } from "../support/scratch.js";

const SPEC = `name: scale
kind: kernel
device: xc7a200t
clock: 100 MHz
inputs:
  x: { range: [0, 15], fraction: 0 }
outputs:
  y: { value: 0.3 * x, error: 0.25 }
`;
const FIVE_POINTS = "outputs.y.error=0.5,0.25,0.1,0.05,0.01";
const ONE_POINT = "outputs.y.error=0.5";

const slurm = (tool, ...args) => execFileSync(tool, args, { encoding: "utf8" }).trim();
const queue = () => slurm("squeue", "--noheader", "--array", "--format=%j %T").split("\n").filter(Boolean);
const until = (condition) => vi.waitUntil(condition, { timeout: 120_000, interval: 100 });

afterEach(async () => {
  slurm("scancel", "--me");
  await until(() => queue().length === 0);
});

/**
 * A folder with an awkward name. `worker` is JavaScript that every Slurm task runs first, and `wrappers` are shell
 * scripts that stand in front of Slurm's tools, with the tool itself as $real.
 */
function site({ worker = "", wrappers = {} } = {}) {
  const name = `a b'c"%j$HOME\\d`;
  const scripts = Object.entries(wrappers).map(([tool, body]) => [
    `bin/${tool}`,
    `#!/bin/sh\nreal=${slurm("which", tool)}\ncd "$NOTES"\n${body}\nexec "$real" "$@"\n`,
  ]);
  const root = scratchFolder({
    [`${name}/scale.yaml`]: SPEC,
    "worker.cjs": `const fs = require("node:fs");
      const note = (name) => process.env.NOTES + "/" + name;
      const isFirst = () => { try { fs.mkdirSync(note("first")); return true; } catch { return false; } };
      if (process.env.SLURM_JOB_ID && require("node:worker_threads").isMainThread) { ${worker} }`,
    ...Object.fromEntries(scripts),
  });
  for (const [path] of scripts) chmodSync(join(root, path), 0o755);
  const cwd = join(root, name);

  function start(out, values, flags, environment = {}) {
    const env = {
      ...process.env,
      PATH: `${root}/bin:${process.env.PATH}`,
      NOTES: root,
      NODE_OPTIONS: `--require ${root}/worker.cjs`,
      PIPEWRIGHT_CACHE: join(cwd, `${out}-cache`),
      ...environment,
    };
    const args = [resolve("dist/cli/main.js"), "sweep", "scale.yaml", "--vary", values, "-o", out, ...flags];
    const run = {};
    run.ended = new Promise((done) => {
      run.child = execFile(process.execPath, args, { cwd, env }, (error, stdout, stderr) =>
        done({ status: error ? (error.code ?? error.signal) : 0, printed: stdout + stderr }),
      );
    });
    return run;
  }
  return {
    local: (values) => start("local", values, ["--jobs", "1"]),
    cluster: (values, flags = [], env = {}) => start("cluster", values, ["--executor", "slurm", ...flags], env),
    results: (out) => readFileSync(join(cwd, out, "sweep.json"), "utf8"),
    notes: (file) => readFileSync(join(root, file), "utf8").trim().split("\n"),
    hasNote: (file) => existsSync(join(root, file)),
  };
}

const succeeds = async (run) => expect(await run.ended).toEqual({ status: 0, printed: expect.any(String) });
const HANG = "Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100)";

test("split arrays give the local results within the concurrency, though a worker is killed", async () => {
  const { local, cluster, results, notes } = site({
    worker: `if (isFirst()) process.kill(process.pid, "SIGKILL");
      fs.appendFileSync(note("running"), "1\\n");
      process.on("exit", () => fs.appendFileSync(note("running"), "-1\\n"));`,
    wrappers: { sbatch: `echo "$@" >>submitted` },
  });
  const flags = ["--jobs", "2", "--partition", "other", "--time-limit", "5"];
  await Promise.all([succeeds(local(FIVE_POINTS)), succeeds(cluster(FIVE_POINTS, flags))]);
  expect(results("cluster")).toBe(results("local"));
  expect(JSON.parse(results("cluster")).points.map((point) => point.feasible)).toEqual(Array(5).fill(true));

  const changes = notes("running").map(Number);
  const running = changes.map((_, last) => changes.slice(0, last + 1).reduce((sum, change) => sum + change));
  expect(changes).toHaveLength(10);
  expect(Math.max(...running)).toBeLessThanOrEqual(2);
  const tasks = notes("submitted").map((line) => Number(line.match(/--array=0-(\d+)/)[1]) + 1);
  expect([Math.max(...tasks), tasks.reduce((sum, count) => sum + count)]).toEqual([3, 6]);
  expect(slurm("squeue", "--noheader", "--states=all", "--partition=other", "--format=%l")).toMatch(/^(5:00\s*)+$/);
  expect(queue()).toEqual([]);
});

test("it rides out a submit limit, a lost reply and a silent controller", async () => {
  const { cluster, results, notes } = site({
    wrappers: {
      sbatch: `case "$*" in *--array=0-0*) ;; *) echo "sbatch: error: QOSMaxSubmitJobPerUserLimit" >&2; exit 1 ;; esac
        if mkdir lost 2>/dev/null; then
          "$real" --hold "$@" >stray; echo "sbatch: error: Socket timed out on send/recv operation" >&2; exit 1
        fi`,
      squeue: `if [ -d lost ] && mkdir silent 2>/dev/null; then echo "Unable to contact slurm controller" >&2; exit 1; fi`,
    },
  });
  await succeeds(cluster("outputs.y.error=0.5,0.25"));
  expect(JSON.parse(results("cluster")).points.map((point) => point.feasible)).toEqual([true, true]);
  expect(slurm("squeue", "--noheader", "--states=all", `--jobs=${notes("stray")}`, "--format=%T")).toBe("CANCELLED");
});

test("a point that always fails is tried three times, and its log is quoted", async () => {
  const { cluster, results, notes } = site({
    worker: `fs.appendFileSync(note("tries"), "try\\n"); console.error("the node is on fire"); process.exit(3);`,
  });
  const { status } = await cluster(ONE_POINT).ended;
  expect(JSON.parse(results("cluster")).points[0].reason).toMatch(
    /3 attempts.*FAILED.*\.log says: the node is on fire/,
  );
  expect(status).toBe(1);
  expect(notes("tries")).toHaveLength(3);
});

test("an interrupt cancels the sweep's jobs and no others", async () => {
  slurm("sbatch", "--hold", "--job-name=bystander", "--output=/dev/null", "--wrap=true");
  const { child, ended } = site({ worker: `for (;;) ${HANG};` }).cluster(FIVE_POINTS);
  await until(() => queue().length === 6 && queue().some((line) => line.endsWith("RUNNING")));
  child.kill("SIGINT");
  expect((await ended).status).toBe(130);
  expect(queue()).toEqual(["bystander PENDING"]);
});

test("an interrupt during sbatch leaves the queue empty", async () => {
  const { cluster, hasNote, notes } = site({
    wrappers: { sbatch: `touch began; sleep 1; "$real" --hold "$@" >id; cat id; exit` },
  });
  const { child, ended } = cluster(ONE_POINT);
  await until(() => hasNote("began"));
  child.kill("SIGINT");
  await ended;
  expect(slurm("squeue", "--noheader", "--states=all", `--jobs=${notes("id")}`, "--format=%T")).toBe("CANCELLED");
  expect(queue()).toEqual([]);
});

test("the jobs of a killed sweep do not disturb the next one", async () => {
  const { local, cluster, results, hasNote } = site({
    worker: `if (isFirst()) while (!fs.existsSync(note("second"))) ${HANG};
      else fs.writeFileSync(note("second"), "");`,
  });
  const killed = cluster(ONE_POINT);
  await until(() => hasNote("first"));
  killed.child.kill("SIGKILL");
  await killed.ended;
  const others = "outputs.y.error=0.01,0.5";
  await Promise.all([succeeds(local(others)), succeeds(cluster(others))]);
  expect(results("cluster")).toBe(results("local"));
});

test.each([
  [["--partition", "no such; $(place)"], {}, "invalid partition specified: no such; $(place)"],
  [["--time-limit", "soon"], {}, "--time-limit"],
  [[], { PATH: "/nonexistent" }, "sbatch, squeue, scancel, scontrol not found"],
])("%j with %j is a clear error", async (flags, env, message) => {
  const { status, printed } = await site().cluster(ONE_POINT, flags, env).ended;
  expect([status, printed]).toEqual([2, expect.stringContaining(message)]);
  expect(printed).not.toMatch(/^\s+at /m);
});
