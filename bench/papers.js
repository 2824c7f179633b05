// The results of the papers that have no section of their own, beside ours.
import { readFileSync } from "node:fs";
import { parse } from "yaml";
import { built, table } from "./harness.js";

/** Quoted: the speed-ups of Niu et al.'s Table III. */
const PLANS = { "barrier-plan": 1.95, "particle-filter-plan": 2.19, "migration-plan": 1.31 };

export function plansBench() {
  const rows = Object.entries(PLANS).map(([name, quoted]) => {
    const { design, folder } = built(`specs/${name}.yaml`);
    const { plan } = design;
    const schedule = JSON.parse(readFileSync(`${folder}/schedule.json`, "utf8"));
    const lanes = (each) => [...new Set(Object.values(each.lanes))].join(", ");
    const fixed = schedule.configurations.find(({ name }) => name === schedule.static.configurations[0]);
    const figures = [plan.staticSeconds, plan.seconds, plan.staticSeconds / plan.seconds].map((x) => x.toFixed(2));
    return [name, lanes(fixed), plan.configurations.map(lanes).join(", "), ...figures, quoted];
  });
  return table(["Spec", "Static lanes", "Dynamic lanes", "Static s", "Dynamic s", "Speed-up", "In the paper"], rows);
}

/** Quoted: LUTs and clock periods of Becker et al.'s general and specialised cores. */
const CORES = {
  operators: [3 * 5829 + 2 * 54 + 81, 3 * 1015 + 2 * 54 + 81, 3.11, 2.49],
  measured: [13759, 2977, 4.76, 4.31],
};
const LOADS = [
  ["operators", "full, in 1.6 s", { time: "1.6 s" }, "26 and 146 lanes; 0.01"],
  ["operators", "full, at 200 MB/s", { rate: "200 MB/s" }, "0.18"],
  ["operators", "8 regions", { rate: "300 MB/s", regions: 8 }, "5.4"],
  ["measured", "full", { rate: "300 MB/s" }, "34 and 159 lanes"],
  ["measured", "16 regions", { rate: "300 MB/s", regions: 16 }, "4.7"],
];

export function constantsBench() {
  const heat = {
    ...parse(readFileSync("specs/heat.yaml", "utf8")),
    device: "xc6vlx760",
    grid: { points: 9, steps: 64 },
  };
  const rows = LOADS.map(([costs, label, load, quoted]) => {
    const [general, specialised, ...periods] = CORES[costs];
    const cost = { general: { lut: general }, specialised: { lut: specialised } };
    const clock = { general: `1 / ${periods[0]} GHz`, specialised: `1 / ${periods[1]} GHz` };
    const { reconfiguration } = built({
      ...heat,
      reconfiguration: { cost, clock, nodes: 3000 * 60000, ...load },
    }).design;
    const design = reconfiguration.designs.find(({ kind }) => kind === (load.regions ? "partial" : "full"));
    const ratios = [design.speedUp, design.ideal.speedUp].map((ratio) => Number(ratio.toPrecision(3)));
    return [costs, label, reconfiguration.static.lanes, design.lanes, ...ratios, quoted];
  });
  return table(
    ["Costs", "Design", "Static lanes", "Specialised lanes", "Speed-up", "`ideal` speed-up", "In the paper"],
    rows,
  );
}

function meanErrorOf(value, bitstream) {
  const byte = { range: [0, "255/256"], fraction: 8 };
  const { design } = built({
    kind: "kernel",
    arithmetic: "bitstream",
    bitstream,
    inputs: { x: byte, y: byte },
    outputs: { z: { value, mean: 0.5 } },
  });
  return `${(100 * design.bitstream.outputs.z.mean.value).toPrecision(3)}%`;
}

export function othersBench() {
  const { random } = built("specs/gaussian.yaml").design;
  const lastPlaces = (random.accuracy.value * 2 ** 11).toFixed(3);
  return table(
    ["Figure", "Ours", "Quoted"],
    [
      [
        "Box-Muller at 16 bits to 8.2 sigma: table bits",
        random.tableBits.toLocaleString("en-US"),
        "24,704 (Lee et al. 2006)",
      ],
      ["its error, in last places", `${lastPlaces}, proved`, "1, leaving out the last product's rounding"],
      [
        "Mean error of an 8-bit product from 256 bits: P2LSG",
        meanErrorOf("x * y", { method: "p2lsg", length: 256 }),
        "0.39% (Moghadam et al. 2023)",
      ],
      ["Sobol", meanErrorOf("x * y", { method: "direct-ld", length: 256 }), "0.19% (Najafi et al. 2019)"],
    ],
  );
}
