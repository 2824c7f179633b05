#include "integer.h"

#include <stdio.h>
#include <stdlib.h>

struct pw_block {
  struct pw_block *next;
  max_align_t data[];
};

void *pw_pool_allocate(pw_pool *pool, size_t bytes) {
  struct pw_block *block = calloc(1, sizeof *block + bytes);
  if (!block) {
    fputs("error: out of memory\n", stderr);
    exit(EXIT_FAILURE);
  }
  block->next = pool->blocks;
  pool->blocks = block;
  return block->data;
}

void pw_pool_release(pw_pool *pool) {
  while (pool->blocks) {
    struct pw_block *next = pool->blocks->next;
    free(pool->blocks);
    pool->blocks = next;
  }
}

static uint32_t *new_limbs(pw_pool *pool, size_t count) { return pw_pool_allocate(pool, count * sizeof(uint32_t)); }

static uint32_t sign_limb(uint32_t top) { return top >> 31 ? UINT32_MAX : 0; }

static pw_integer trimmed(const uint32_t *limbs, size_t count) {
  while (count > 1 && limbs[count - 1] == sign_limb(limbs[count - 2])) count--;
  return (pw_integer){count, limbs};
}

static size_t longer(pw_integer a, pw_integer b) { return a.count > b.count ? a.count : b.count; }

uint32_t pw_limb(pw_integer a, size_t index) {
  return index < a.count ? a.limbs[index] : sign_limb(a.limbs[a.count - 1]);
}

bool pw_is_negative(pw_integer a) { return a.limbs[a.count - 1] >> 31; }

bool pw_is_zero(pw_integer a) { return a.count == 1 && a.limbs[0] == 0; }

int pw_compare(pw_integer a, pw_integer b) {
  if (pw_is_negative(a) != pw_is_negative(b)) return pw_is_negative(a) ? -1 : 1;
  for (size_t at = longer(a, b); at-- > 0;) {
    if (pw_limb(a, at) != pw_limb(b, at)) return pw_limb(a, at) < pw_limb(b, at) ? -1 : 1;
  }
  return 0;
}

pw_integer pw_integer_of(pw_pool *pool, int64_t value) {
  uint32_t *limbs = new_limbs(pool, 2);
  limbs[0] = (uint32_t)value;
  limbs[1] = (uint32_t)((uint64_t)value >> 32);
  return trimmed(limbs, 2);
}

pw_integer pw_integer_of_bits(pw_pool *pool, const uint32_t *limbs, size_t width, bool is_signed) {
  pw_integer value = pw_low(pool, (pw_integer){(width + 31) / 32, limbs}, width);
  bool is_negative = is_signed && (limbs[(width - 1) / 32] >> (width - 1) % 32 & 1);
  return is_negative ? pw_subtract(pool, value, pw_shift(pool, pw_integer_of(pool, 1), (long)width)) : value;
}

/* a + b, or with every bit of `flip` set, a + ~b + 1. */
static pw_integer sum(pw_pool *pool, pw_integer a, pw_integer b, uint32_t flip) {
  size_t count = longer(a, b) + 1;
  uint32_t *limbs = new_limbs(pool, count);
  uint64_t carry = flip & 1;
  for (size_t at = 0; at < count; at++, carry >>= 32) {
    carry += (uint64_t)pw_limb(a, at) + (pw_limb(b, at) ^ flip);
    limbs[at] = (uint32_t)carry;
  }
  return trimmed(limbs, count);
}

pw_integer pw_add(pw_pool *pool, pw_integer a, pw_integer b) { return sum(pool, a, b, 0); }

pw_integer pw_subtract(pw_pool *pool, pw_integer a, pw_integer b) { return sum(pool, a, b, UINT32_MAX); }

/* The product fits in `count` limbs, so arithmetic modulo that size gets the sign right. */
pw_integer pw_multiply(pw_pool *pool, pw_integer a, pw_integer b) {
  size_t count = a.count + b.count;
  uint32_t *limbs = new_limbs(pool, count);
  for (size_t i = 0; i < count; i++) {
    uint64_t factor = pw_limb(b, i), carry = 0;
    for (size_t j = 0; factor != 0 && i + j < count; j++, carry >>= 32) {
      carry += factor * pw_limb(a, j) + limbs[i + j];
      limbs[i + j] = (uint32_t)carry;
    }
  }
  return trimmed(limbs, count);
}

pw_integer pw_bitwise(pw_pool *pool, char operation, pw_integer a, pw_integer b) {
  size_t count = longer(a, b);
  uint32_t *limbs = new_limbs(pool, count);
  for (size_t at = 0; at < count; at++) {
    uint32_t x = pw_limb(a, at), y = pw_limb(b, at);
    limbs[at] = operation == '&' ? x & y : operation == '|' ? x | y : x ^ y;
  }
  return trimmed(limbs, count);
}

