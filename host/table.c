/* CSV in and out, as `pipewright run` reads and writes it. */
#include <errno.h>
#include <string.h>

#include "pipewright.h"

struct pw_row {
  struct pw_row *next;
  const char *given[]; /* by result */
};

/* Longer than any number or name that is read. The rest of a longer cell is dropped. */
enum { CELL_BYTES = 8192 };

typedef struct {
  FILE *file;
  char cell[CELL_BYTES];
  bool is_first, is_quoted, is_damaged, ends_row, ends_file;
} reader;

static bool is_blank(int c) { return c == ' ' || c == '\t'; }

static void read_cell(reader *in) {
  size_t length = 0, kept = 0;
  bool is_open = false;
  int c;
  in->is_quoted = false;
  while ((c = getc(in->file)) != EOF && (is_open || (c != ',' && c != '\n' && c != '\r'))) {
    if (c == '"' && is_open) {
      c = getc(in->file);
      is_open = c == '"';
      if (!is_open) {
        ungetc(c, in->file);
        continue;
      }
    } else if (c == '"' && length == 0 && !in->is_quoted) {
      is_open = in->is_quoted = true;
      continue;
    } else if (!is_open && is_blank(c) && (length == 0 || in->is_quoted)) {
      continue;
    } else if (c == '\0' || (!is_open && (in->is_quoted || c == '"'))) {
      in->is_damaged = true;
    }
    if (length < CELL_BYTES - 1) in->cell[length++] = (char)c;
    if (is_open || !is_blank(c)) kept = length;
    if (in->is_first && length == 3 && memcmp(in->cell, "\xef\xbb\xbf", 3) == 0) length = kept = 0;
  }
  in->cell[kept] = '\0';
  in->is_damaged |= is_open;
  in->is_first = false;
  in->ends_row = c != ',';
  in->ends_file = c == EOF;
}

/* Reads the first cell of the next line that is not empty. */
static bool start_row(reader *in) {
  while (!in->ends_file) {
    read_cell(in);
    if (!in->ends_row || in->is_quoted || in->is_damaged || in->cell[0] != '\0') return true;
  }
  return false;
}

static bool next_cell(reader *in) {
  if (in->ends_row) return false;
  read_cell(in);
  return true;
}

/* Finds each input's column. */
static bool read_header(reader *in, const pw_design *design, size_t *columns, size_t *width, pw_error *error) {
  if (!start_row(in)) return pw_fail(error, PW_INVALID, "it is empty; its first line must name the columns");
  for (size_t input = 0; input < design->inputs.count; input++) columns[input] = PW_NONE;
  do {
    for (size_t input = 0; input < design->inputs.count; input++) {
      if (strcmp(in->cell, design->inputs.at[input].quantity.name) != 0) continue;
      if (columns[input] != PW_NONE) return pw_fail(error, PW_INVALID, "the column `%s` is given twice", in->cell);
      columns[input] = *width;
    }
    ++*width;
  } while (next_cell(in));
  if (in->is_damaged) return pw_fail(error, PW_INVALID, "the header is not valid CSV in UTF-8");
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
  pw_integer word;
  bool ok = pw_parse_word(&pool, cell, &column->quantity, &word, error);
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
    size_t array = memory->design->inputs.at[input].array;
    if (array != PW_NONE && !pw_memory_reserve(memory, array, items, error)) return false;
  }
  return true;
}

static bool read_rows(reader *in, pw_table *table, pw_error *error) {
  const pw_design *design = table->memory.design;
  size_t *columns = pw_pool_allocate(&table->pool, design->inputs.count * sizeof *columns), width = 0, room = 0;
  if (!read_header(in, design, columns, &width, error)) return false;
  bool echoes = false;
  for (size_t result = 0; result < design->results.count; result++) echoes |= design->results.at[result].input != PW_NONE;

  for (struct pw_row **link = &table->rows; start_row(in); table->memory.items++) {
    size_t number = table->memory.items + 1, column = 0;
    if (number > room && !reserve_inputs(&table->memory, room = 2 * number, error)) return false;
    if (echoes) *link = pw_pool_allocate(&table->pool, sizeof **link + design->results.count * sizeof(char *));
    do {
      if (in->is_damaged) return pw_fail(error, PW_INVALID, "row %zu is not valid CSV", number);
      for (size_t input = 0; input < design->inputs.count; input++) {
        if (columns[input] == column && !take_value(table, *link, input, in->cell, error)) return false;
      }
      column++;
    } while (next_cell(in));
    if (column != width) {
      return pw_fail(error, PW_INVALID, "row %zu has %zu values, but the header has %zu", number, column, width);
    }
    if (echoes) link = &(*link)->next;
  }
  return true;
}

bool pw_table_read(pw_table *table, const pw_design *design, FILE *file, pw_error *error) {
  reader in = {.file = file, .is_first = true};
  *table = (pw_table){.rows = NULL};
  bool ok = pw_memory_open(&table->memory, design, 0, error) && read_rows(&in, table, error);
  return ferror(file) ? pw_fail(error, PW_INVALID, "cannot read it: %s", strerror(errno)) : ok;
}

static void write_word(const pw_memory *memory, size_t array, size_t item, FILE *file) {
  pw_pool pool = {0};
  pw_integer word = pw_memory_word(&pool, memory, array, item);
  fputs(pw_decimal(&pool, word, memory->design->arrays.at[array].format.fraction), file);
  pw_pool_release(&pool);
}

/* Column names are the spec's names, which need no quoting. */
void pw_table_write_results(const pw_table *input, const pw_memory *results, FILE *file) {
  const pw_design *design = results->design;
  const struct pw_row *row = input->rows;
  for (size_t line = 0; line <= results->items; line++) {
    for (size_t at = 0; at < design->results.count; at++) {
      const pw_result *result = &design->results.at[at];
      if (at > 0) putc(',', file);
      if (line == 0) fputs(result->name, file);
      else if (result->array == PW_NONE) fputs(row->given[at], file);
      else write_word(results, result->array, line - 1, file);
    }
    putc('\n', file);
    if (line > 0 && row) row = row->next;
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
