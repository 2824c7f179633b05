import { STEPPING_METHODS } from "../../kernel/bitstream-schema.js";
import { BITSTREAM_METHODS, type BitstreamChoice } from "../../kernel/kernel.js";
import type { StreamSchedule } from "../../operators/bitstream/design.js";
import { fullLength, scheduleProblem } from "../../operators/bitstream/schedule.js";

export type Family = Pick<StreamSchedule, "method" | "generator">;

export function familiesOf({ method: only, source }: BitstreamChoice): Family[] {
  return BITSTREAM_METHODS.filter((method) => !only || method === only).flatMap((method): Family[] => {
    if (!STEPPING_METHODS.includes(method)) return source ? [] : [{ method }];
    // At full length an LFSR has the errors of a counter, and allows no lanes.
    return [{ method, generator: source ?? "counter" }];
  });
}

/** Narrows the widest source until they have `total` bits among them, or one each. */
function sharedOut(needed: readonly number[], total: number): number[] {
  const bits = [...needed];
  while (bits.reduce((sum, width) => sum + width) > Math.max(total, bits.length))
    bits[bits.lastIndexOf(Math.max(...bits))]--;
  return bits;
}

export interface Pace {
  /** The stream has 2^this cycles, unless the method or the user says otherwise. */
  readonly lengthBits: number;
  readonly interval?: number;
  readonly hasDivider: boolean;
}

/** The schedules of one family and one length that are worth a try, for sources that could use `needed` bits. */
export function schedulesOf(
  family: Family,
  needed: readonly number[],
  choice: BitstreamChoice,
  { lengthBits, interval, hasDivider }: Pace,
): StreamSchedule[] {
  const [shared, whole] = [sharedOut(needed, lengthBits), needed.map((bits) => Math.min(bits, lengthBits))];
  const steps = STEPPING_METHODS.includes(family.method);
  const shapes: Pick<StreamSchedule, "bits" | "digitBits">[] = [{ bits: steps ? shared : whole }];
  if (family.method === "p2lsg" && needed.length > 2) {
    // Each select takes the counter's bits below the one before it.
    const above = (source: number) => shared.slice(1, source).reduce((sum, width) => sum + width, 0);
    const digitBits = shared.map((_, source) => (source === 0 ? 1 : Math.max(1, lengthBits - above(source))));
    shapes.push({ bits: [whole[0], ...shared.slice(1)], digitBits }, { bits: whole, digitBits });
  }
  return shapes.flatMap((shape) => {
    const length = choice.length ?? (steps ? fullLength({ ...family, ...shape }) : 2 ** lengthBits);
    if (!choice.length && Math.ceil(Math.log2(length)) > lengthBits) return [];
    const fewest = 2 ** Math.max(0, Math.ceil(Math.log2(length / (interval ?? length))));
    // A divider's loop may take several clocks for each cycle.
    const counts = choice.lanes ? [choice.lanes] : hasDivider && interval ? [fewest, 2 * fewest, 4 * fewest] : [fewest];
    return counts
      .map((lanes) => ({
        ...family,
        ...shape,
        length,
        lanes,
        ...(hasDivider && { warmUp: lanes * Math.floor(length / lanes / 2) }),
      }))
      .filter((schedule) => schedule.lanes >= fewest && !scheduleProblem(schedule));
  });
}
