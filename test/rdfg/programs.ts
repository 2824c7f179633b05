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
