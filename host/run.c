/* Carrying out a partition, and keeping its arrays safe. */
#include "pipewright.h"

typedef struct {
  pw_walker walker;
  pw_device *device;
  uint32_t regions;
  pw_memory *saved;  /* on the host, safe from loads */
  pw_memory working; /* what the streams read and write. It stands for the board's memory, which a full load loses */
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

static bool save_context(progress *run, const pw_step *step, uint64_t load_number) {
  if (load_number == 1) return true;
  if (!save(run, step->context.at, step->context.count)) return false;
  run->device->saved_before_load = load_number;
  return true;
}

static bool begin_load(progress *run, const pw_step *step) {
  const pw_configuration *configuration = &run->working.design->configurations.at[step->configuration];
  return pw_device_begin_load(run->device, pw_load_at(configuration, run->regions, run->device->loads), run->error);
}

static bool load_fully(progress *run, const pw_step *step) {
  if (!save_context(run, step, run->device->loads + 1)) return false;
  pw_memory_forget(&run->working);
  if (!begin_load(run, step) || !pw_device_finish_load(run->device, run->walker.settings, run->error)) return false;
  for (size_t array = 0; array < run->working.design->arrays.count; array++) {
    if (run->saved->arrays[array] && !pw_memory_copy(&run->working, run->saved, array, run->error)) return false;
  }
  return true;
}

/* With several regions it has been under way since the load before. */
static bool load_partially(progress *run, const pw_step *step) {
  return (run->device->pending.configuration || begin_load(run, step)) &&
         pw_device_finish_load(run->device, run->walker.settings, run->error);
}

static bool load(pw_walker *self, const pw_step *step, const pw_step *next_load) {
  progress *run = (progress *)self;
  uint64_t number = run->device->loads + (run->device->pending.configuration ? 0 : 1);
  bool is_partial = run->regions > 0 && number > 1;
  if (!is_partial && !load_fully(run, step)) return false;
  bool loads_ahead = run->regions > 1 && next_load;
  if ((!is_partial || load_partially(run, step)) && (!loads_ahead || begin_load(run, next_load))) return true;
  /* The arrays outlive a partial load, so they are fetched only now that one has failed. */
  pw_error cause = *run->error;
  if (!run->device->was_disturbed) save_context(run, step, number);
  *run->error = cause;
  return false;
}

static bool run_passes(pw_walker *self, size_t segment, uint64_t times) {
  progress *run = (progress *)self;
  for (uint64_t turn = 0; turn < times; turn++) {
    if (!pw_device_pass(run->device, segment, &run->working, run->error)) return false;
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

static bool check_loads(pw_backend *backend, const pw_partition *partition, uint32_t regions, const pw_settings *settings,
                        pw_error *error) {
  if (regions > PW_MOST_REGIONS || (regions > 0 && !backend->can_load_regions)) {
    return pw_fail(error, PW_INVALID, "this back end cannot load the partition's regions");
  }
  pw_pool pool = {0};
  pw_loads loads = pw_distinct_loads(&pool, partition, regions, settings);
  bool ok = true;
  for (size_t at = 0; ok && at < loads.count; at++) ok = backend->check(backend, &loads.at[at], error);
  pw_pool_release(&pool);
  return ok;
}

bool pw_run(pw_device *device, const pw_partition *partition, uint32_t regions, const pw_settings *settings,
            pw_memory *saved, pw_error *error) {
  *device = (pw_device){.backend = device->backend};
  if (!pw_check_size(saved->design, saved->items, error)) return false;
  if (saved->items == 0) return true;
  if (!check_loads(device->backend, partition, regions, settings, error)) return false;
  progress run = {{settings, load, run_passes, 0}, .device = device, .regions = regions, .saved = saved, .error = error};
  bool ok = pw_memory_open(&run.working, saved->design, saved->items, error) && pw_walk(&run.walker, partition) &&
            fetch_results(&run);
  pw_device_abandon_load(device);
  pw_memory_close(&run.working);
  return ok;
}
