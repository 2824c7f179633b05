import type { FloatChoice } from "../../kernel/kernel.js";
import { exponentOf } from "../../numbers/doubles.js";
import { EXPONENT_BITS, MANTISSA_BITS } from "../../numbers/float-widths.js";
import type { FloatProof, FloatProver } from "./prover.js";
import { beyondEveryMantissa, tooFewExponentBits, tooFewMantissaBits } from "./refusals.js";
import { ampleSetting } from "./setting.js";

/** Holds every value that the analysis of ranges accepts, and underflows only where doubles do. */
const AMPLE_EXPONENT = 11;
/** By how much underflow may raise a bound that has no limit, and the ports any bound. */
const ALLOWANCE = 1 / 32;

/** The least of `low` to `high` that works, given that `high` does. One less has been tried, or is below `low`. */
function leastThat(low: number, high: number, works: (value: number) => boolean): number {
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (works(middle)) high = middle;
    else low = middle + 1;
  }
  return high;
}

const within = ({ bounds }: FloatProof, limits: readonly number[]): boolean =>
  bounds.every((bound, k) => bound <= limits[k] && bound < Infinity);

/** Takes the widths that are given; then the least mantissa, the least exponent for that, and the narrowest ports. */
export function chooseWidths(floats: FloatProver, choice: FloatChoice): FloatProof {
  const { graph, prover } = floats;
  const proofs = new Map<string, FloatProof>();
  const proofAt = (mantissa: number, exponent: number): FloatProof => {
    const key = `${mantissa} ${exponent}`;
    const proof = proofs.get(key) ?? floats.prove(ampleSetting(graph, prover.ranges, { mantissa, exponent }), 1);
    proofs.set(key, proof);
    return proof;
  };
  const limits = graph.outputs.map(({ limit }) => limit);
  const meets = (mantissa: number, exponent: number): boolean => within(proofAt(mantissa, exponent), limits);
  const leastMantissa = (exponent: number, from: number = MANTISSA_BITS.least): number =>
    leastThat(from, MANTISSA_BITS.most, (mantissa) => meets(mantissa, exponent));
  const leastExponent = (mantissa: number, from: number = EXPONENT_BITS.least): number => {
    const { bounds } = proofAt(mantissa, AMPLE_EXPONENT);
    const allowed = limits.map((limit, k) => (limit < Infinity ? limit : bounds[k] * (1 + ALLOWANCE)));
    return leastThat(from, AMPLE_EXPONENT, (exponent) => within(proofAt(mantissa, exponent), allowed));
  };

  const [widest, roomiest] = [choice.mantissa ?? MANTISSA_BITS.most, choice.exponent ?? AMPLE_EXPONENT];
  if (!meets(widest, roomiest)) {
    const failed = proofAt(widest, roomiest);
    if (meets(widest, AMPLE_EXPONENT)) {
      const enough = leastExponent(choice.mantissa ?? leastMantissa(AMPLE_EXPONENT), roomiest + 1);
      throw tooFewExponentBits(graph, failed, enough, choice.span);
    }
    if (!meets(MANTISSA_BITS.most, AMPLE_EXPONENT))
      throw beyondEveryMantissa(floats, proofAt(MANTISSA_BITS.most, AMPLE_EXPONENT));
    const mantissa = leastMantissa(AMPLE_EXPONENT, widest + 1);
    const exponent = meets(mantissa, roomiest) ? undefined : leastExponent(mantissa, roomiest + 1);
    throw tooFewMantissaBits(graph, failed, mantissa, exponent);
  }
  const mantissa = choice.mantissa ?? leastMantissa(roomiest);
  const sufficient = proofAt(mantissa, choice.exponent ?? leastExponent(mantissa));
  // A loose bound would let the ports be trimmed until they spoilt the results.
  if (graph.isSampled) return sufficient;
  const tight = floats.prove(sufficient.setting);
  return trimPorts(floats, within(tight, limits) ? tight : sufficient, limits);
}

/** The proof that `chooseWidths` gives; but a given mantissa that misses a limit is not refused. */
export function proveWidths(floats: FloatProver, choice: FloatChoice): FloatProof {
  const { graph, prover } = floats;
  const { mantissa, exponent = AMPLE_EXPONENT } = choice;
  const given = mantissa && floats.prove(ampleSetting(graph, prover.ranges, { mantissa, exponent }), 1);
  const limits = graph.outputs.map(({ limit }) => limit);
  return given && !within(given, limits) ? given : chooseWidths(floats, choice);
}

/** Each fixed-point port in turn gets the fewest fraction bits that its share of the allowance leaves it. */
function trimPorts(floats: FloatProver, ample: FloatProof, limits: readonly number[]): FloatProof {
  const { signals, roles } = floats.graph;
  const cover = ample.boxes.map(({ enclosure }) => enclosure);
  const ports = [...signals.keys()].filter((id) => {
    const [signal, role] = [signals[id], roles[id]];
    return signal.op === "stream"
      ? role.kind === "stream" && signal.input.fraction === undefined
      : role.kind === "output" && role.pinnedFraction === undefined;
  });
  const room = ample.bounds.map((bound, k) => Math.min(bound * ALLOWANCE, limits[k] - bound));
  let best = ample;
  ports.forEach((id, done) => {
    const allowed = ample.bounds.map((bound, k) => Math.min(limits[k], bound + (room[k] * (done + 1)) / ports.length));
    const { setting } = best;
    const coarsest = Math.min(0, -exponentOf(Math.max(1, floats.prover.ranges[id].magnitude)));
    leastThat(coarsest, setting.fractions[id], (fraction) => {
      const proof = floats.proveOn({ ...setting, fractions: setting.fractions.with(id, fraction) }, cover);
      if (within(proof, allowed)) best = proof;
      return best === proof;
    });
  });
  return best;
}
