/**
 * Applies `rule(at, position, inside)` at each point of a grid, by brute force. `at(...offsets)` is a neighbour in
 * `data`, or zero beyond an edge. The rule's last argument is the point's place in the stream.
 */
export function overGrid(shape, data, rule) {
  const positions = shape.reduce(
    (heads, extent) => heads.flatMap((head) => Array.from({ length: extent }, (_, index) => [...head, index])),
    [[]],
  );
  const values = new Map(positions.map((position, item) => [`${position}`, data[item]]));
  return positions.map((position, item) => {
    const key = (offsets) => `${position.map((index, axis) => index + offsets[axis])}`;
    const at = (...offsets) => values.get(key(offsets)) ?? 0;
    return rule(at, position, (...offsets) => values.has(key(offsets)), item);
  });
}
