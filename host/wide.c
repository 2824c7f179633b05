#include "wide.h"

/*
 * No two doubles are as close as 2^-TIE_BITS. An enclosure must be narrower by TIE_GUARD_BITS to show a tie, so that
 * how it was computed does not matter.
 */
enum { TIE_BITS = 1100, TIE_GUARD_BITS = 64, LARGEST_EXPONENT = 2000 };

bool pw_is_troubled(const pw_precision *at) { return at->is_undecided || at->no_value; }

static pw_integer least(pw_integer a, pw_integer b) { return pw_compare(a, b) <= 0 ? a : b; }

static pw_integer greatest(pw_integer a, pw_integer b) { return pw_compare(a, b) >= 0 ? a : b; }

static pw_integer shift_up(pw_pool *pool, pw_integer a, long by) {
  return pw_negate(pool, pw_shift(pool, pw_negate(pool, a), by));
}

static pw_integer quotient_up(pw_pool *pool, pw_integer a, pw_integer divisor) {
  return pw_negate(pool, pw_quotient(pool, pw_negate(pool, a), divisor));
}

pw_wide pw_wide_of(pw_precision *at, pw_ratio value) {
  pw_integer scaled = pw_shift(&at->pool, value.numerator, at->fraction);
  return (pw_wide){pw_quotient(&at->pool, scaled, value.denominator), quotient_up(&at->pool, scaled, value.denominator)};
}

pw_wide pw_wide_of_word(pw_precision *at, pw_integer word, long fraction) {
  return (pw_wide){pw_shift(&at->pool, word, at->fraction - fraction), shift_up(&at->pool, word, at->fraction - fraction)};
}

pw_wide pw_wide_whole(pw_precision *at, int64_t value) {
  pw_integer units = pw_shift(&at->pool, pw_integer_of(&at->pool, value), at->fraction);
  return (pw_wide){units, units};
}

pw_wide pw_wide_copy(pw_pool *pool, pw_wide x) { return (pw_wide){pw_copy(pool, x.lo), pw_copy(pool, x.hi)}; }

static pw_wide widen(pw_pool *pool, pw_wide x, pw_integer units) {
  return (pw_wide){pw_subtract(pool, x.lo, units), pw_add(pool, x.hi, units)};
}

static pw_integer units_of(pw_precision *at, long bits) {
  return pw_shift(&at->pool, pw_integer_of(&at->pool, 1), at->fraction - bits);
}

pw_wide pw_wide_blur(pw_precision *at, pw_wide x) { return widen(&at->pool, x, units_of(at, TIE_BITS)); }

void pw_wide_require_tie(pw_precision *at, pw_wide x) {
  if (pw_is_troubled(at)) return;
  at->is_undecided = pw_compare(pw_subtract(&at->pool, x.hi, x.lo), units_of(at, TIE_BITS + TIE_GUARD_BITS)) > 0;
}

static int sign_of(pw_integer a) { return pw_is_negative(a) ? -1 : !pw_is_zero(a); }

int pw_wide_sign(pw_precision *at, pw_wide x) {
  pw_wide blurred = pw_wide_blur(at, x);
  if (sign_of(blurred.lo) == sign_of(blurred.hi)) return sign_of(blurred.lo);
  pw_wide_require_tie(at, x);
  return 0;
}

pw_integer pw_wide_floor(pw_precision *at, pw_wide x, long fraction) {
  pw_wide blurred = pw_wide_blur(at, x);
  pw_integer above = pw_shift(&at->pool, blurred.hi, fraction - at->fraction);
  if (pw_compare(pw_shift(&at->pool, blurred.lo, fraction - at->fraction), above) != 0) pw_wide_require_tie(at, x);
  return above;
}

pw_integer pw_wide_round(pw_precision *at, pw_wide x, long fraction) {
  pw_wide half = pw_wide_of_word(at, pw_integer_of(&at->pool, 1), fraction + 1);
  return pw_wide_floor(at, pw_wide_apply(at, PW_NODE_ADD, x, half), fraction);
}

static pw_wide negate(pw_pool *pool, pw_wide x) { return (pw_wide){pw_negate(pool, x.hi), pw_negate(pool, x.lo)}; }

static pw_wide subtract(pw_pool *pool, pw_wide a, pw_wide b) {
  return (pw_wide){pw_subtract(pool, a.lo, b.hi), pw_subtract(pool, a.hi, b.lo)};
}

