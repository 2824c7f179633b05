/* CSV in and out, as `pipewright run` reads and writes it. */
#include <errno.h>
#include <string.h>

#include "csv.h"
#include "pipewright.h"

enum { MOST_ROWS_NAMED = 10 };

struct pw_row {
  struct pw_row *next;
  const char *given[]; /* by result */
};

/* Finds each input's column. */
static bool read_header(pw_csv *in, const pw_design *design, size_t *columns, size_t *width, pw_error *error) {
  if (!pw_start_row(in)) return pw_fail(error, PW_INVALID, "it is empty; its first line must name the columns");
  for (size_t input = 0; input < design->inputs.count; input++) columns[input] = PW_NONE;
  do {
    if (!pw_check_heading(in, error)) return false;
    for (size_t input = 0; input < design->inputs.count; input++) {
      if (strcmp(in->cell, design->inputs.at[input].quantity.name) != 0) continue;
      if (columns[input] != PW_NONE) return pw_fail(error, PW_INVALID, "the column `%s` is given twice", in->cell);
      columns[input] = *width;
    }
    ++*width;
  } while (pw_next_cell(in));
  for (size_t input = 0; input < design->inputs.count; input++) {
    const char *name = design->inputs.at[input].quantity.name;
    if (columns[input] == PW_NONE) return pw_fail(error, PW_INVALID, "there is no column `%s`", name);
  }
  return true;
}

static bool take_value(pw_table *table, struct pw_row *row, size_t input, const char *cell, pw_error *error) {
  const pw_design *design = table->memory.design;
  const pw_input *column = &design->inputs.at[input];
  pw_pool pool = {0};
  pw_integer word = column->empty_word;
  bool is_given = !column->may_be_empty || cell[0] != '\0';
  bool ok = !is_given || pw_parse_word(&pool, cell, &column->quantity, &word, error);
  if (column->given_array != PW_NONE) {
    pw_memory_store(&table->memory, column->given_array, table->memory.items, pw_integer_of(&pool, is_given));
  }
  if (ok && column->array != PW_NONE) {
    pw_memory_store(&table->memory, column->array, table->memory.items, word);
    ok = pw_compare(word, pw_memory_word(&pool, &table->memory, column->array, table->memory.items)) == 0 ||
         pw_fail(error, PW_INVALID, "%.60s does not fit the array's format", cell);
  }
  pw_pool_release(&pool);
  for (size_t result = 0; result < design->results.count; result++) {
    if (design->results.at[result].input != input) continue;
    row->given[result] = strcpy(pw_pool_allocate(&table->pool, strlen(cell) + 1), cell);
  }
  return ok || pw_fail_within(error, "row %zu, column `%s`", table->memory.items + 1, column->quantity.name);
}

static bool reserve_inputs(pw_memory *memory, size_t items, pw_error *error) {
  for (size_t input = 0; input < memory->design->inputs.count; input++) {
    size_t array = memory->design->inputs.at[input].array, given = memory->design->inputs.at[input].given_array;
    if (array != PW_NONE && !pw_memory_reserve(memory, array, items, error)) return false;
    if (given != PW_NONE && !pw_memory_reserve(memory, given, items, error)) return false;
  }
  return true;
}

/* In a file of one column that may be empty, an empty line before the last row is a row. No such design echoes. */
static bool take_empty_lines(pw_table *table, size_t count, size_t *room, pw_error *error) {
  for (; count > 0; count--, table->memory.items++) {
    size_t number = table->memory.items + 1;
    if (number > *room && !reserve_inputs(&table->memory, *room = 2 * number, error)) return false;
    if (!take_value(table, NULL, 0, "", error)) return false;
  }
  return true;
}

static bool read_rows(pw_csv *in, pw_table *table, pw_error *error) {
  const pw_design *design = table->memory.design;
  size_t *columns = pw_pool_allocate(&table->pool, design->inputs.count * sizeof *columns), width = 0, room = 0;
  if (!read_header(in, design, columns, &width, error)) return false;
  bool echoes = false;
  for (size_t result = 0; result < design->results.count; result++) echoes |= design->results.at[result].input != PW_NONE;
  bool keeps_empty_lines = width == 1 && design->inputs.count == 1 && design->inputs.at[0].may_be_empty;
  bool keeps_empty_rows = width == design->inputs.count || design->inputs.count == 0;

  for (struct pw_row **link = &table->rows; pw_start_row(in); table->memory.items++) {
    if (keeps_empty_lines && !take_empty_lines(table, in->empty_lines, &room, error)) return false;
    size_t number = table->memory.items + 1, column = 0;
    if (number > room && !reserve_inputs(&table->memory, room = 2 * number, error)) return false;
    if (echoes) *link = pw_pool_allocate(&table->pool, sizeof **link + design->results.count * sizeof(char *));
    do {
      if (in->is_damaged) return pw_fail(error, PW_INVALID, "row %zu is not valid CSV", number);
      bool is_read = false;
      for (size_t input = 0; input < design->inputs.count; input++) {
        is_read |= columns[input] == column;
        if (columns[input] == column && !take_value(table, *link, input, in->cell, error)) return false;
      }
      if (!is_read) pw_pass_over_cell(in, column);
      column++;
    } while (pw_next_cell(in));
    if (!pw_check_row(in, number, column, width, keeps_empty_rows, error)) return false;
    if (echoes) link = &(*link)->next;
  }
  return true;
}

