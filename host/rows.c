/* CSV in and out, where a row is a whole problem. */
#include <ctype.h>
#include <errno.h>
#include <string.h>
#include <strings.h>

#include "csv.h"
#include "problems.h"

enum { MOST_SLIPS = 3 };
static const char BLANKS[] = " \t";

static bool is_same_letter(char a, char b) { return tolower((unsigned char)a) == tolower((unsigned char)b); }

/* By at most `slips` insertions, deletions, replacements and swaps of neighbours. */
static bool is_within(const char *a, const char *b, size_t slips) {
  for (; *a && is_same_letter(*a, *b); a++) b++;
  if (!*a || !*b) return strlen(a) + strlen(b) <= slips;
  if (slips-- == 0) return false;
  return is_within(a + 1, b, slips) || is_within(a, b + 1, slips) || is_within(a + 1, b + 1, slips) ||
         (is_same_letter(a[0], b[1]) && is_same_letter(a[1], b[0]) && is_within(a + 2, b + 2, slips));
}

/* Whether a word of the cell is the name, or its start. */
static bool has_word_for(const char *cell, const char *name) {
  for (size_t length; *cell; cell += length + (length == 0)) {
    for (length = 0; isalnum((unsigned char)cell[length]); length++) {
      if (length > 0 && isupper((unsigned char)cell[length]) && islower((unsigned char)cell[length - 1])) break;
    }
    if (length >= 3 && strncasecmp(cell, name, length) == 0) return true;
  }
  return false;
}

static bool is_slip_for(const char *cell, const char *name) {
  static const char *const LABELS[] = {"id", "index", "date", "name", "note"}; /* `date` is no slip for `rate` */
  if (has_word_for(cell, name)) return true;
  for (size_t at = 0; at < sizeof LABELS / sizeof *LABELS; at++) {
    if (strcasecmp(cell, LABELS[at]) == 0) return strcasecmp(cell, name) == 0;
  }
  size_t slips = strlen(name) == 1 ? 0 : (strlen(name) + 2) / 3;
  return is_within(name, cell, slips < MOST_SLIPS ? slips : MOST_SLIPS);
}

static size_t column_named(const pw_problem *problem, const char *name) {
  for (size_t at = 0; at < problem->columns.count; at++) {
    if (strcmp(name, problem->columns.at[at].quantity.name) == 0) return at;
  }
  return PW_NONE;
}

/* Finds each column's cell, or PW_NONE. A misspelt name must not pass for a column that is left out. */
static bool read_header(pw_csv *in, pw_rows *rows, size_t *cells, size_t *width, pw_error *error) {
  const pw_problem *problem = rows->problem;
  const char **slips = pw_pool_allocate(&rows->pool, problem->columns.count * sizeof *slips);
  bool names_any = problem->columns.count == 0;
  for (size_t at = 0; at < problem->columns.count; at++) cells[at] = PW_NONE;
  char unread[64] = "";
  do {
    if (!pw_check_heading(in, error)) return false;
    size_t named = column_named(problem, in->cell);
    if (named == PW_NONE && !unread[0]) snprintf(unread, sizeof unread, "%.60s", in->cell);
    if (named != PW_NONE) {
      if (cells[named] != PW_NONE) return pw_fail(error, PW_INVALID, "the column `%s` is given twice", in->cell);
      cells[named] = *width;
      names_any = true;
    }
    for (size_t at = 0; named == PW_NONE && at < problem->columns.count; at++) {
      if (slips[at] || !is_slip_for(in->cell, problem->columns.at[at].quantity.name)) continue;
      slips[at] = strcpy(pw_pool_allocate(&rows->pool, strlen(in->cell) + 1), in->cell);
    }
    ++*width;
  } while (pw_next_cell(in));
  for (size_t at = 0; at < problem->columns.count; at++) {
    const char *name = problem->columns.at[at].quantity.name;
    if (cells[at] != PW_NONE || !slips[at]) continue;
    return pw_fail(error, PW_INVALID, "there is no column `%s`; rename `%s` to `%s`", name, slips[at], name);
  }
  if (!names_any) return pw_fail(error, PW_INVALID, "the header names none of the columns; --help lists them");
  size_t defaulted = 0;
  for (size_t at = 0; unread[0] && at < problem->columns.count; at++) {
    if (cells[at] != PW_NONE) continue;
    if (defaulted++ == 0) fprintf(stderr, "warning: nothing reads `%s`, and the spec's value is used for", unread);
    fprintf(stderr, "%s `%s`", defaulted > 1 ? "," : "", problem->columns.at[at].quantity.name);
  }
  if (defaulted > 0) putc('\n', stderr);
  return true;
}

static bool refuse_specialised(const pw_column *column, const char *cell, pw_error *error) {
  return pw_fail(error, PW_INVALID, "the design is specialised to %s, and this is %.60s", column->only_text, cell);
}

static bool read_choice(pw_pool *pool, const pw_column *column, const char *cell, pw_ratio *value, pw_error *error) {
  const pw_choice *chosen = NULL;
  for (size_t at = 0; at < column->choices.count; at++) {
    const pw_choice *choice = &column->choices.at[at];
    bool is_like = strcasecmp(cell, choice->word) == 0 || pw_is_number(pool, cell, &choice->value);
    if (strcmp(cell, choice->word) == 0 || (is_like && !chosen)) chosen = choice;
  }
  if (!chosen) return pw_fail(error, PW_INVALID, "`%.60s` is not a choice; expected %s", cell, column->only_text);
  *value = chosen->value;
  return chosen->is_allowed || refuse_specialised(column, cell, error);
}

