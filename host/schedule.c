/* Choosing a partition, and carrying out its timeline. */
#include <inttypes.h>

#include "pipewright.h"

bool pw_check_size(const pw_design *design, size_t items, pw_error *error) {
  if (items > design->most_items || items < design->least_items) {
    return pw_fail(error, PW_INVALID, "there are %zu rows, but the design is proved for %" PRIu64 " to %" PRIu64 " items",
                   items, design->least_items, design->most_items);
  }
  if (items % design->items_multiple == 0) return true;
  return pw_fail(error, PW_INVALID, "there are %zu rows, but the grid needs a multiple of %" PRIu64, items,
                 design->items_multiple);
}

static double evaluate(pw_formula formula, const pw_settings *settings) {
  double total = 0;
  for (size_t at = 0; at < formula.count; at++) {
    double term = formula.at[at].factor;
    for (size_t k = 0; k < formula.at[at].counts.count; k++) term *= (double)settings->counts[formula.at[at].counts.at[k]];
    total += term;
  }
  return total;
}

/* The same operations in the same order as `pipewright schedule`, so that even a tie falls the same way. */
double pw_estimated_seconds(const pw_partition *partition, const pw_settings *settings, double items) {
  double seconds = evaluate(partition->fixed_seconds, settings) + evaluate(partition->seconds_per_item, settings) * items;
  for (size_t at = 0; at < partition->waits.count; at++) {
    const pw_wait *wait = &partition->waits.at[at];
    double excess = evaluate(wait->seconds, settings) - items * evaluate(wait->seconds_per_item, settings);
    if (excess > 0) seconds += evaluate(wait->times, settings) * excess;
  }
  return seconds;
}

static bool holds_counts(const pw_case *candidate, const pw_settings *settings) {
  for (size_t at = 0; at < candidate->ranges.count; at++) {
    pw_count_range range = candidate->ranges.at[at];
    if (settings->counts[range.count] < range.min || settings->counts[range.count] > range.max) return false;
  }
  return true;
}

/* The cases cover every allowed count. */
const pw_case *pw_case_for(const pw_settings *settings) {
  const pw_case *candidate = settings->design->cases.at, *last = candidate + settings->design->cases.count - 1;
  while (candidate < last && !holds_counts(candidate, settings)) candidate++;
  return candidate;
}

const pw_partition *pw_fastest_partition(const pw_settings *settings, double items) {
  const pw_case *chosen = pw_case_for(settings);
  const pw_partition *best = chosen->partitions.at;
  bool is_planned = settings->design->least_planned <= items && items <= settings->design->most_planned;
  for (size_t at = 0; at < chosen->partitions.count; at++) {
    const pw_partition *partition = &chosen->partitions.at[at];
    if (partition->min_size <= items && items <= partition->max_size) return partition;
    if (partition->is_fallback && is_planned) continue;
    if (pw_estimated_seconds(partition, settings, items) < pw_estimated_seconds(best, settings, items)) best = partition;
  }
  return best;
}

typedef struct {
  pw_device *device;
  const pw_settings *settings;
  pw_memory *saved;  /* on the host, safe from loads */
  pw_memory working; /* what the streams read and write. It stands for the board's memory, which a load loses */
  pw_error *error;
} progress;

/* Replaces the saved arrays only once all the new ones are there. */
static bool save(progress *run, const size_t *arrays, size_t count) {
  pw_memory next;
  bool ok = pw_memory_open(&next, run->working.design, run->working.items, run->error);
  for (size_t at = 0; ok && at < count; at++) {
    /* A result that no call writes stays in the table that it came in. */
    if (run->working.arrays[arrays[at]]) ok = pw_memory_copy(&next, &run->working, arrays[at], run->error);
  }
  pw_memory_close(ok ? run->saved : &next);
  if (ok) *run->saved = next;
  return ok;
}

static bool load(progress *run, const pw_step *step, bool is_first) {
  const pw_design *design = run->working.design;
  if (!is_first && !save(run, step->context.at, step->context.count)) return false;
  pw_memory_forget(&run->working);
  if (!pw_device_load(run->device, &design->configurations.at[step->configuration], run->settings, run->error)) {
    return false;
  }
  for (size_t array = 0; array < design->arrays.count; array++) {
    if (run->saved->arrays[array] && !pw_memory_copy(&run->working, run->saved, array, run->error)) return false;
  }
  return true;
}

static bool take_steps(progress *run, const pw_step *steps, size_t count);

static bool take_step(progress *run, const pw_step *step) {
  if (step->kind == PW_LOAD) return load(run, step, run->device->loaded == NULL);
  double times = evaluate(step->times, run->settings);
  for (uint64_t turn = 0; (double)turn < times; turn++) {
    if (turn > 0 && step->between && !take_step(run, step->between)) return false;
    bool ok = step->kind == PW_RUN ? pw_device_pass(run->device, step->segment, &run->working, run->error)
                                   : take_steps(run, step->body.at, step->body.count);
    if (!ok) return false;
  }
  return true;
}

static bool take_steps(progress *run, const pw_step *steps, size_t count) {
  for (size_t at = 0; at < count; at++) {
    if (!take_step(run, &steps[at])) return false;
  }
  return true;
}

/* If nothing was loaded, no call ran, and the results are the inputs. */
static bool fetch_results(progress *run) {
  const pw_design *design = run->working.design;
  const pw_memory *source = run->device->loaded ? &run->working : run->saved;
  pw_pool pool = {0};
  size_t *arrays = pw_pool_allocate(&pool, design->results.count * sizeof *arrays), count = 0;
  bool ok = true;
  for (size_t at = 0; ok && at < design->results.count; at++) {
    const pw_result *result = &design->results.at[at];
    if (result->array == PW_NONE) continue;
    arrays[count++] = result->array;
    ok = source->arrays[result->array] || pw_fail(run->error, PW_FAILED, "the result `%s` was lost", result->name);
  }
  ok = ok && (source == run->saved || save(run, arrays, count));
  pw_pool_release(&pool);
  return ok;
}

bool pw_run(pw_device *device, const pw_partition *partition, const pw_settings *settings, pw_memory *saved,
            pw_error *error) {
  const pw_design *design = saved->design;
  if (!pw_check_size(design, saved->items, error)) return false;
  if (saved->items == 0) return true;
  for (size_t at = 0; at < partition->configurations.count; at++) {
    const pw_configuration *configuration = &design->configurations.at[partition->configurations.at[at]];
    if (!device->backend->check(device->backend, configuration, error)) return false;
  }
  progress run = {.device = device, .settings = settings, .saved = saved, .error = error};
  device->loaded = NULL;
  bool ok = pw_memory_open(&run.working, design, saved->items, error) &&
            take_steps(&run, partition->timeline.at, partition->timeline.count) && fetch_results(&run);
  pw_memory_close(&run.working);
  return ok;
}
