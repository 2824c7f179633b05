/* Integers of any size, for words that no C type holds. */
#ifndef PW_INTEGER_H
#define PW_INTEGER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Two's complement, the lowest limb first. The top bit of the last limb repeats for ever. Never changed once made. */
typedef struct {
  size_t count;
  const uint32_t *limbs;
} pw_integer;

/* Owns the results of the functions below. Start it as {0}. Running out of memory here ends the program. */
typedef struct {
  struct pw_block *blocks;
} pw_pool;

void *pw_pool_allocate(pw_pool *pool, size_t bytes); /* zeroed */
void pw_pool_release(pw_pool *pool);

pw_integer pw_integer_of(pw_pool *pool, int64_t value);
/* The low `width` bits of `limbs`. */
pw_integer pw_integer_of_bits(pw_pool *pool, const uint32_t *limbs, size_t width, bool is_signed);

uint32_t pw_limb(pw_integer a, size_t index);
bool pw_is_negative(pw_integer a);
bool pw_is_zero(pw_integer a);
/* Negative, zero or positive as a is below, at or above b. */
int pw_compare(pw_integer a, pw_integer b);

pw_integer pw_add(pw_pool *pool, pw_integer a, pw_integer b);
pw_integer pw_subtract(pw_pool *pool, pw_integer a, pw_integer b);
pw_integer pw_multiply(pw_pool *pool, pw_integer a, pw_integer b);
/* `operation` is '&', '|' or '^'. */
pw_integer pw_bitwise(pw_pool *pool, char operation, pw_integer a, pw_integer b);
/* a * 2^by, rounded down. */
pw_integer pw_shift(pw_pool *pool, pw_integer a, long by);
/* a modulo 2^bits. */
pw_integer pw_low(pw_pool *pool, pw_integer a, size_t bits);
/* Rounds down, so the remainder is never negative. */
pw_integer pw_divide(pw_pool *pool, pw_integer a, uint32_t divisor, uint32_t *remainder);
/* Rounds down, for a positive divisor. */
pw_integer pw_quotient(pw_pool *pool, pw_integer a, pw_integer divisor);
pw_integer pw_negate(pw_pool *pool, pw_integer a);
pw_integer pw_copy(pw_pool *pool, pw_integer a);
/* Without the sign: none in 0 or in -1. */
long pw_bit_length(pw_integer a);
/* Its low 64 bits. */
int64_t pw_small(pw_integer a);

#endif
