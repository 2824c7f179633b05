/* Reading the file that replaces a design's preloaded words. src/emit/host/preload.ts writes it. */
#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "pipewright.h"

enum { MOST_FRACTION = 4096 };

typedef struct {
  FILE *file;
  char *line;
  size_t room, number;
} reader;

/* The next line without its ending, or "" after the last. */
static const char *next_line(reader *in) {
  in->number++;
  if (getline(&in->line, &in->room, in->file) < 0) return "";
  in->line[strcspn(in->line, "\r\n")] = '\0';
  return in->line;
}

static bool read_number(reader *in, const char *key, long least, long most, long *value, pw_error *error) {
  const char *line = next_line(in);
  size_t length = strlen(key);
  char *end = NULL;
  if (strncmp(line, key, length) == 0) *value = strtol(line + length, &end, 10);
  if (end && end != line + length && *end == '\0' && *value >= least && *value <= most) return true;
  return least == most ? pw_fail(error, PW_INVALID, "it must be `%s %ld`", key, least)
                       : pw_fail(error, PW_INVALID, "it must be `%s` and a number from %ld to %ld", key, least, most);
}

static bool read_word(const char *text, size_t width, uint32_t *limbs, pw_error *error) {
  size_t digits = (width + 3) / 4;
  bool ok = strlen(text) == digits && strspn(text, "0123456789abcdefABCDEF") == digits;
  for (size_t at = 0; ok && at < digits; at++) {
    int digit = tolower((unsigned char)text[digits - 1 - at]);
    uint32_t value = (uint32_t)(isdigit(digit) ? digit - '0' : digit - 'a' + 10);
    ok = 4 * at + 4 <= width || value >> width % 4 == 0;
    limbs[at / 8] |= value << 4 * (at % 8);
  }
  return ok || pw_fail(error, PW_INVALID, "it must be a word of %zu bits, in %zu hexadecimal digits", width, digits);
}

/* It is the rest of the file, since a name may hold a line break. */
static bool read_header(reader *in, pw_pool *pool, pw_design *design, pw_error *error) {
  if (strcmp(next_line(in), "header") != 0) return pw_fail(error, PW_INVALID, "it must be `header`");
  ssize_t length = getdelim(&in->line, &in->room, '\0', in->file);
  in->number++;
  if (length < 1 || in->line[length - 1] != '\n') return pw_fail(error, PW_INVALID, "the header is cut short");
  length -= length > 1 && in->line[length - 2] == '\r' ? 2 : 1;
  design->header = memcpy(pw_pool_allocate(pool, (size_t)length + 1), in->line, (size_t)length);
  return true;
}

static bool read_preload(reader *in, pw_pool *pool, pw_design *design, pw_error *error) {
  pw_preload *preload = pw_pool_allocate(pool, sizeof *preload);
  pw_array *arrays = pw_pool_allocate(pool, (design->arrays.count + 1) * sizeof *arrays);
  *preload = *design->preload;
  memcpy(arrays, design->arrays.at, design->arrays.count * sizeof *arrays);
  long number;
  if (!read_number(in, "pipewright-preload", 1, 1, &number, error)) return false;
  const char *shape = next_line(in);
  if (strcmp(shape, preload->shape) != 0) {
    return pw_fail(error, PW_INVALID, "it is for other hardware: `%.300s`, and this is `%s`", shape, preload->shape);
  }
  for (size_t at = 0; at < preload->scaled.count; at++) {
    long *fraction = &arrays[preload->scaled.at[at]].format.fraction;
    if (!read_number(in, "fraction", -MOST_FRACTION, MOST_FRACTION, fraction, error)) return false;
  }
  if (!read_number(in, "words", (long)preload->count, (long)preload->count, &number, error)) return false;
  size_t each = (preload->width + 31) / 32;
  uint32_t *limbs = pw_pool_allocate(pool, preload->count * each * sizeof *limbs);
  for (size_t at = 0; at < preload->count; at++) {
    if (!read_word(next_line(in), preload->width, limbs + at * each, error)) return false;
  }
  preload->limbs = limbs;
  design->preload = preload;
  design->arrays.at = arrays;
  if (design->header) return read_header(in, pool, design, error);
  while (!feof(in->file) && !ferror(in->file)) {
    if (*next_line(in) != '\0') return pw_fail(error, PW_INVALID, "the file must end after its words");
  }
  return true;
}

bool pw_set_preload(pw_settings *settings, const char *path, pw_error *error) {
  if (!settings->design->preload) return pw_fail(error, PW_INVALID, "this design has nothing that --load can replace");
  reader in = {.file = fopen(path, "rb")};
  if (!in.file) return pw_fail(error, PW_INVALID, "cannot read %s: %s", path, strerror(errno));
  pw_design *design = pw_pool_allocate(&settings->pool, sizeof *design);
  *design = *settings->design;
  bool ok = read_preload(&in, &settings->pool, design, error);
  if (ferror(in.file)) ok = pw_fail(error, PW_INVALID, "cannot read it: %s", strerror(errno));
  fclose(in.file);
  free(in.line);
  if (ok) settings->design = design;
  return ok || pw_fail_within(error, "%s, line %zu", path, in.number);
}
