/* Run-time parameters and counts, and the arithmetic that depends on parameters alone. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "pipewright.h"

void pw_settings_open(pw_settings *settings, const pw_design *design) {
  *settings = (pw_settings){.design = design};
  settings->parameters = pw_pool_allocate(&settings->pool, design->prologues.count * sizeof(pw_integer *));
  for (size_t at = 0; at < design->prologues.count; at++) {
    const pw_prologue *prologue = &design->prologues.at[at];
    pw_integer *words = pw_pool_allocate(&settings->pool, prologue->parameters.count * sizeof *words);
    for (size_t k = 0; k < prologue->parameters.count; k++) words[k] = prologue->parameters.at[k].stated_word;
    settings->parameters[at] = words;
  }
  settings->counts = pw_pool_allocate(&settings->pool, design->counts.count * sizeof(uint64_t));
  for (size_t at = 0; at < design->counts.count; at++) settings->counts[at] = design->counts.at[at].stated;
}

void pw_settings_close(pw_settings *settings) { pw_pool_release(&settings->pool); }

/* Each function that reads the parameter rounds it to a format of its own. */
bool pw_set_parameter(pw_settings *settings, const char *name, const char *value, pw_error *error) {
  bool is_known = false;
  for (size_t at = 0; at < settings->design->prologues.count; at++) {
    const pw_prologue *prologue = &settings->design->prologues.at[at];
    for (size_t k = 0; k < prologue->parameters.count; k++) {
      const pw_quantity *quantity = &prologue->parameters.at[k].quantity;
      if (strcmp(quantity->name, name) != 0) continue;
      is_known = true;
      if (!pw_parse_word(&settings->pool, value, quantity, &settings->parameters[at][k], error)) {
        return pw_fail_within(error, "the parameter `%s`", name);
      }
    }
  }
  return is_known || pw_fail(error, PW_INVALID, "the design reads no parameter `%s`; --help lists them", name);
}

bool pw_set_count(pw_settings *settings, const char *name, const char *value, pw_error *error) {
  for (size_t at = 0; at < settings->design->counts.count; at++) {
    const pw_count *count = &settings->design->counts.at[at];
    if (strcmp(count->name, name) != 0) continue;
    char *end;
    double number = strtod(value, &end);
    bool is_inside = number >= (double)count->min && number <= (double)count->max;
    if (end == value || *end != '\0' || !is_inside || number != (double)(uint64_t)number) {
      return pw_fail(error, PW_INVALID, "the count `%s` must be a whole number from %" PRIu64 " to %" PRIu64 ", not `%s`",
                     name, count->min, count->max, value);
    }
    settings->counts[at] = (uint64_t)number;
    return true;
  }
  return pw_fail(error, PW_INVALID, "the design has no count `%s`; --help lists them", name);
}

static pw_integer booth_row(pw_pool *pool, pw_integer a, uint32_t bits) {
  int top = bits >> 2 & 1, digit = (int)(bits >> 1 & 1) + (int)(bits & 1) - 2 * top;
  return pw_add(pool, pw_multiply(pool, a, pw_integer_of(pool, -digit)), pw_integer_of(pool, top - 1));
}

static pw_integer evaluate(pw_pool *pool, const pw_cell *cell, const pw_integer *values, const pw_integer *parameters) {
  pw_integer a = values[cell->a], b = values[cell->b], c = values[cell->c];
  switch (cell->operation) {
    case PW_PARAMETER: return parameters[cell->amount];
    case PW_CONSTANT: return cell->values[0];
    case PW_COPY: break;
    case PW_SHIFT: return pw_shift(pool, a, cell->amount);
    case PW_LOW: return pw_low(pool, a, (size_t)cell->amount);
    case PW_CONCAT: return pw_add(pool, pw_shift(pool, a, cell->amount), b);
    case PW_ADD: return pw_add(pool, a, cell->amount ? pw_add(pool, b, c) : b);
    case PW_SUBTRACT: return pw_subtract(pool, a, cell->amount ? pw_add(pool, b, c) : b);
    case PW_MULTIPLY: return pw_multiply(pool, a, b);
    case PW_BOOTH: return booth_row(pool, a, pw_limb(b, 0));
    case PW_AND: return pw_bitwise(pool, '&', a, b);
    case PW_OR: return pw_bitwise(pool, '|', a, b);
    case PW_XOR: return pw_bitwise(pool, '^', a, b);
    case PW_LESS: return pw_integer_of(pool, pw_compare(a, b) < 0);
    case PW_EQUAL: return pw_integer_of(pool, pw_compare(a, b) == 0);
    case PW_MUX: return pw_is_zero(c) ? b : a;
    case PW_TABLE: return cell->values[pw_limb(a, 0)];
  }
  return a;
}

const pw_integer *pw_evaluate_prologue(pw_pool *pool, const pw_settings *settings, size_t at) {
  const pw_prologue *prologue = &settings->design->prologues.at[at];
  pw_integer *values = pw_pool_allocate(pool, prologue->cells.count * sizeof *values);
  for (size_t cell = 0; cell < prologue->cells.count; cell++) {
    values[cell] = evaluate(pool, &prologue->cells.at[cell], values, settings->parameters[at]);
  }
  return values;
}
