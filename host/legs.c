/* From a CDO's totals to its prices. src/emit/copula/legs.ts does the same operations in the same order. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "pipewright.h"

enum { SUMS, SQUARES };
enum { DIGITS = 12, LEAST_PLAIN_EXPONENT = -6 };

static double nearest_double(pw_pool *pool, pw_integer word) { return strtod(pw_decimal(pool, word, 0), NULL); }

/* The word has no sign bit, and is neither infinite nor subnormal. */
static double float_value(const pw_array *array, pw_integer word) {
  int fraction_bits = (int)array->mantissa - 1, exponent_bits = (int)array->format.width - fraction_bits;
  int64_t bits = pw_small(word), hidden = INT64_C(1) << fraction_bits;
  int biased = (int)(bits >> fraction_bits), bias = (1 << (exponent_bits - 1)) - 1;
  return biased == 0 ? 0 : ldexp((double)(bits % hidden + hidden), biased - bias - fraction_bits);
}

/* `scatter` is paths * squares - sum^2. */
static void find_moments(const pw_memory *totals, size_t cell, double *sum, double *scatter) {
  const pw_design *design = totals->design;
  pw_pool pool = {0};
  pw_integer first = pw_memory_word(&pool, totals, SUMS, cell), second = pw_memory_word(&pool, totals, SQUARES, cell);
  if (design->arrays.at[SUMS].mantissa > 0) {
    *sum = float_value(&design->arrays.at[SUMS], first);
    *scatter = fmax(0, (double)design->legs->paths * float_value(&design->arrays.at[SQUARES], second) - *sum * *sum);
  } else {
    pw_integer scaled = pw_multiply(&pool, pw_integer_of(&pool, design->legs->paths), second);
    *sum = nearest_double(&pool, first);
    *scatter = nearest_double(&pool, pw_subtract(&pool, scaled, pw_multiply(&pool, first, first)));
  }
  pw_pool_release(&pool);
}

/* A comma and DIGITS significant digits, spelt as `pipewright run` spells them. Ties go up, where printf's go to even. */
static void write_figure(double value, FILE *file) {
  char exact[64], digits[32];
  snprintf(exact, sizeof exact, "%.40e", fabs(value));
  int exponent = atoi(strchr(exact, 'e') + 1);
  exact[1] = exact[0];
  exact[DIGITS + 2] = '\0';
  int count = snprintf(digits, sizeof digits, "%lld", (atoll(exact + 1) + 5) / 10);
  if (count > DIGITS) exponent++;
  while (count > 1 && digits[count - 1] == '0') digits[--count] = '\0';
  fputs(value < 0 ? ",-" : ",", file);
  if (exponent < LEAST_PLAIN_EXPONENT) {
    fprintf(file, "%c%s%se%d", digits[0], count > 1 ? "." : "", digits + 1, exponent);
    return;
  }
  for (int at = exponent < 0 ? exponent : 0; at < count || at <= exponent; at++) {
    if (at == exponent + 1) putc('.', file);
    putc(at >= 0 && at < count ? digits[at] : '0', file);
  }
}

void pw_write_legs(const pw_memory *totals, FILE *file) {
  const pw_legs *legs = totals->design->legs;
  const double paths = (double)legs->paths;
  fputs("tranche,step,loss,standard_error,default_leg,premium_leg\n", file);
  for (size_t at = 0; at < legs->tranches.count; at++) {
    const pw_tranche tranche = legs->tranches.at[at];
    double before = 0, default_leg = 0, premium_leg = 0, sum, scatter;
    for (size_t step = 0; step < legs->periods.count; step++) {
      const pw_period period = legs->periods.at[step];
      find_moments(totals, at * legs->periods.count + step, &sum, &scatter);
      double loss = sum / paths * legs->unit;
      default_leg += period.discount * (loss - before);
      premium_leg += tranche.spread * period.years * period.discount * fmax(0, tranche.size - loss);
      before = loss;
      fprintf(file, "%zu,%zu", at, step);
      write_figure(loss, file);
      write_figure(sqrt(scatter / (paths - 1)) / paths * legs->unit, file);
      write_figure(default_leg, file);
      write_figure(premium_leg, file);
      putc('\n', file);
    }
  }
}
