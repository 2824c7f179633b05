import { CircuitBuilder } from "../../circuit/builder.js";
import type { Circuit, Net } from "../../circuit/circuit.js";
import { capacityOf, type Format } from "../../numbers/format.js";

/*
 * One step of Wallace (1996) turns four values x into ±(x - t), where t is half their sum.
 *
 * Where the sum S is odd, rounding t up adds 1 + S to the sum of squares, in last places squared, and rounding it down
 * adds 1 - S. A ledger holds half of all that has been added, and t is rounded in the direction that moves the ledger
 * towards zero. So the pool's sum of squares never strays by more than the largest |S| + 1, however long it runs.
 */

/**
 * For each of Wallace's four matrices, a set bit for each row that is t - x rather than x - t. Their columns are put in
 * the order of their rows, which needs no crossbar and changes nothing, as the four values are drawn alike.
 */
const NEGATED_ROWS = [0b0011, 0b0110, 0b1001, 0b1100] as const;

export const GROUP = 4;

/** Takes a value an item, with its `phase` in its group, and gives the mixed value four items later. */
export function mixerCircuit(format: Format): Circuit {
  const builder = new CircuitBuilder();
  const words = capacityOf(format);
  const twoBits = (name: string) => builder.input(name, { min: 0n, max: 3n }, { width: 2, signed: false, fraction: 0 });
  const drawn = builder.input("drawn", words, format);
  const [phase, matrix] = [twoBits("phase"), twoBits("matrix")];
  const zero = builder.constant(0n);
  const isLast = builder.equal(phase, builder.constant(3n));
  const delayed = (net: Net, items: number): Net => {
    if (items === 0) return net;
    const register = builder.register(builder.range(net));
    builder.feed(register, net);
    return delayed(register, items - 1);
  };
  const held = (net: Net): Net => {
    const register = builder.register(builder.range(net));
    builder.feed(register, builder.mux(isLast, net, register));
    return register;
  };

  builder.origin = { name: "sum", description: "sum of a group" };
  const partial = builder.register({ min: 3n * words.min, max: 3n * words.max });
  const sum = builder.add(partial, drawn);
  builder.feed(partial, builder.narrow(builder.mux(isLast, zero, sum), builder.range(partial)));
  const [half, isNegative] = [builder.shift(sum, -1), builder.less(sum, zero)];
  const isRounded = builder.and(isLast, builder.bit(sum, 0));

  builder.origin = { name: "ledger", description: "what rounding has added to the sum of squares" };
  const most = -2n * words.min;
  const ledger = builder.register({ min: -most, max: most });
  // The ledger moves once a group, so its change can come an item late and its sign be two old: the loop gains time.
  const isShort = delayed(builder.less(ledger, zero), 2);
  const maskOf = (bit: Net) => builder.mux(bit, builder.constant(-1n), zero);
  const isDown = builder.xor(builder.xor(isShort, isNegative), builder.constant(1n));
  const change = builder.mux(isRounded, builder.xor(half, maskOf(isDown)), zero);
  const moved = builder.add(ledger, delayed(change, 1), delayed(isRounded, 1));
  builder.feed(ledger, builder.narrow(moved, builder.range(ledger)));

  builder.origin = { name: "mixed", description: "a row of the matrix" };
  const t = held(builder.add(half, builder.and(isRounded, builder.xor(isShort, isNegative))));
  const rows = NEGATED_ROWS.flatMap((signs) => [0, 1, 2, 3].map((row) => BigInt((signs >> row) & 1)));
  const flip = maskOf(builder.table(builder.concat(held(matrix), phase, 2), rows));
  const exact = builder.subtract(builder.xor(delayed(drawn, GROUP), flip), builder.xor(t, flip));
  const top = builder.shift(exact, 1 - format.width);
  const fits = builder.or(builder.equal(top, zero), builder.equal(top, builder.constant(-1n)));
  const end = builder.mux(builder.less(exact, zero), builder.constant(words.min), builder.constant(words.max));
  builder.output("mixed", builder.narrow(builder.mux(fits, exact, end), words), format);
  return builder.finish();
}

/** The same arithmetic in doubles, a group at a time, which is many times quicker than the circuit's own model. */
export class Mixer {
  private ledger = 0;
  private readonly limit: number;

  constructor({ width }: Format) {
    this.limit = 2 ** (width - 1);
  }

  /** Replaces the four words from `at`. */
  mix(words: Int32Array, at: number, matrix: number): void {
    const sum = words[at] + words[at + 1] + words[at + 2] + words[at + 3];
    let t = Math.floor(sum / 2);
    if (2 * t !== sum) {
      const roundsUp = this.ledger < 0 !== sum < 0;
      this.ledger += roundsUp ? t + 1 : -t;
      if (roundsUp) t++;
    }
    const signs = NEGATED_ROWS[matrix];
    for (let row = 0; row < GROUP; row++) {
      const exact = (words[at + row] - t) * (1 - 2 * ((signs >> row) & 1));
      words[at + row] = exact >= this.limit ? this.limit - 1 : exact < -this.limit ? -this.limit : exact;
    }
  }
}
