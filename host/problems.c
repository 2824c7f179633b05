/* Checking rows, and solving them in batches. */
#include "problems.h"

#include <unistd.h>

#include "system.h"

static const double REDRAW_SECONDS = 0.2, PLAIN_LINE_SECONDS = 5, SILENT_SECONDS = 1;

pw_progress pw_progress_open(FILE *file, bool is_eager, bool is_quiet) {
  bool rewrites = isatty(fileno(file));
  double period = rewrites || is_eager ? REDRAW_SECONDS : PLAIN_LINE_SECONDS;
  double due = pw_seconds_now() + (is_eager ? 0 : rewrites ? SILENT_SECONDS : period);
  return (pw_progress){is_quiet && !is_eager ? NULL : file, rewrites, false, due, period};
}

static void report(pw_progress *progress, size_t done, size_t total, const char *what) {
  if (!progress->file || pw_seconds_now() < progress->due) return;
  fprintf(progress->file, progress->rewrites ? "\r%zu of %zu %s\033[K" : "%zu of %zu %s\n", done, total, what);
  progress->is_shown = progress->rewrites;
  progress->due = pw_seconds_now() + progress->period_seconds;
}

void pw_progress_clear(pw_progress *progress) {
  if (progress->is_shown) fputs("\r\033[K", progress->file);
  progress->is_shown = false;
}

/* With room for the words that `count` problems send. Close it whether or not this succeeds. */
static bool open_batch(pw_memory *memory, const pw_design *design, size_t count, pw_error *error) {
  bool ok = pw_memory_open(memory, design, count * design->problem->items, error);
  for (size_t at = 0; ok && at < design->problem->sent.count; at++) {
    ok = pw_memory_reserve(memory, design->problem->sent.at[at].array, memory->items, error);
  }
  return ok;
}

bool pw_check_problems(const pw_design *design, const pw_rows *rows, pw_progress *progress, pw_error *error) {
  pw_memory memory;
  bool ok = open_batch(&memory, design, 1, error);
  size_t number = 1;
  for (const pw_problem_row *row = rows->first; ok && row; row = row->next, number++) {
    ok = (pw_check_conditions(rows->problem, row->values, error) && pw_check_places(rows->problem, row->values, error) &&
          pw_store_words(row->values, &memory, 0, error)) ||
         pw_fail_within(error, "row %zu", number);
    if (ok) report(progress, number, rows->count, "rows checked");
  }
  pw_memory_close(&memory);
  return ok;
}

typedef struct {
  pw_watcher watcher;
  const pw_rows *rows;
  pw_progress *progress;
} tally;

static void count_results(pw_watcher *self, size_t items) {
  const pw_rows *rows = ((tally *)self)->rows;
  if (items % rows->problem->items_back != 0) return;
  report(((tally *)self)->progress, rows->solved + items / rows->problem->items_back, rows->count, "rows solved");
}

/* Moves `next` past the batch. */
static bool solve_batch(pw_device *device, const pw_design *design, pw_rows *rows, pw_problem_row **next, pw_error *error) {
  const pw_problem *problem = rows->problem;
  size_t left = rows->count - rows->solved, count = left < problem->batch ? left : problem->batch;
  pw_memory memory;
  bool ok = open_batch(&memory, design, count, error);
  pw_problem_row *row = *next;
  for (size_t at = 0; ok && at < count; at++, row = row->next) {
    ok = pw_store_words(row->values, &memory, at * problem->items, error);
  }
  ok = ok && pw_device_pass(device, 0, &memory, error);
  for (size_t at = 0; ok && at < count; at++, *next = row->next) {
    row = *next;
    row->results = pw_pool_allocate(&rows->pool, problem->outcomes.count * sizeof(pw_integer));
    ok = pw_find_results(row->values, &memory, at * problem->items_back, &rows->pool, row->results, error) ||
         pw_fail_within(error, "row %zu", rows->solved + 1);
    rows->solved += ok;
  }
  pw_memory_close(&memory);
  return ok;
}

bool pw_solve_problems(pw_device *device, const pw_settings *settings, pw_rows *rows, pw_progress *progress,
                       pw_error *error) {
  if (rows->count == 0) return true;
  tally counter = {{count_results}, rows, progress};
  pw_load load = pw_load_at(settings->design->configurations.at, 0, 0);
  *device = (pw_device){.backend = device->backend, .watcher = &counter.watcher};
  bool ok = device->backend->check(device->backend, &load, error) && pw_device_begin_load(device, load, error) &&
            pw_device_finish_load(device, settings, error);
  for (pw_problem_row *next = rows->first; ok && next;) ok = solve_batch(device, settings->design, rows, &next, error);
  pw_device_abandon_load(device);
  device->watcher = NULL;
  return ok;
}
