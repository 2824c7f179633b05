/* Decimal text to words and back, with no rounding but the one that the proof counts. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "pipewright.h"

enum { MOST_CHARACTERS = 2000, MOST_EXPONENT = 999, DOUBLE_BITS = 53 };
static const uint32_t POWERS_OF_TEN[] = {1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000, 1000000000};
enum { CHUNK_DIGITS = 9 };

/* digits / 10^places */
typedef struct {
  pw_integer digits;
  long places;
} decimal;

static long chunk_of(long digits) { return digits < CHUNK_DIGITS ? digits : CHUNK_DIGITS; }

static pw_integer times_ten_to(pw_pool *pool, pw_integer a, long power) {
  for (; power > 0; power -= CHUNK_DIGITS) a = pw_multiply(pool, a, pw_integer_of(pool, POWERS_OF_TEN[chunk_of(power)]));
  return a;
}

static bool is_digit(char c) { return c >= '0' && c <= '9'; }

static bool read_sign(const char **text) {
  char sign = **text;
  if (sign == '+' || sign == '-') ++*text;
  return sign == '-';
}

/* Appends a run of digits to `value`, and returns how many there were. */
static long read_digits(pw_pool *pool, const char **text, pw_integer *value) {
  const char *first = *text;
  while (is_digit(**text)) {
    long chunk = 0, length = 0;
    for (; length < CHUNK_DIGITS && is_digit(**text); length++) chunk = chunk * 10 + (*(*text)++ - '0');
    *value = pw_add(pool, times_ten_to(pool, *value, length), pw_integer_of(pool, chunk));
  }
  return *text - first;
}

static bool read_decimal(pw_pool *pool, const char *text, decimal *value) {
  bool is_negative = read_sign(&text);
  pw_integer zero = pw_integer_of(pool, 0), digits = zero;
  long whole = read_digits(pool, &text, &digits), places = 0;
  if (*text == '.') {
    text++;
    places = read_digits(pool, &text, &digits);
  }
  if (whole + places == 0) return false;
  if (*text == 'e' || *text == 'E') {
    text++;
    bool is_small = read_sign(&text);
    if (!is_digit(*text)) return false;
    long exponent = 0;
    while (is_digit(*text) && exponent <= MOST_EXPONENT) exponent = exponent * 10 + (*text++ - '0');
    if (exponent > MOST_EXPONENT) return false;
    places += is_small ? exponent : -exponent;
  }
  if (is_negative) digits = pw_subtract(pool, zero, digits);
  *value = (decimal){times_ten_to(pool, digits, -places), places > 0 ? places : 0};
  return *text == '\0';
}

static int compare(pw_pool *pool, decimal value, pw_ratio ratio) {
  return pw_compare(pw_multiply(pool, value.digits, ratio.denominator),
                    times_ten_to(pool, ratio.numerator, value.places));
}

/* The largest word with `fraction` fraction bits that is not above the value. */
static pw_integer floor_at(pw_pool *pool, decimal value, long fraction) {
  pw_integer word = pw_shift(pool, value.digits, fraction);
  uint32_t remainder;
  for (long places = value.places; places > 0; places -= CHUNK_DIGITS) {
    word = pw_divide(pool, word, POWERS_OF_TEN[chunk_of(places)], &remainder);
  }
  return word;
}

/* word * 2^-fraction, where 2^-n is 5^n / 10^n. */
static decimal decimal_of(pw_pool *pool, pw_integer word, long fraction) {
  long places = fraction > 0 ? fraction : 0;
  return (decimal){pw_shift(pool, times_ten_to(pool, word, places), -fraction), places};
}

static bool is_word(pw_pool *pool, decimal value, long fraction) {
  decimal word = decimal_of(pool, floor_at(pool, value, fraction), fraction);
  return compare(pool, value, (pw_ratio){word.digits, times_ten_to(pool, pw_integer_of(pool, 1), word.places)}) == 0;
}

/* Without its point, so that no locale changes how strtod reads it. */
static decimal nearest_double(pw_pool *pool, decimal value) {
  const char *digits = pw_decimal(pool, value.digits, 0);
  size_t room = strlen(digits) + 32;
  char *text = pw_pool_allocate(pool, room);
  snprintf(text, room, "%se-%ld", digits, value.places);
  int exponent;
  double mantissa = frexp(strtod(text, NULL), &exponent);
  if (!isfinite(mantissa)) return value;
  return decimal_of(pool, pw_integer_of(pool, (int64_t)ldexp(mantissa, DOUBLE_BITS)), DOUBLE_BITS - exponent);
}

