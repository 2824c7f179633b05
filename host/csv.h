/* Reading CSV a cell at a time. */
#ifndef PW_CSV_H
#define PW_CSV_H

#include <stdbool.h>
#include <stdio.h>

#include "pipewright.h"

/* Longer than any number, name or list that is read. The rest of a longer cell is dropped. */
enum { PW_CELL_BYTES = 65536 };

/* Start it as {.file = file, .is_first = true}. */
typedef struct {
  FILE *file;
  char cell[PW_CELL_BYTES];
  bool is_first, is_quoted, is_damaged, ends_row, ends_file;
  size_t empty_lines; /* those that pw_start_row last passed over */
  size_t filled_cells; /* of this row */
  bool is_total, is_note;
  bool was_numbered, was_prose; /* the first cell of the row above, if it was not read */
} pw_csv;

/* Reads the first cell of the next line that is not empty. */
bool pw_start_row(pw_csv *in);
bool pw_next_cell(pw_csv *in);

/* Refuses a header cell that shows the file to be in a form that only `pipewright run` reads. */
bool pw_check_heading(const pw_csv *in, pw_error *error);
/* Looks at a cell that no column reads, for the label of a row that is not data. */
void pw_pass_over_cell(pw_csv *in, size_t column);
/* Refuses a finished row of the wrong width, of totals, of a note or, unless it may be, of nothing. */
bool pw_check_row(const pw_csv *in, size_t number, size_t cells, size_t width, bool may_be_empty, pw_error *error);

#endif
