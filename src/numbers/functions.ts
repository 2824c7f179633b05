/** The functions that expressions may call. */
export const NAMED_FUNCTIONS = ["sqrt", "cbrt", "exp", "log", "sin", "cos", "tan", "atan", "normcdf"] as const;
export type NamedFunction = (typeof NAMED_FUNCTIONS)[number];

/** Fixed-point division is a product with the reciprocal. */
export type ElementaryFunction = NamedFunction | "reciprocal";
