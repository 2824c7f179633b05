/** A function of a graph's node and of its own values on other nodes, worked out once for each. */
export function onceEach<Node extends object, Value>(
  rule: (node: Node, of: (other: Node) => Value) => Value,
): (node: Node) => Value {
  const known = new WeakMap<Node, Value>();
  const of = (node: Node): Value => {
    const value = known.get(node) ?? rule(node, of);
    known.set(node, value);
    return value;
  };
  return of;
}