bool pw_table_read(pw_table *table, const pw_design *design, FILE *file, pw_error *error) {
  pw_csv in = {.file = file, .is_first = true};
  *table = (pw_table){.rows = NULL};
  bool ok = pw_memory_open(&table->memory, design, 0, error) && read_rows(&in, table, error);
  return ferror(file) ? pw_fail(error, PW_INVALID, "cannot read it: %s", strerror(errno)) : ok;
}

static void write_word(const pw_memory *memory, size_t array, size_t item, FILE *file) {
  pw_pool pool = {0};
  pw_integer word = pw_memory_word(&pool, memory, array, item);
  const pw_array *shape = &memory->design->arrays.at[array];
  long fraction = shape->format.fraction;
  if (shape->mantissa > 0) {
    long exponent_bits = (long)shape->format.width - shape->mantissa;
    pw_integer high = pw_shift(&pool, word, 1 - shape->mantissa);
    int64_t biased = pw_small(pw_low(&pool, high, (size_t)exponent_bits)), hidden = INT64_C(1) << (shape->mantissa - 1);
    int64_t size = biased == 0 ? 0 : hidden + pw_small(pw_low(&pool, word, (size_t)shape->mantissa - 1));
    word = pw_integer_of(&pool, pw_small(high) > biased ? -size : size);
    fraction = shape->mantissa - 2 + (1L << (exponent_bits - 1)) - (long)biased;
  }
  fputs(pw_decimal(&pool, word, fraction), file);
  pw_pool_release(&pool);
}

/* Without a header, column names are the spec's names, which need no quoting. */
void pw_table_write_results(const pw_table *input, const pw_memory *results, FILE *file) {
  const pw_design *design = results->design;
  const struct pw_row *row = input->rows;
  size_t each = design->row_items > 0 ? design->row_items : 1;
  if (design->header) fprintf(file, "%s\n", design->header);
  for (size_t line = design->header ? 1 : 0; line <= results->items / each; line++) {
    for (size_t at = 0; at < design->results.count * each; at++) {
      const pw_result *result = &design->results.at[at / each];
      if (result->warning) continue;
      if (at > 0) putc(',', file);
      if (line == 0) fputs(result->name, file);
      else if (result->array == PW_NONE) fputs(row->given[at], file);
      else write_word(results, result->array, (line - 1) * each + at % each, file);
    }
    putc('\n', file);
    if (line > 0 && row) row = row->next;
  }
}

void pw_table_write_warnings(const pw_memory *results, FILE *file) {
  for (size_t at = 0; at < results->design->results.count; at++) {
    const pw_result *result = &results->design->results.at[at];
    size_t found = 0;
    for (size_t item = 0; result->warning && item < results->items; item++) {
      pw_pool pool = {0};
      int64_t count = pw_small(pw_memory_word(&pool, results, result->array, item));
      pw_pool_release(&pool);
      if (count == 0 || ++found > MOST_ROWS_NAMED) continue;
      fprintf(file, "%s%zu (%lld)", found == 1 ? "warning: in row " : ", ", item + 1, (long long)count);
    }
    if (found > MOST_ROWS_NAMED) fprintf(file, " and %zu more", found - MOST_ROWS_NAMED);
    if (found > 0) fprintf(file, ": %s\n", result->warning);
  }
}

void pw_table_write_arrays(const pw_memory *memory, FILE *file) {
  for (size_t line = 0; line <= memory->items; line++) {
    for (size_t array = 0, written = 0; array < memory->design->arrays.count; array++) {
      if (!memory->arrays[array]) continue;
      if (written++ > 0) putc(',', file);
      if (line == 0) fputs(memory->design->arrays.at[array].name, file);
      else write_word(memory, array, line - 1, file);
    }
    putc('\n', file);
  }
}

void pw_table_close(pw_table *table) {
  pw_memory_close(&table->memory);
  pw_pool_release(&table->pool);
}