pw_integer pw_shift(pw_pool *pool, pw_integer a, long by) {
  size_t distance = (size_t)labs(by), whole = distance / 32, part = distance % 32;
  size_t count = by > 0 ? a.count + whole + 1 : a.count;
  uint32_t *limbs = new_limbs(pool, count);
  if (by > 0) {
    for (size_t at = 0; at <= a.count; at++) {
      uint64_t pair = (uint64_t)pw_limb(a, at) << 32 | (at > 0 ? a.limbs[at - 1] : 0);
      limbs[whole + at] = (uint32_t)(pair >> (32 - part));
    }
  } else {
    for (size_t at = 0; at < count; at++) {
      uint64_t pair = (uint64_t)pw_limb(a, whole + at + 1) << 32 | pw_limb(a, whole + at);
      limbs[at] = (uint32_t)(pair >> part);
    }
  }
  return trimmed(limbs, count);
}

pw_integer pw_low(pw_pool *pool, pw_integer a, size_t bits) {
  size_t count = bits / 32 + 1;
  uint32_t *limbs = new_limbs(pool, count);
  for (size_t at = 0; at < count; at++) limbs[at] = pw_limb(a, at);
  limbs[count - 1] &= (UINT32_C(1) << bits % 32) - 1;
  return trimmed(limbs, count);
}

/* A negative number is its limbs less 2^(32 count): start from the remainder that a limb of -1 leaves. */
pw_integer pw_divide(pw_pool *pool, pw_integer a, uint32_t divisor, uint32_t *remainder) {
  uint32_t *limbs = new_limbs(pool, a.count + 1);
  uint64_t rest = pw_is_negative(a) ? divisor - 1 : 0;
  limbs[a.count] = pw_limb(a, a.count);
  for (size_t at = a.count; at-- > 0; rest %= divisor) {
    rest = rest << 32 | a.limbs[at];
    limbs[at] = (uint32_t)(rest / divisor);
  }
  *remainder = (uint32_t)rest;
  return trimmed(limbs, a.count + 1);
}

pw_integer pw_negate(pw_pool *pool, pw_integer a) { return pw_subtract(pool, (pw_integer){1, &(uint32_t){0}}, a); }

pw_integer pw_copy(pw_pool *pool, pw_integer a) { return pw_shift(pool, a, 0); }

long pw_bit_length(pw_integer a) {
  uint32_t sign = pw_limb(a, a.count);
  size_t at = a.count - 1;
  while (at > 0 && a.limbs[at] == sign) at--;
  long length = 32 * (long)at;
  for (uint32_t rest = a.limbs[at] ^ sign; rest != 0; rest >>= 1) length++;
  return length;
}

int64_t pw_small(pw_integer a) {
  uint64_t bits = (uint64_t)pw_limb(a, 1) << 32 | pw_limb(a, 0);
  return bits >> 63 ? -(int64_t)~bits - 1 : (int64_t)bits;
}

/* Takes `times` the divisor from the count + 1 limbs of `rest`, and tells whether that went below zero. */
static bool take_away(uint32_t *rest, pw_integer divisor, size_t count, uint64_t times) {
  uint64_t owed = 0;
  for (size_t at = 0; at <= count; at++) {
    owed += times * pw_limb(divisor, at);
    uint32_t part = (uint32_t)owed;
    owed = (owed >> 32) + (rest[at] < part);
    rest[at] -= part;
  }
  return owed != 0;
}

/* Tells whether that came back above zero. */
static bool give_back(uint32_t *rest, pw_integer divisor, size_t count) {
  uint64_t carry = 0;
  for (size_t at = 0; at <= count; at++, carry >>= 32) {
    carry += (uint64_t)rest[at] + pw_limb(divisor, at);
    rest[at] = (uint32_t)carry;
  }
  return carry != 0;
}

/* Long division. With the divisor's top bit at the top of a limb, a guess is at most 2 too high (Knuth, 1969). */
pw_integer pw_quotient(pw_pool *pool, pw_integer a, pw_integer divisor) {
  if (pw_is_negative(a)) {
    pw_integer ones = pw_integer_of(pool, -1);
    return pw_subtract(pool, ones, pw_quotient(pool, pw_subtract(pool, ones, a), divisor));
  }
  size_t count = (size_t)(pw_bit_length(divisor) + 31) / 32;
  long lift = 32 * (long)count - pw_bit_length(divisor);
  a = pw_shift(pool, a, lift);
  divisor = pw_shift(pool, divisor, lift);
  if (a.count < count) return pw_integer_of(pool, 0);
  size_t places = a.count - count + 1;
  uint32_t *rest = new_limbs(pool, a.count + 1), *limbs = new_limbs(pool, places + 1);
  for (size_t at = 0; at < a.count; at++) rest[at] = a.limbs[at];
  for (size_t at = places; at-- > 0;) {
    uint64_t guess = ((uint64_t)rest[at + count] << 32 | rest[at + count - 1]) / divisor.limbs[count - 1];
    if (guess > UINT32_MAX) guess = UINT32_MAX;
    for (bool is_short = take_away(rest + at, divisor, count, guess); is_short; guess--) {
      is_short = !give_back(rest + at, divisor, count);
    }
    limbs[at] = (uint32_t)guess;
  }
  return trimmed(limbs, places + 1);
}
