import fc from "fast-check";

export const call = (name, inputs = ["v"], outputs = ["v"]) => ({ kind: "call", function: name, inputs, outputs });
export const repeat = (count, ...body) => ({ kind: "repeat", count, body });

export const WINDOWS = { p: [0, 0], q: [0, 0], s: [-1, 1], t: [-1, 1], w: [-2, 2] };
export const arrays = (minLength, maxLength) =>
  fc.uniqueArray(fc.constantFrom("a", "b", "c", "d"), { minLength, maxLength });

const anyCall = fc
  .tuple(
    fc.constantFrom(...Object.keys(WINDOWS)),
    fc.array(fc.constantFrom("a", "b", "c", "d"), { maxLength: 3 }),
    arrays(1, 2),
  )
  .map(([name, inputs, outputs]) => call(name, inputs, outputs));

/** Programs over few arrays, so that most calls conflict. */
export function programs(depth, maxLength) {
  if (depth === 0) return fc.array(anyCall, { minLength: 1, maxLength });
  const loop = fc.tuple(fc.integer({ min: 0, max: 4 }), programs(depth - 1, maxLength));
  const statement = fc.oneof(
    anyCall,
    anyCall,
    loop.map(([count, body]) => repeat(count, ...body)),
  );
  return fc.array(statement, { minLength: 1, maxLength });
}

/** The leaves of a program, segment tree or timeline, in the order that they run. */
export function unroll(nodes) {
  return nodes.flatMap((node) => {
    if (node.kind === "run") return Array(node.times).fill(node);
    if (node.kind !== "repeat") return [node];
    const iteration = (at) => [...(at > 0 && node.between ? [node.between] : []), ...unroll(node.body)];
    return Array.from({ length: node.count }, (_, at) => iteration(at)).flat();
  });
}

export const varying = (count, scale, offset, ...body) => ({
  ...repeat(offset + scale * count.value, ...body),
  runTime: { count, scale, offset },
});

export const COUNTS = [
  { name: "k", min: 0, max: 3, value: 1 },
  { name: "flag", min: 0, max: 1, value: 0 },
];
export const everyValue = [0, 1, 2, 3].flatMap((k) => [0, 1].map((flag) => new Map(Object.entries({ k, flag }))));

/** Programs whose repeats also depend on `COUNTS`, alone and in pairs of which one always runs. */
export function countedPrograms(depth, maxLength) {
  if (depth === 0) return programs(0, 2);
  const [[k, flag], body] = [COUNTS, countedPrograms(depth - 1, 2)];
  const statements = fc.oneof(
    anyCall.map((each) => [each]),
    body.map((inner) => [repeat(2, ...inner)]),
    fc
      .tuple(fc.constantFrom([k, 1, 0], [k, -1, 3], [k, 2, 1], [flag, 1, 0]), body)
      .map(([turns, inner]) => [varying(...turns, ...inner)]),
    fc
      .tuple(fc.constantFrom(k, flag), body, body)
      .map(([count, a, b]) => [varying(count, 1, 0, ...a), varying(count, -1, count.max, ...b)]),
  );
  return fc.array(statements, { minLength: 1, maxLength }).map((groups) => groups.flat());
}

/** A program or segment tree with plain numbers for its counts. */
export function withCounts(nodes, values) {
  return nodes.map((node) => {
    if (node.kind !== "repeat") return node;
    const { runTime } = node;
    const count = runTime ? runTime.offset + runTime.scale * values.get(runTime.count.name) : node.count;
    return repeat(count, ...withCounts(node.body, values));
  });
}
