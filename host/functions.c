/*
 * Elementary functions in fixed point. Each step errs by a unit or so, and there are fewer than 2^16 of them. The
 * working precision has GUARD_BITS for that, and more wherever a later step magnifies the error.
 */
#include "wide.h"

enum { GUARD_BITS = 48, HALVINGS = 6, ANGLE_HALVINGS = 3 };

typedef struct {
  pw_pool pool;
  long fraction;
} work;

static pw_integer whole(work *w, int64_t value) { return pw_shift(&w->pool, pw_integer_of(&w->pool, value), w->fraction); }

static pw_integer plus(work *w, pw_integer a, pw_integer b) { return pw_add(&w->pool, a, b); }

static pw_integer minus(work *w, pw_integer a, pw_integer b) { return pw_subtract(&w->pool, a, b); }

static pw_integer times(work *w, pw_integer a, pw_integer b) {
  return pw_shift(&w->pool, pw_multiply(&w->pool, a, b), -w->fraction);
}

static pw_integer over(work *w, pw_integer a, pw_integer b) {
  return pw_quotient(&w->pool, pw_shift(&w->pool, a, w->fraction), b);
}

static pw_integer part(work *w, pw_integer a, long divisor) {
  uint32_t remainder;
  return pw_divide(&w->pool, a, (uint32_t)divisor, &remainder);
}

/* Rounding down, a negative term never reaches zero. */
static bool matters(pw_integer term) { return pw_bit_length(term) > 2; }

/* Newton's method on integers, from above. */
static pw_integer root(work *w, pw_integer x, long degree) {
  pw_pool *pool = &w->pool;
  if (pw_is_negative(x)) return pw_negate(pool, root(w, pw_negate(pool, x), degree));
  if (pw_is_zero(x)) return x;
  x = pw_shift(pool, x, (degree - 1) * w->fraction);
  for (pw_integer guess = pw_shift(pool, pw_integer_of(pool, 1), pw_bit_length(x) / degree + 1);;) {
    pw_integer share = pw_quotient(pool, x, degree == 2 ? guess : pw_multiply(pool, guess, guess));
    pw_integer next = part(w, plus(w, pw_shift(pool, guess, degree - 2), share), degree);
    if (pw_compare(next, guess) >= 0) return guess;
    guess = next;
  }
}

/* atanh z, or atan z if it alternates; for |z| up to 1/3. */
static pw_integer odd_series(work *w, pw_integer z, bool alternates) {
  pw_integer square = times(w, z, alternates ? pw_negate(&w->pool, z) : z), sum = z;
  for (long n = 3; matters(z); n += 2) {
    z = times(w, z, square);
    sum = plus(w, sum, part(w, z, n));
  }
  return sum;
}

/* Machin's formula. */
static pw_integer pi(work *w) {
  pw_integer fifth = odd_series(w, part(w, whole(w, 1), 5), true), rest = odd_series(w, part(w, whole(w, 1), 239), true);
  return pw_shift(&w->pool, minus(w, pw_shift(&w->pool, fifth, 2), rest), 2);
}

static pw_integer exponential(work *w, pw_integer x, long halvings) {
  pw_integer small = pw_shift(&w->pool, x, -halvings), term = whole(w, 1), sum = term;
  for (long n = 1; matters(term); n++) {
    term = part(w, times(w, term, small), n);
    sum = plus(w, sum, term);
  }
  while (halvings-- > 0) sum = times(w, sum, sum);
  return sum;
}

/* The parts of exp(ix). */
static pw_integer wave(work *w, pw_integer x, long halvings, bool is_sine) {
  pw_integer small = pw_shift(&w->pool, x, -halvings), term = whole(w, 1), parts[2] = {term, whole(w, 0)};
  for (long n = 1; matters(term); n++) {
    term = part(w, times(w, term, small), n);
    parts[n % 2] = (n % 4 < 2 ? plus : minus)(w, parts[n % 2], term);
  }
  while (halvings-- > 0) {
    pw_integer cosine = parts[0], sine = parts[1];
    parts[0] = times(w, plus(w, cosine, sine), minus(w, cosine, sine));
    parts[1] = times(w, plus(w, sine, sine), cosine);
  }
  return parts[is_sine];
}

