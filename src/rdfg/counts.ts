/** A whole number that is known only at run time. `value` is the one expected. */
export interface RunTimeCount {
  readonly name: string;
  readonly min: number;
  readonly max: number;
  readonly value: number;
}

export type CountValues = ReadonlyMap<string, number>;

/** `offset` + `scale` × `count` iterations, which is never negative in the count's range. */
export interface Turns {
  readonly count: RunTimeCount;
  readonly scale: number;
  readonly offset: number;
}

export const turnsAt = ({ scale, offset }: Pick<Turns, "scale" | "offset">, value: number) => offset + scale * value;

/** The iterations at the two ends of the count's range. */
export const turnsAtEnds = (turns: Turns) => [turnsAt(turns, turns.count.min), turnsAt(turns, turns.count.max)];

/** Whether one of these repeats runs, whatever the counts are, as one of `k` and `10 - k` does. */
export function oneAlwaysRuns(repeats: readonly Turns[]): boolean {
  return repeats.some(({ count }) =>
    [0, 1].every((end) => repeats.some((turns) => turns.count.name === count.name && turnsAtEnds(turns)[end] > 0)),
  );
}
