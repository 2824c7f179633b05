/* A problem's words on their way to the device, and its results from those that come back. */
#include "evaluator.h"
#include "problems.h"

/* A received float beyond 2^MOST_EXPONENT is refused, and one below its inverse is zero. */
enum { MOST_EXPONENT = 8192 };

static long bias_of(const pw_word *word) { return (1L << (word->exponent - 1)) - 1; }

static long top_of(const pw_word *word) { return (1L << word->exponent) - 1; }

static long biased_of(pw_pool *pool, const pw_word *word, pw_integer bits) {
  return (long)pw_small(pw_shift(pool, bits, 1 - word->mantissa)) & top_of(word);
}

/* units * 2^-fraction to nearest, ties to even. There are no subnormals. */
static pw_integer encode_float(pw_pool *pool, const pw_word *word, pw_integer units, long fraction) {
  if (pw_is_zero(units)) return units;
  pw_integer size = pw_is_negative(units) ? pw_negate(pool, units) : units;
  long spare = pw_bit_length(size) - word->mantissa - 1;
  int64_t halves = pw_small(pw_shift(pool, size, -spare));
  bool is_tie_to_even = halves % 4 == 1 && (spare <= 0 || pw_is_zero(pw_low(pool, size, (size_t)spare)));
  int64_t significand = (halves + !is_tie_to_even) >> 1;
  int64_t biased = pw_bit_length(size) - 1 - fraction + bias_of(word) + (significand >> word->mantissa);
  if (biased <= 0 || biased >= top_of(word)) {
    biased = biased <= 0 ? 0 : top_of(word);
    significand = 0;
  }
  pw_integer head = pw_integer_of(pool, (int64_t)pw_is_negative(units) << word->exponent | biased);
  pw_integer tail = pw_integer_of(pool, significand & ((INT64_C(1) << (word->mantissa - 1)) - 1));
  return pw_add(pool, pw_shift(pool, head, word->mantissa - 1), tail);
}

static pw_wide decode_float(pw_precision *at, const pw_word *word, pw_integer bits) {
  pw_pool *pool = &at->pool;
  long biased = biased_of(pool, word, bits), exponent = biased - bias_of(word);
  if (biased == top_of(word) || exponent > MOST_EXPONENT) at->no_value = "the device's result overflowed";
  if (at->no_value || biased == 0 || exponent < -MOST_EXPONENT) return pw_wide_whole(at, 0);
  int64_t hidden = INT64_C(1) << (word->mantissa - 1), significand = hidden | (pw_small(bits) & (hidden - 1));
  bool is_negative = pw_bit_length(bits) == word->mantissa + word->exponent;
  return pw_wide_of_word(at, pw_integer_of(pool, is_negative ? -significand : significand), word->mantissa - 1 - exponent);
}

static pw_integer word_of_double(pw_pool *pool, const pw_word *word, long word_fraction, double value) {
  long fraction;
  pw_integer units = pw_integer_of_double(pool, value, &fraction);
  if (word->mantissa > 0) return encode_float(pool, word, units, fraction);
  return pw_shift(pool, pw_add(pool, pw_shift(pool, units, word_fraction + 1 - fraction), pw_integer_of(pool, 1)), -1);
}

static pw_integer wide_word(pw_precision *at, const pw_word *word, long fraction, pw_wide x) {
  pw_pool *pool = &at->pool;
  if (word->mantissa == 0) return pw_wide_round(at, x, fraction);
  if (pw_wide_sign(at, x) == 0) return pw_integer_of(pool, 0);
  pw_wide blurred = pw_wide_blur(at, x);
  pw_integer below = encode_float(pool, word, blurred.lo, at->fraction);
  pw_integer above = encode_float(pool, word, blurred.hi, at->fraction);
  if (pw_compare(below, above) != 0) pw_wide_require_tie(at, x);
  /* Between zero and the least normal number both words are even, and the tie goes away from zero. */
  bool is_even = pw_limb(below, 0) % 2 == 0 && biased_of(pool, word, below) != 0;
  return is_even || biased_of(pool, word, above) == 0 ? below : above;
}

typedef struct {
  pw_place place;
  const pw_memory *memory;
  size_t first;
  int64_t item;
} cursor;

static pw_quick quick_index(const pw_place *self, const pw_node *input) {
  double index = (double)(((const cursor *)self)->item + input->offset);
  return (pw_quick){index, index};
}

static pw_wide wide_input(const pw_place *self, pw_precision *at, const pw_node *input) {
  const cursor *here = (const cursor *)self;
  const pw_design *design = here->memory->design;
  int64_t item = here->item + input->offset;
  if (input->a == PW_NONE) return pw_wide_whole(at, item);
  if (item < 0 || item >= (int64_t)design->problem->items_back) return pw_wide_whole(at, 0);
  const pw_word *word = &design->problem->received.at[input->a];
  pw_integer bits = pw_memory_word(&at->pool, here->memory, word->array, here->first + (size_t)item);
  if (word->mantissa > 0) return decode_float(at, word, bits);
  return pw_wide_of_word(at, bits, design->arrays.at[word->array].format.fraction);
}

