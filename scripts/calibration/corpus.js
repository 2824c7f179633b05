import { seededRandom } from "../../dist/numbers/random.js";
import { randomKernel } from "../../test/support/random-kernel.js";

/** For each family: a device, and a clock in MHz at which a stage holds two or three adders. */
export const PLATFORMS = {
  xc4v: { device: "xc4vsx55", megahertz: 120 },
  xc6v: { device: "xc6vsx475t", megahertz: 160 },
  xc7: { device: "xc7a200t", megahertz: 150 },
  xcup: { device: "xczu3eg", megahertz: 250 },
  ecp5: { device: "lfe5u-85f", megahertz: 80 },
  ice40: { device: "ice40hx8k", megahertz: 55 },
};
export const ICE40_ULTRA_PLUS = { device: "ice40up5k", megahertz: 22 };

/** The designs of the fit and those that check it come from different seeds. */
export const SEEDS = { fit: 1, check: 2, budgets: 5, clocks: 4 };

const UNARY = [
  ["exp(@)", [-2, 1]],
  ["log(@)", [0.25, 20]],
  ["sqrt(@)", [0.01, 9]],
  ["sin(@)", [-3, 5]],
  ["cos(@)", [0, 1.5]],
  ["atan(@)", [-4, 4]],
  ["1 / @", [0.5, 30]],
  ["normcdf(@)", [-3, 3]],
];

function makers(random, mostBits) {
  const between = (low, high) => low + Math.floor(random() * (high - low + 1));
  const pick = (list) => list[between(0, list.length - 1)];
  const kernel = (ranges, value, bits) => ({
    inputs: Object.fromEntries(ranges.map((range, k) => [`x${k}`, { range }])),
    outputs: { y: { value, error: 2 ** -bits } },
  });
  const unit = () => [pick([-1, 0, 0.3]), pick([0.9, 1, 1.7])];
  const constant = () => (4 * random() - 2).toFixed(5);
  const arithmetic = () => {
    const spec = randomKernel(random, { operations: between(4, mostBits - 4), offsets: random() < 0.25 });
    for (const output of Object.values(spec.outputs)) output.error = Math.max(output.error, 2 ** -mostBits);
    return spec;
  };
  const call = () => {
    const [text, range] = pick(UNARY);
    return kernel([range], text.replace("@", "x0"), between(8, mostBits));
  };
  /** Functions and a division among sums and products. */
  const composite = () => {
    const positive = () =>
      pick([`(x0^2 + ${between(1, 5) / 4})`, `(x1 * x2 + ${between(2, 4)})`, `(${between(3, 9)} - 1.37 * x2)`]);
    const term = () =>
      pick([
        () => `x${between(0, 2)} / ${positive()}`,
        () => `${pick(["log", "sqrt"])}${positive()}`,
        () => `x1 * ${pick(["exp", "sin", "cos", "atan"])}(${constant()} * x0 + x2)`,
      ])();
    const value = `${term()} ${pick(["+", "-", "*"])} ${random() < 0.3 ? term() : `(x0 + ${constant()} * x1)`}`;
    return kernel([unit(), unit(), unit()], value, between(6, mostBits - 4));
  };
  const product = () => kernel([unit(), unit()], "x0 * x1", between(8, mostBits + 6));
  const scaled = () => kernel([unit(), unit()], `${constant()} * x0 + ${constant()} * x1`, between(8, mostBits + 4));
  const plain = () => ({ ...kernel([unit(), unit()], "x0 * x1 + x0", between(5, 11)), wordlength: "uniform" });
  const float = () => ({
    inputs: { x0: { range: [-30, 100] }, x1: { range: [0.01, 50] } },
    outputs: { y: pick(["x0 + x1", "x0 * x1", "x0 * x1 - x1", "max(x0, x1) + x1"]) },
    arithmetic: "float",
    mantissa: between(7, mostBits),
  });
  const filter = () => ({
    inputs: { x0: { range: [-1, 1], fraction: between(6, mostBits - 4) } },
    outputs: { y: { value: `0.5 * y[-1] + ${constant()} * x0 + ${constant()} * x0[-2]`, error: 2 ** -between(6, 12) } },
  });
  return [arithmetic, call, composite, product, arithmetic, float, composite, scaled, call, arithmetic, plain, filter];
}

/** An endless, seeded run of kernel specs: single operators and random kernels, each on one of the platforms. */
export function* kernelSpecs(seed, platforms, mostBits) {
  const random = seededRandom(seed);
  const kinds = makers(random, mostBits);
  for (let k = 0; ; k++) {
    const { device, megahertz } = platforms[Math.floor(random() * platforms.length)];
    const clock = `${Math.round(megahertz * (0.65 + 0.7 * random()))} MHz`;
    const budget = random() < 0.35 ? { budget: { dsp: 0 } } : {};
    yield { name: `k${seed}_${k}`, kind: "kernel", device, clock, ...budget, ...kinds[k % kinds.length]() };
  }
}
