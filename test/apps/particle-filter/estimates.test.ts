import { expect, test } from "vitest";
import { estimates, filterOf, kalman, normals, rms, shipped } from "./filters.js";

function track(steps, normal) {
  let x = normal();
  return Array.from({ length: steps }, () => {
    x = 0.9 * x + 0.5 * normal();
    return x;
  });
}

test("the linear example follows the Kalman filter, through a gap and after an outlier", () => {
  const normal = normals(3);
  const readings = track(70, normal).map((x, step) => (step >= 20 && step < 24 ? "" : x + 0.7 * normal()));
  // 20 deviations from every particle: exp gives 1e-87.
  readings[45] = 15;
  const exact = kalman(readings.map((z) => (z === "" ? [] : [[z, 0.49]])));
  const { rows, warnings } = estimates(shipped("tracking"), `z\n${readings.join("\n")}\n`);
  const misses = rows.map(([mean], step) => mean - exact[step]);
  expect([rows.length, warnings]).toEqual([70, []]);
  expect(rms(misses.slice(0, 45))).toBeLessThan(0.03);
  expect(rows[45][0]).toBeGreaterThan(rows[44][0] + 1);
  expect(rms(misses.slice(53))).toBeLessThan(0.05);
});

test("where one of two sensors is empty, only its term is dropped", () => {
  const spec = filterOf({
    particles: 4096,
    state: { x: { range: [-8, 8], initial: "normal(0, 1)", next: "normal(0.9 * x, 0.5)" } },
    observations: { a: { range: [-8, 8] }, b: { range: [2, 18] } },
    log_likelihood: "-0.5 * ((a - x)^2 / 0.49 + (b - 10 - x)^2)",
    outputs: { x: "x" },
  });
  const normal = normals(5);
  const rows = track(40, normal).map((x, step) => [
    step % 2 ? "" : x + 0.7 * normal(),
    step % 3 ? "" : 10 + x + normal(),
  ]);
  const exact = kalman(rows.map(([a, b]) => [...(a === "" ? [] : [[a, 0.49]]), ...(b === "" ? [] : [[b - 10, 1]])]));
  const got = estimates(spec, `a,b\n${rows.join("\n")}\n`).rows;
  expect(rms(got.map(([mean], step) => mean - exact[step]))).toBeLessThan(0.04);
});

test("each written draw is independent, a `let` is one draw, and a row without observations is not weighed", () => {
  const state = (initial, next) => ({ range: [-8, 8], initial, next });
  const spec = filterOf({
    particles: 8192,
    state: {
      a: state("uniform(1, 3)", "a"),
      b: state("2 * a", "a + b - 3 * a"),
      twice: state(0, "kick + kick"),
      apart: state(0, "normal(0, 0.5) + normal(0, 0.5)"),
      coin: { range: [0, 1], resolution: 1, initial: 0, next: "if(uniform(0, 1) < 0.3, 1 - coin, coin)" },
    },
    observations: { z: { range: [0, 1] } },
    let: { kick: "normal(0, 0.5)" },
    log_likelihood: "-abs(z - a) - a",
    outputs: { a: "a", b: "abs(b)", twice: "twice^2", apart: "apart^2", heads: "coin == 1", high: "a + 0.1 > 2.6" },
  });
  const [got] = estimates(spec, 'z\n""\n').rows;
  for (const [at, expected] of [2, 0, 1, 0.5, 0.3, 0.25].entries())
    expect(Math.abs(got[at] - expected), `output ${at}`).toBeLessThan(0.001 + 0.06 * expected);
});

test("the robot is found as it drives round, across the wrap of its heading and with landmarks out of sight", () => {
  const normal = normals(7);
  const landmarks = [
    [-9, -9],
    [9, -9],
    [0, 9],
  ];
  let [x, y, heading] = [0.5, -4.5, 0.1];
  const truth = [];
  const lines = Array.from({ length: 60 }, (_, step) => {
    const travelled = 0.5 + 0.05 * normal();
    [x, y] = [x + travelled * Math.cos(heading), y + travelled * Math.sin(heading)];
    heading += 0.11 + 0.03 * normal();
    truth.push([x, y, heading]);
    const ranges = landmarks.map(([u, v], at) => (step % 5 === at ? "" : Math.hypot(x - u, y - v, 2) + 0.3 * normal()));
    return [0.5, 0.11, ...ranges];
  });
  const csv = `distance,turn,range_a,range_b,range_c\n${lines.join("\n")}\n`;
  const { rows, warnings } = estimates(shipped("robot-localisation", "particles=1024"), csv);
  const misses = rows.map(([u, v, cos, sin], step) => {
    const [x, y, heading] = truth[step];
    return [Math.hypot(u - x, v - y), Math.hypot(cos - Math.cos(heading), sin - Math.sin(heading))];
  });
  expect([heading > 1.5 * Math.PI, warnings]).toEqual([true, []]);
  // One range alone is off by 0.3 m.
  expect(rms(misses.slice(10).map(([position]) => position))).toBeLessThan(0.25);
  expect(rms(misses.slice(10).map(([, angle]) => angle))).toBeLessThan(0.1);
});