static bool store_word(pw_evaluator *e, const pw_word *word, pw_memory *memory, const cursor *here, pw_error *error) {
  pw_pool *pool = &e->at.pool;
  long fraction = memory->design->arrays.at[word->array].format.fraction;
  size_t item = (size_t)here->item;
  pw_quick x = pw_quick_value(e, word->node);
  pw_integer bits = word_of_double(pool, word, fraction, pw_is_known(x) ? x.lo : 0);
  if (!pw_is_known(x) || pw_compare(bits, word_of_double(pool, word, fraction, x.hi)) != 0) {
    pw_begin(e);
    do bits = wide_word(&e->at, word, fraction, pw_wide_value(e, word->node));
    while (pw_needs_more(e));
    if (e->at.no_value) {
      return pw_fail(error, PW_INVALID, "`%s` at index %zu has no value, because %s", word->port, item, e->at.no_value);
    }
  }
  pw_memory_store(memory, word->array, here->first + item, bits);
  bool fits = word->mantissa > 0 ? biased_of(pool, word, bits) != top_of(word)
                                 : pw_compare(bits, pw_memory_word(pool, memory, word->array, here->first + item)) == 0;
  return fits || pw_fail(error, PW_INVALID, "`%s` at index %zu does not fit its format", word->port, item);
}

bool pw_store_words(const pw_ratio *values, pw_memory *memory, size_t first, pw_error *error) {
  const pw_problem *problem = memory->design->problem;
  cursor here = {{quick_index, wide_input}, memory, first, 0};
  pw_evaluator e;
  bool ok = true;
  pw_evaluator_open(&e, problem, values);
  for (; ok && here.item < (int64_t)problem->items; here.item++) {
    pw_move_to(&e, &here.place);
    for (size_t at = 0; ok && at < problem->sent.count; at++) ok = store_word(&e, &problem->sent.at[at], memory, &here, error);
  }
  pw_evaluator_close(&e);
  return ok;
}

/* The index at or below an outcome's place, and whether it is that index. */
static bool find_place(pw_evaluator *e, const pw_outcome *outcome, int64_t *item, bool *is_whole, pw_error *error) {
  pw_integer below;
  pw_begin(e);
  do {
    pw_wide place = pw_wide_value(e, outcome->at);
    below = pw_wide_floor(&e->at, place, 0);
    *is_whole = pw_wide_sign(&e->at, pw_wide_apply(&e->at, PW_NODE_SUBTRACT, place, pw_wide_of_word(&e->at, below, 0))) == 0;
  } while (pw_needs_more(e));
  *item = pw_bit_length(below) <= 32 ? pw_small(below) : -1;
  if (e->at.no_value) {
    return pw_fail(error, PW_INVALID, "the place of `%s` has no value, because %s", outcome->name, e->at.no_value);
  }
  return (*item >= 0 && *item + !*is_whole < (int64_t)e->problem->items_back) ||
         pw_fail(error, PW_INVALID, "`%s` is asked for at a place outside the grid; mend the data, or widen the grid",
                 outcome->name);
}

bool pw_check_places(const pw_problem *problem, const pw_ratio *values, pw_error *error) {
  pw_evaluator e;
  int64_t item;
  bool ok = true, is_whole;
  pw_evaluator_open(&e, problem, values);
  for (size_t at = 0; ok && at < problem->outcomes.count; at++) {
    ok = find_place(&e, &problem->outcomes.at[at], &item, &is_whole, error);
  }
  pw_evaluator_close(&e);
  return ok;
}

static pw_wide value_at(pw_evaluator *e, size_t node, cursor *here, int64_t item) {
  here->item = item;
  pw_move_to(e, &here->place);
  return pw_wide_copy(&e->pool, pw_wide_value(e, node));
}

static bool find_result(pw_evaluator *e, const pw_outcome *outcome, cursor *here, pw_integer *result, pw_error *error) {
  pw_precision *at = &e->at;
  int64_t item;
  bool is_whole;
  if (!find_place(e, outcome, &item, &is_whole, error)) return false;
  pw_begin(e);
  do {
    pw_wide value = value_at(e, outcome->value, here, item);
    if (!is_whole) {
      pw_wide rise = pw_wide_apply(at, PW_NODE_SUBTRACT, value_at(e, outcome->value, here, item + 1), value);
      pw_wide share = pw_wide_apply(at, PW_NODE_SUBTRACT, pw_wide_value(e, outcome->at), pw_wide_whole(at, item));
      value = pw_wide_apply(at, PW_NODE_ADD, value, pw_wide_apply(at, PW_NODE_MULTIPLY, share, rise));
    }
    *result = pw_wide_round(at, value, outcome->fraction);
  } while (pw_needs_more(e));
  return !at->no_value || pw_fail(error, PW_INVALID, "`%s` has no value, because %s", outcome->name, at->no_value);
}

static bool check_alarms(const pw_memory *memory, size_t first, pw_error *error) {
  const pw_problem *problem = memory->design->problem;
  for (size_t at = 0; at < problem->alarms.count; at++) {
    const pw_alarm *alarm = &problem->alarms.at[at];
    size_t limbs = pw_limbs_per_item(&memory->design->arrays.at[alarm->array]);
    for (size_t limb = first * limbs; limb < (first + problem->items_back) * limbs; limb++) {
      if (memory->arrays[alarm->array][limb] != 0) return pw_fail(error, PW_INVALID, "%s", alarm->message);
    }
  }
  return true;
}

bool pw_find_results(const pw_ratio *values, const pw_memory *memory, size_t first, pw_pool *pool, pw_integer *results,
                     pw_error *error) {
  const pw_problem *problem = memory->design->problem;
  cursor here = {{quick_index, wide_input}, memory, first, 0};
  pw_evaluator e;
  bool ok = check_alarms(memory, first, error);
  pw_evaluator_open(&e, problem, values);
  for (size_t at = 0; ok && at < problem->outcomes.count; at++) {
    ok = find_result(&e, &problem->outcomes.at[at], &here, &results[at], error);
    if (ok) results[at] = pw_copy(pool, results[at]);
  }
  pw_evaluator_close(&e);
  return ok;
}
