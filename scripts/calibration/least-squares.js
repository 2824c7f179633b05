const SWEEPS = 20_000;

/**
 * The non-negative weights that bring each row's `counts` nearest to its `value`, with each miss divided by the row's
 * `scale`. A pull of `stiffness` towards `prior` settles the weights that the rows say little about.
 */
export function nonNegativeFit(rows, prior, stiffness) {
  const weights = [...prior];
  const columns = prior.map((_, j) => rows.map(({ counts, scale }) => counts[j] / scale));
  const misses = rows.map(({ value, scale }, i) => columns.reduce((m, c, j) => m - c[i] * prior[j], value / scale));
  // Coordinate descent, which converges because the problem is convex.
  for (let sweep = 0, moved = 1; sweep < SWEEPS && moved > 1e-9; sweep++) {
    moved = 0;
    columns.forEach((column, j) => {
      const slope = column.reduce((sum, x, i) => sum + x * misses[i], stiffness * (prior[j] - weights[j]));
      const curvature = column.reduce((sum, x) => sum + x * x, stiffness);
      const step = curvature === 0 ? 0 : Math.max(-weights[j], slope / curvature);
      weights[j] += step;
      for (const [i, x] of column.entries()) misses[i] -= step * x;
      moved = Math.max(moved, Math.abs(step));
    });
  }
  return weights;
}
