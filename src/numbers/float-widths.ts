/** With the hidden bit. */
export const MANTISSA_BITS = { least: 4, most: 53 } as const;
/** Past 30 bits, exponents do not fit the integers that JavaScript shifts by. */
export const EXPONENT_BITS = { least: 2, most: 30 } as const;
