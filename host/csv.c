#include "csv.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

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
  in->filled_cells += kept > 0;
  in->is_damaged |= is_open;
  in->is_first = false;
  in->ends_row = c != ',';
  in->ends_file = c == EOF;
  if (c == '\r' && (c = getc(in->file)) != '\n') ungetc(c, in->file);
}

bool pw_start_row(pw_csv *in) {
  in->filled_cells = 0;
  in->is_total = in->is_note = false;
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

bool pw_check_heading(const pw_csv *in, pw_error *error) {
  if (in->is_damaged) return pw_fail(error, PW_INVALID, "the header is not valid CSV in UTF-8");
  if (in->is_quoted || (!strpbrk(in->cell, ";\t") && strncasecmp(in->cell, "sep=", 4) != 0)) return true;
  return pw_fail(error, PW_INVALID, "the header has `%.60s`; save the file with commas between cells and decimal points", in->cell);
}

static bool starts_with_any(const char *cell, const char *const *words, const char *followers) {
  for (; *words; words++) {
    if (strncasecmp(cell, *words, strlen(*words)) == 0 && strchr(followers, cell[strlen(*words)])) return true;
  }
  return false;
}

void pw_pass_over_cell(pw_csv *in, size_t column) {
  static const char *const TOTALS[] = {"total", "totals", "grand total", "subtotal", "sub-total", "totale", "totaal",
                                       "sum",   "summe",  "somme",       "suma",     "gesamt",    "gesamtsumme", NULL};
  static const char *const NOTES[] = {"note", "notes", "source", "sources", "generated", "exported", "printed", "end", NULL};
  const char *cell = in->cell, *space = strchr(cell, ' ');
  in->is_total |= starts_with_any(cell, TOTALS, ":");
  if (column > 0) return;
  bool is_word = isalpha((unsigned char)cell[0]);
  bool is_prose = starts_with_any(cell, NOTES, ": ") || (cell[0] && strchr("*#(", cell[0])) ||
                  (is_word && space && (space[-1] == ':' || strchr(space + 1, ' ')));
  in->is_note = (is_prose && !in->was_prose) || (is_word && in->was_numbered) || strncmp(cell, "# ", 2) == 0;
  in->was_prose = is_prose;
  in->was_numbered = isdigit((unsigned char)cell[0]);
}

bool pw_check_row(const pw_csv *in, size_t number, size_t cells, size_t width, bool may_be_empty, pw_error *error) {
  if (cells != width) return pw_fail(error, PW_INVALID, "row %zu has %zu values, but the header has %zu", number, cells, width);
  const char *fault = in->is_total                             ? "is labelled like a row of totals"
                      : in->is_note && in->filled_cells == 1   ? "holds only a note"
                      : in->filled_cells == 0 && !may_be_empty ? "has only empty cells"
                                                               : NULL;
  return !fault || pw_fail(error, PW_INVALID, "row %zu %s; delete it, if it is not data", number, fault);
}
