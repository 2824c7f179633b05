/** Seeded random kernel specs, for tests and benchmarks. `random` gives reals in [0, 1). */
export function randomKernel(random, { operations, inputs: inputCount = 3, inputBits, offsets = false, outputs = 2 }) {
  const pick = (list) => list[Math.floor(random() * list.length)];
  const between = (low, high) => low + Math.floor(random() * (high - low + 1));
  const constant = () => pick([0.1, 0.25, 0.3, 0.5, 0.83, 1, 1.5, 3, 0.015625, 1.772, -0.38, -2, -0.9]);

  // Each value carries a rough size, so that long chains can be scaled to stay near 1.
  const values = [];
  const inputs = {};
  for (let k = 0; k < inputCount; k++) {
    const fraction = inputBits ? between(-1, inputBits) : pick([undefined, undefined, 0, 5, 11]);
    const step = 2 ** -(fraction ?? 4);
    const words = 2 ** (inputBits ?? (fraction ?? 4) + between(0, 3));
    const low = pick([0, -words / 2, -words / 2, between(-words, words)]) * step;
    const range = [low, low + Math.max(1, between(words / 2, words - 1)) * step];
    inputs[`x${k}`] = { range, ...(fraction !== undefined && { fraction }) };
    const size = Math.max(...range.map(Math.abs));
    values.push({ text: `x${k}`, size });
    if (offsets) values.push({ text: `x${k}[${pick([-3, -1, 1, 2])}]`, size });
  }

  const unused = new Set();
  const operand = () => {
    const value = unused.size > 0 && random() < 0.6 ? pick([...unused]) : pick(values);
    unused.delete(value);
    return value;
  };
  const binary = (write, size) => () => {
    const [a, b] = [operand(), operand()];
    return { text: write(a.text, b.text), size: size(a.size, b.size) };
  };
  const unary = (write, size) => () => {
    const [a, c] = [operand(), constant()];
    return { text: write(a.text, `(${c})`), size: size(a.size, Math.abs(c)) };
  };
  const [plus, times] = [(a, b) => a + b, (a, b) => a * b];
  const sum = binary((a, b) => `${a} ${pick(["+", "-"])} ${b}`, plus);
  const product = binary((a, b) => `${a} * ${b}`, times);
  const scaled = unary((a, c) => `${c} * ${a}`, times);
  const makers = [
    ...[sum, sum, sum, sum, product, product, product, scaled, scaled],
    unary((a, c) => `${a} + ${c}`, plus),
    unary(
      (a, c) => `${a} / ${c}`,
      (a, c) => a / c,
    ),
    unary(
      (a) => `${a}^2`,
      (a) => a * a,
    ),
    unary(
      (a) => `${pick(["abs", "-"])}(${a})`,
      (a) => a,
    ),
    binary((a, b) => `${pick(["min", "max"])}(${a}, ${b})`, Math.max),
    // Continuous where the branches meet, so that real inputs have a small bound.
    binary((a, b) => `if(${a} < ${b}, ${a}, ${b} + 0.3 * (${a} - ${b}))`, plus),
  ];
  if (inputBits) {
    const test = () => `x0 ${pick(["<", "<=", ">", ">=", "==", "!="])} ${constant()} * x${between(0, inputCount - 1)}`;
    const condition = () => pick([test(), `${test()} and ${test()}`, `not (${test()}) or ${test()}`]);
    makers.push(binary((a, b) => `if(${condition()}, ${a}, ${b})`, Math.max));
  }

  const lets = {};
  for (let count = 0; count < operations; count++) {
    let { text, size } = pick(makers)();
    const scale = 2 ** Math.round(Math.log2(size));
    if (size > 16 || size < 1 / 4) [text, size] = [`(${text}) / ${scale}`, size / scale];
    const named = random() < 0.3 || text.length > 120;
    if (named) lets[`t${count}`] = text;
    values.push({ text: named ? `t${count}` : `(${text})`, size });
    unused.add(values.at(-1));
  }
  const groups = Array.from({ length: outputs }, (_, k) => [...unused].filter((_, j) => j % outputs === k));
  const described = groups
    .filter((group) => group.length > 0)
    .map((group, k) => {
      const size = group.reduce((total, value) => total + value.size, 0);
      return [`y${k}`, { value: group.map(({ text }) => text).join(" + "), error: size * 2 ** -between(4, 20) }];
    });
  return { kind: "kernel", inputs, let: lets, outputs: Object.fromEntries(described) };
}
