/* The host library for designs whose rows are whole problems. `values` are a row's columns, then the settings. */
#ifndef PW_PROBLEMS_H
#define PW_PROBLEMS_H

#include "pipewright.h"

/* conditions.c */

/* What the proof assumed of a problem. Where more of a setting would meet it, the error says how much. */
bool pw_check_conditions(const pw_problem *problem, const pw_ratio *values, pw_error *error);

/* words.c. A problem's items lie in the arrays from `first` on. */

bool pw_check_places(const pw_problem *problem, const pw_ratio *values, pw_error *error);
/* Each word is its formula's exact value, rounded once. */
bool pw_store_words(const pw_ratio *values, pw_memory *memory, size_t first, pw_error *error);
/* A word for each outcome, unless an alarm is raised. Here `first` counts the beats back. */
bool pw_find_results(const pw_ratio *values, const pw_memory *memory, size_t first, pw_pool *pool, pw_integer *results,
                     pw_error *error);

/* rows.c */

typedef struct pw_problem_row {
  struct pw_problem_row *next;
  pw_integer *results;
  pw_ratio values[];
} pw_problem_row;

/* Start it as {.problem = problem}, and release its pool at the end. */
typedef struct {
  const pw_problem *problem;
  pw_problem_row *first;
  size_t count, solved;
  pw_pool pool;
} pw_rows;

/* CSV with a header. Without a file, or with an empty one that `may_be_empty`, there is one row of defaults. */
bool pw_rows_read(pw_rows *rows, FILE *file, bool may_be_empty, pw_error *error);
/* The results of those that are solved. */
void pw_rows_write(const pw_rows *rows, FILE *file);

/* problems.c */

typedef struct {
  FILE *file; /* NULL for silence */
  bool rewrites, is_shown;
  double due, period_seconds;
} pw_progress;

/* On a terminal, a line that rewrites itself. Elsewhere a plain line every few seconds, or oftener if `is_eager`. */
pw_progress pw_progress_open(FILE *file, bool is_eager, bool is_quiet);
void pw_progress_clear(pw_progress *progress);

/* Refuses the first row that the proof does not cover. It touches no device. */
bool pw_check_problems(const pw_design *design, const pw_rows *rows, pw_progress *progress, pw_error *error);
/* One load, and a pass for each batch of rows. They must have been checked. */
bool pw_solve_problems(pw_device *device, const pw_settings *settings, pw_rows *rows, pw_progress *progress,
                       pw_error *error);

#endif
