/* Intervals of big integers, rounded outward. */
#ifndef PW_WIDE_H
#define PW_WIDE_H

#include "design.h"

/* The reals from lo to hi, in units of 2^-fraction. */
typedef struct {
  pw_integer lo, hi;
} pw_wide;

/* Once either kind of trouble is set, results mean nothing. */
typedef struct {
  long fraction;
  pw_pool pool;
  bool is_undecided;    /* more precision may tell */
  const char *no_value; /* completes "it has no value, because" */
} pw_precision;

bool pw_is_troubled(const pw_precision *at);

pw_wide pw_wide_of(pw_precision *at, pw_ratio value);
/* word * 2^-fraction */
pw_wide pw_wide_of_word(pw_precision *at, pw_integer word, long fraction);
pw_wide pw_wide_whole(pw_precision *at, int64_t value);
pw_wide pw_wide_copy(pw_pool *pool, pw_wide x);
/* Any kind from PW_NODE_PI on, but PW_NODE_SELECT. An operand that it does not have is ignored. */
pw_wide pw_wide_apply(pw_precision *at, pw_node_kind kind, pw_wide a, pw_wide b);

/* A value within 2^-1100 of a boundary lies on it. This widens x by as much. */
pw_wide pw_wide_blur(pw_precision *at, pw_wide x);
/* For an x that is blurred across a boundary: is undecided unless x is narrow enough to show a tie. */
void pw_wide_require_tie(pw_precision *at, pw_wide x);
int pw_wide_sign(pw_precision *at, pw_wide x);
pw_integer pw_wide_floor(pw_precision *at, pw_wide x, long fraction);
/* To nearest, ties up. */
pw_integer pw_wide_round(pw_precision *at, pw_wide x, long fraction);

/* functions.c: pi, or any function but tan, inside its domain. It errs by less than PW_FUNCTION_ERROR units. */
enum { PW_FUNCTION_ERROR = 2 };
pw_integer pw_function(pw_pool *pool, pw_node_kind kind, pw_integer x, long fraction);

#endif
