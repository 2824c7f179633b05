import { compileModel } from "../../../src/circuit/simulator.js";
import { greatest, least } from "../../../src/numbers/integers.js";

/** The engine by its definition: the whole circuit at every point. */
export function plainSums(sums) {
  const { rule, axes, circuit, feeds, scalarPorts, recursion } = sums;
  const model = compileModel(circuit);
  return ({ density, sent }) => {
    const weight = (k) => (k === 0 || k === density ? 1n : rule === "simpson" && k % 2 === 1 ? 4n : 2n);
    const sum = (at, scalars, next) => {
      if (at.length === axes) {
        return model(
          feeds.map((feed, port) => {
            if (feed.from === "scalar") return scalars[scalarPorts.indexOf(feed.port)];
            if (feed.from === "next") return next[at[1]];
            const twice = BigInt(at[feed.axis]) << BigInt(circuit.inputs[port].format.fraction + 1);
            return (twice / BigInt(density) + 1n) >> 1n;
          }),
        );
      }
      let totals = circuit.outputs.map(() => 0n);
      for (let k = 0; k <= density; k++) {
        totals = sum([...at, k], scalars, next).map((term, port) => totals[port] + weight(k) * term);
      }
      return totals;
    };
    if (!recursion)
      return sum(
        [],
        sent.map(([word]) => word),
        [],
      );
    const [values, [dates], ...scalars] = sent;
    let [next, alarm] = [values, 0n];
    for (let date = 0; ; date++) {
      const words = scalars.map((column) => column[date]);
      if (date + 1 >= dates) return [sum([0], words, next)[0], alarm];
      next = Array.from({ length: density + 1 }, (_, k) => {
        const value = (((2n * sum([k], words, next)[0]) >> BigInt(recursion.shift)) + 1n) >> 1n;
        const held = least(greatest(value, recursion.allowed.min), recursion.allowed.max);
        if (held !== value) alarm = 1n;
        return held;
      });
    }
  };
}