static bool read_value(pw_rows *rows, const pw_column *column, const char *cell, pw_ratio *value, pw_error *error) {
  pw_pool pool = {0};
  bool ok = (column->choices.count > 0 ? read_choice(&pool, column, cell, value, error)
                                       : pw_parse_ratio(&pool, cell, &column->quantity, value, error));
  if (ok) *value = (pw_ratio){pw_copy(&rows->pool, value->numerator), pw_copy(&rows->pool, value->denominator)};
  else if (column->choices.count == 0 && column->only_text && pw_is_number(&pool, cell, NULL)) {
    refuse_specialised(column, cell, error);
  }
  pw_pool_release(&pool);
  return ok;
}

static size_t count_items(const char *cell) {
  size_t count = 0;
  for (cell += strspn(cell, BLANKS); *cell; cell += strspn(cell, BLANKS), count++) cell += strcspn(cell, BLANKS);
  return count;
}

/* Cuts the cell up. `values` get the count and then the items, of which the last repeats. `item` is the one at fault. */
static bool read_list(pw_rows *rows, const pw_column *column, char *cell, pw_ratio *values, size_t *item, pw_error *error) {
  size_t count = count_items(cell), least = column->least_items, most = column->most_items;
  if (count == 0) return true;
  *item = count;
  if (strlen(cell) == PW_CELL_BYTES - 1) {
    return pw_fail(error, PW_INVALID, "a list can have at most %d characters", PW_CELL_BYTES - 2);
  }
  if (count < least || count > most) {
    const char *plural = count == 1 ? "" : "s";
    *item = (count < most ? count : most) + 1;
    if (least == most) return pw_fail(error, PW_INVALID, "the list has %zu item%s, but the design takes %zu", count, plural, most);
    return pw_fail(error, PW_INVALID, "the list has %zu item%s, but the design takes %zu to %zu", count, plural, least, most);
  }
  values[0] = (pw_ratio){pw_integer_of(&rows->pool, (int64_t)count), pw_integer_of(&rows->pool, 1)};
  char *rest = NULL;
  for (*item = 1; *item <= most; ++*item) {
    if (*item > count) values[*item] = values[count];
    else if (!read_value(rows, column, strtok_r(*item == 1 ? cell : NULL, BLANKS, &rest), &values[*item], error)) return false;
  }
  return true;
}

static bool read_column(pw_rows *rows, const pw_column *column, char *cell, pw_ratio *values, pw_error *error) {
  const char *name = column->quantity.name;
  size_t item = 0;
  if (column->most_items > 0) {
    return read_list(rows, column, cell, &values[column->value], &item, error) ||
           pw_fail_within(error, "row %zu, column `%s`, item %zu", rows->count, name, item);
  }
  return read_value(rows, column, cell, &values[column->value], error) ||
         pw_fail_within(error, "row %zu, column `%s`", rows->count, name);
}

static pw_problem_row *add_defaults(pw_rows *rows) {
  const pw_problem *problem = rows->problem;
  size_t count = problem->stated.count;
  pw_problem_row *row = pw_pool_allocate(&rows->pool, sizeof *row + count * sizeof(pw_ratio));
  for (size_t at = 0; at < count; at++) row->values[at] = problem->stated.at[at];
  rows->count++;
  return row;
}

static bool read_rows(pw_csv *in, pw_rows *rows, bool may_be_empty, pw_error *error) {
  const pw_problem *problem = rows->problem;
  if (!in->file || !pw_start_row(in)) {
    if (!may_be_empty) return pw_fail(error, PW_INVALID, "it is empty; its first line must name the columns");
    rows->first = add_defaults(rows);
    return true;
  }
  size_t *cells = pw_pool_allocate(&rows->pool, problem->columns.count * sizeof *cells), width = 0;
  if (!read_header(in, rows, cells, &width, error)) return false;
  for (pw_problem_row **link = &rows->first; pw_start_row(in); link = &(*link)->next) {
    size_t cell = 0;
    *link = add_defaults(rows);
    do {
      if (in->is_damaged) return pw_fail(error, PW_INVALID, "row %zu is not valid CSV", rows->count);
      bool is_read = false;
      for (size_t at = 0; at < problem->columns.count; at++) {
        is_read |= cells[at] == cell;
        if (cells[at] != cell || in->cell[0] == '\0') continue;
        if (!read_column(rows, &problem->columns.at[at], in->cell, (*link)->values, error)) return false;
      }
      if (!is_read) pw_pass_over_cell(in, cell);
      cell++;
    } while (pw_next_cell(in));
    if (!pw_check_row(in, rows->count, cell, width, in->is_quoted, error)) return false;
  }
  return true;
}

bool pw_rows_read(pw_rows *rows, FILE *file, bool may_be_empty, pw_error *error) {
  pw_csv in = {.file = file, .is_first = true};
  bool ok = read_rows(&in, rows, may_be_empty || !file, error);
  return file && ferror(file) ? pw_fail(error, PW_INVALID, "cannot read it: %s", strerror(errno)) : ok;
}

void pw_rows_write(const pw_rows *rows, FILE *file) {
  const pw_problem_row *row = rows->first;
  for (size_t line = 0; line <= rows->solved; line++) {
    pw_pool pool = {0};
    for (size_t at = 0; at < rows->problem->outcomes.count; at++) {
      const pw_outcome *outcome = &rows->problem->outcomes.at[at];
      if (at > 0) putc(',', file);
      fputs(line == 0 ? outcome->name : pw_decimal(&pool, row->results[at], outcome->fraction), file);
    }
    putc('\n', file);
    pw_pool_release(&pool);
    if (line > 0) row = row->next;
  }
}