static pw_integer logarithm(work *w, pw_integer x) {
  long doublings = pw_bit_length(x) - w->fraction - 1;
  pw_integer one = whole(w, 1), rest = pw_shift(&w->pool, x, -doublings);
  pw_integer half = odd_series(w, over(w, minus(w, rest, one), plus(w, rest, one)), false);
  half = plus(w, half, times(w, whole(w, doublings), odd_series(w, part(w, one, 3), false)));
  return plus(w, half, half);
}

static pw_integer arctangent(work *w, pw_integer x) {
  pw_integer one = whole(w, 1);
  for (int turn = 0; turn < ANGLE_HALVINGS; turn++) x = over(w, x, plus(w, one, root(w, plus(w, one, times(w, x, x)), 2)));
  return pw_shift(&w->pool, odd_series(w, x, true), ANGLE_HALVINGS);
}

/* From term number `size`, which is above x^2, each is less than half of the one before. */
static pw_integer normal_distribution(work *w, pw_integer x, long size) {
  pw_integer square = times(w, x, pw_negate(&w->pool, x)), sum = x;
  for (long n = 1; n <= size || matters(x); n++) {
    x = part(w, times(w, x, square), 2 * n);
    sum = plus(w, sum, part(w, x, 2 * n + 1));
  }
  return plus(w, over(w, sum, root(w, pw_shift(&w->pool, pi(w), 1), 2)), part(w, whole(w, 1), 2));
}

static pw_integer widened(work *w, pw_integer x, long bits) {
  w->fraction += GUARD_BITS + bits;
  return pw_shift(&w->pool, x, GUARD_BITS + bits);
}

static pw_integer evaluate(work *w, pw_node_kind kind, pw_integer x) {
  long whole_bits = pw_bit_length(x) - w->fraction, halvings = HALVINGS + (whole_bits > 0 ? whole_bits : 0);
  /* At least |x|, unless that is above 2^15, where exp and normcdf are flat. */
  long size = whole_bits > 15 ? 1L << 15 : pw_small(pw_shift(&w->pool, x, -w->fraction));
  size = size < 0 ? -size : size + 1;
  switch (kind) {
  case PW_NODE_SQRT: return root(w, x, 2);
  case PW_NODE_CBRT: return root(w, x, 3);
  case PW_NODE_EXP:
    if (pw_is_negative(x) && size > w->fraction) return whole(w, 0);
    return exponential(w, widened(w, x, halvings + (pw_is_negative(x) ? 0 : size * 3 / 2)), halvings);
  case PW_NODE_LOG: return logarithm(w, widened(w, x, GUARD_BITS));
  case PW_NODE_SIN:
  case PW_NODE_COS: return wave(w, widened(w, x, halvings), halvings, kind == PW_NODE_SIN);
  case PW_NODE_ATAN: return arctangent(w, widened(w, x, 0));
  case PW_NODE_NORMCDF:
    /* A tail holds less than exp(-x^2 / 2), and the terms grow to about the inverse of that before they cancel. */
    if ((size - 1) * (size - 1) > w->fraction * 3 / 2) return whole(w, !pw_is_negative(x));
    return normal_distribution(w, widened(w, x, size * size), size * size);
  default: w->fraction += GUARD_BITS; return pi(w);
  }
}

pw_integer pw_function(pw_pool *pool, pw_node_kind kind, pw_integer x, long fraction) {
  work w = {.fraction = fraction};
  pw_integer value = evaluate(&w, kind, x);
  value = pw_shift(pool, value, fraction - w.fraction);
  pw_pool_release(&w.pool);
  return value;
}
