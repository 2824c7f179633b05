/* Reading CSV a cell at a time. */
#ifndef PW_CSV_H
#define PW_CSV_H

#include <stdbool.h>
#include <stdio.h>

/* Longer than any number, name or list that is read. The rest of a longer cell is dropped. */
enum { PW_CELL_BYTES = 65536 };

/* Start it as {.file = file, .is_first = true}. */
typedef struct {
  FILE *file;
  char cell[PW_CELL_BYTES];
  bool is_first, is_quoted, is_damaged, ends_row, ends_file;
  size_t empty_lines; /* those that pw_start_row last passed over */
} pw_csv;

/* Reads the first cell of the next line that is not empty. */
bool pw_start_row(pw_csv *in);
bool pw_next_cell(pw_csv *in);

#endif
