/**
 * The stochastic cross-correlation of two streams of zeros and ones (Alaghi and Hayes, 2013): 1 where they overlap as
 * much as their values allow, −1 where as little, and 0 where AND multiplies them, as it does any constant stream.
 */
export function crossCorrelation(x: ArrayLike<number>, y: ArrayLike<number>): number {
  const { length } = x;
  if (y.length !== length) throw new RangeError(`streams of ${length} and ${y.length} cycles cannot be compared`);
  let [inX, inY, inBoth] = [0, 0, 0];
  for (let cycle = 0; cycle < length; cycle++) {
    inX += x[cycle];
    inY += y[cycle];
    inBoth += x[cycle] & y[cycle];
  }
  const excess = (overlap: number) => overlap * length - inX * inY;
  if (excess(inBoth) === 0) return 0;
  const extreme = excess(inBoth) > 0 ? Math.min(inX, inY) : Math.max(0, inX + inY - length);
  return excess(inBoth) / Math.abs(excess(extreme));
}
