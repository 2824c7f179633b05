#include "csv.h"

#include <string.h>

static bool is_blank(int c) { return c == ' ' || c == '\t'; }

static void read_cell(pw_csv *in) {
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
    if (length < PW_CELL_BYTES - 1) in->cell[length++] = (char)c;
    if (is_open || !is_blank(c)) kept = length;
    if (in->is_first && length == 3 && memcmp(in->cell, "\xef\xbb\xbf", 3) == 0) length = kept = 0;
  }
  in->cell[kept] = '\0';
  in->is_damaged |= is_open;
  in->is_first = false;
  in->ends_row = c != ',';
  in->ends_file = c == EOF;
  if (c == '\r' && (c = getc(in->file)) != '\n') ungetc(c, in->file);
}

bool pw_start_row(pw_csv *in) {
  for (in->empty_lines = 0; !in->ends_file; in->empty_lines++) {
    read_cell(in);
    if (!in->ends_row || in->is_quoted || in->is_damaged || in->cell[0] != '\0') return true;
  }
  return false;
}

bool pw_next_cell(pw_csv *in) {
  if (in->ends_row) return false;
  read_cell(in);
  return true;
}