static const pw_end *end_passed(pw_pool *pool, decimal value, const pw_quantity *quantity) {
  if (compare(pool, value, quantity->low.bound) < 0) return &quantity->low;
  return compare(pool, value, quantity->high.bound) > 0 ? &quantity->high : NULL;
}

static bool refuse_outside(const char *text, const pw_quantity *quantity, pw_error *error) {
  return pw_fail(error, PW_INVALID, "%.60s lies outside the declared range, %s; the design is proved only inside it",
                 text, quantity->range_text);
}

bool pw_parse_word(pw_pool *pool, const char *text, const pw_quantity *quantity, pw_integer *word, pw_error *error) {
  decimal value;
  if (*text == '\0') return pw_fail(error, PW_INVALID, "the value is missing");
  if (strlen(text) > MOST_CHARACTERS) {
    return pw_fail(error, PW_INVALID, "a number can have at most %d digits", MOST_CHARACTERS);
  }
  if (!read_decimal(pool, text, &value)) return pw_fail(error, PW_INVALID, "`%.60s` is not a number", text);

  const pw_end *end = end_passed(pool, value, quantity);
  if (end) {
    int side = compare(pool, value, end->slack);
    bool is_close = end == &quantity->low ? side >= 0 : side <= 0;
    if (!is_close || end->word.count == 0) return refuse_outside(text, quantity, error);
    *word = end->word;
    return true;
  }
  if (quantity->is_exact && !is_word(pool, value, quantity->exact_fraction)) {
    /* A word printed from a double has only the 17 digits that identify it. */
    value = nearest_double(pool, value);
    if (!is_word(pool, value, quantity->exact_fraction)) {
      return pw_fail(error, PW_INVALID, "%.60s is not a multiple of 2^%ld, as the spec declares", text,
                     -quantity->exact_fraction);
    }
    if (end_passed(pool, value, quantity)) return refuse_outside(text, quantity, error);
  }
  pw_integer halves = floor_at(pool, value, quantity->fraction + 1);
  *word = pw_shift(pool, pw_add(pool, halves, pw_integer_of(pool, quantity->rounds_down ? 0 : 1)), -1);
  return true;
}

static pw_ratio ratio_of(pw_pool *pool, decimal value) {
  return (pw_ratio){value.digits, times_ten_to(pool, pw_integer_of(pool, 1), value.places)};
}

bool pw_parse_ratio(pw_pool *pool, const char *text, const pw_quantity *quantity, pw_ratio *ratio, pw_error *error) {
  pw_integer word;
  decimal value;
  if (!pw_parse_word(pool, text, quantity, &word, error) || !read_decimal(pool, text, &value)) return false;
  const pw_end *end = end_passed(pool, value, quantity);
  if (quantity->is_exact) *ratio = ratio_of(pool, decimal_of(pool, word, quantity->fraction));
  else *ratio = end ? end->bound : ratio_of(pool, value);
  return true;
}

bool pw_is_number(pw_pool *pool, const char *text, const pw_ratio *ratio) {
  decimal value;
  return strlen(text) <= MOST_CHARACTERS && read_decimal(pool, text, &value) &&
         (!ratio || compare(pool, value, *ratio) == 0);
}

const char *pw_decimal(pw_pool *pool, pw_integer word, long fraction) {
  bool is_negative = pw_is_negative(word);
  decimal value = decimal_of(pool, is_negative ? pw_subtract(pool, pw_integer_of(pool, 0), word) : word, fraction);
  /* From the last digit backwards. A limb has fewer than 10 digits. */
  size_t room = 10 * value.digits.count + (size_t)value.places + 2 * CHUNK_DIGITS;
  char *end = (char *)pw_pool_allocate(pool, room + 1) + room, *text = end;
  uint32_t chunk = 0;
  for (long place = 0; place <= value.places || chunk != 0 || !pw_is_zero(value.digits); place++, chunk /= 10) {
    if (place % CHUNK_DIGITS == 0) value.digits = pw_divide(pool, value.digits, POWERS_OF_TEN[CHUNK_DIGITS], &chunk);
    if (place == value.places && text != end) *--text = '.';
    if (chunk % 10 != 0 || place >= value.places || text != end) *--text = (char)('0' + chunk % 10);
  }
  if (is_negative) *--text = '-';
  return text;
}