static pw_wide multiply(pw_precision *at, pw_wide a, pw_wide b) {
  pw_integer lo = pw_multiply(&at->pool, a.lo, b.lo), hi = lo;
  for (int corner = 1; corner < 4; corner++) {
    pw_integer product = pw_multiply(&at->pool, corner & 1 ? a.hi : a.lo, corner & 2 ? b.hi : b.lo);
    lo = least(lo, product);
    hi = greatest(hi, product);
  }
  return (pw_wide){pw_shift(&at->pool, lo, -at->fraction), shift_up(&at->pool, hi, -at->fraction)};
}

/* Tells whether there is trouble, of this cause or an earlier one. */
static bool refuse_if(pw_precision *at, bool is_bad, const char *cause) {
  if (is_bad && !pw_is_troubled(at)) at->no_value = cause;
  return pw_is_troubled(at);
}

static pw_wide divide(pw_precision *at, pw_wide a, pw_wide b) {
  pw_pool *pool = &at->pool;
  int sign = pw_wide_sign(at, b);
  if (refuse_if(at, sign == 0, "it divides by zero")) return a;
  if (sign < 0) return divide(at, negate(pool, a), negate(pool, b));
  return (pw_wide){pw_quotient(pool, pw_shift(pool, a.lo, at->fraction), pw_is_negative(a.lo) ? b.lo : b.hi),
                   quotient_up(pool, pw_shift(pool, a.hi, at->fraction), pw_is_negative(a.hi) ? b.hi : b.lo)};
}

static pw_wide rising(pw_precision *at, pw_node_kind kind, pw_integer lo, pw_integer hi) {
  pw_integer first = pw_function(&at->pool, kind, lo, at->fraction);
  pw_integer last = pw_compare(lo, hi) == 0 ? first : pw_function(&at->pool, kind, hi, at->fraction);
  return widen(&at->pool, (pw_wide){first, last}, pw_integer_of(&at->pool, PW_FUNCTION_ERROR));
}

/* Its slope is at most 1. */
static pw_wide wave(pw_precision *at, pw_node_kind kind, pw_wide x) {
  return widen(&at->pool, rising(at, kind, x.lo, x.lo), pw_subtract(&at->pool, x.hi, x.lo));
}

pw_wide pw_wide_apply(pw_precision *at, pw_node_kind kind, pw_wide a, pw_wide b) {
  pw_pool *pool = &at->pool;
  pw_integer zero = pw_integer_of(pool, 0);
  if (pw_is_troubled(at)) return (pw_wide){zero, zero};
  switch (kind) {
  case PW_NODE_PI: return rising(at, kind, zero, zero);
  case PW_NODE_NEGATE: return negate(pool, a);
  case PW_NODE_ABS:
    b = negate(pool, a);
    return (pw_wide){greatest(zero, greatest(a.lo, b.lo)), greatest(a.hi, b.hi)};
  case PW_NODE_SQRT: {
    bool is_negative = pw_is_negative(a.lo) && pw_wide_sign(at, a) < 0;
    if (refuse_if(at, is_negative, "it takes the square root of a negative number")) return a;
    return rising(at, kind, greatest(a.lo, zero), greatest(a.hi, zero));
  }
  case PW_NODE_EXP: {
    bool is_large = pw_wide_sign(at, subtract(pool, a, pw_wide_whole(at, LARGEST_EXPONENT))) > 0;
    return refuse_if(at, is_large, "an exponential is too large") ? a : rising(at, kind, a.lo, a.hi);
  }
  case PW_NODE_LOG:
    if (refuse_if(at, pw_wide_sign(at, a) <= 0, "it takes the logarithm of a number that is not positive")) return a;
    return rising(at, kind, a.lo, a.hi);
  case PW_NODE_SIN:
  case PW_NODE_COS: return wave(at, kind, a);
  case PW_NODE_TAN: return divide(at, wave(at, PW_NODE_SIN, a), wave(at, PW_NODE_COS, a));
  case PW_NODE_ADD: return (pw_wide){pw_add(pool, a.lo, b.lo), pw_add(pool, a.hi, b.hi)};
  case PW_NODE_SUBTRACT: return subtract(pool, a, b);
  case PW_NODE_MULTIPLY: return multiply(at, a, b);
  case PW_NODE_DIVIDE: return divide(at, a, b);
  case PW_NODE_MIN: return (pw_wide){least(a.lo, b.lo), least(a.hi, b.hi)};
  case PW_NODE_MAX: return (pw_wide){greatest(a.lo, b.lo), greatest(a.hi, b.hi)};
  case PW_NODE_LESS: return pw_wide_whole(at, pw_wide_sign(at, subtract(pool, a, b)) < 0);
  default: return rising(at, kind, a.lo, a.hi);
  }
}
