/* Passes, through the registers that every design has. */
#include <inttypes.h>
#include <stdlib.h>

#include "device.h"
#include "registers.h"
#include "system.h"

bool pw_read_pair(pw_backend *backend, uint32_t low_at, uint32_t high_at, uint64_t *value, pw_error *error) {
  uint32_t low, high;
  if (!backend->read(backend, low_at, &low, error) || !backend->read(backend, high_at, &high, error)) return false;
  *value = (uint64_t)high << 32 | low;
  return true;
}

static bool write_beat(pw_backend *backend, pw_beats *beats, pw_error *error) {
  pw_beats_pack(beats);
  for (size_t at = 0; at < beats->in_words; at++) {
    if (!backend->write(backend, PW_REG_DATA_IN, beats->in_beat[at], error)) return false;
  }
  beats->sent++;
  return true;
}

static bool read_beat(pw_backend *backend, pw_beats *beats, pw_error *error) {
  for (size_t at = 0; at < beats->out_words; at++) {
    if (!backend->read(backend, PW_REG_DATA_OUT, &beats->out_beat[at], error)) return false;
  }
  return pw_beats_unpack(beats, error);
}

/* Programmed I/O. Results alone do not put off the time-out for ever: no unit gives more beats than there are items. */
static bool move_through_window(pw_backend *backend, pw_beats *beats, pw_error *error) {
  uint64_t reads_left = (uint64_t)beats->to->items * beats->pass->units.count;
  double deadline = pw_seconds_now() + backend->timeout_seconds;
  /* A look at the status takes at least a clock. */
  for (uint64_t quiet_looks = 0;; quiet_looks++) {
    uint32_t status;
    if (!backend->read(backend, PW_REG_STATUS, &status, error)) return false;
    bool writes = (status & PW_STATUS_IN_READY) && beats->sent < beats->beats;
    bool reads = (status & PW_STATUS_OUT_VALID) && reads_left > 0;
    if ((writes && !write_beat(backend, beats, error)) || (reads && !read_beat(backend, beats, error))) return false;
    if (status & (PW_STATUS_DONE | PW_STATUS_MISUSED)) return true;
    reads_left -= reads;
    if (writes || reads) quiet_looks = 0;
    if ((double)quiet_looks <= beats->quiet_clocks) deadline = pw_seconds_now() + backend->timeout_seconds;
    else if (pw_seconds_now() > deadline) {
      return pw_fail(error, PW_FAILED,
                     "the device is stuck: nothing moved for %g s, after %zu of %zu beats (status 0x%" PRIx32
                     "); check its clock and its reset",
                     backend->timeout_seconds, beats->sent, beats->beats, status);
    }
  }
}

static bool carry_out(pw_device *device, pw_beats *beats, pw_error *error) {
  pw_backend *backend = device->backend;
  uint32_t status, control = PW_CONTROL_START | (backend->stream ? 0 : PW_CONTROL_WINDOW);
  uint64_t cycles;
  if (!backend->write(backend, PW_REG_STEP, beats->pass->step, error) ||
      !backend->write(backend, PW_REG_ITEMS, (uint32_t)beats->from->items, error) ||
      !backend->write(backend, PW_REG_CONTROL, control, error) ||
      !(backend->stream ? backend->stream : move_through_window)(backend, beats, error) ||
      !backend->read(backend, PW_REG_STATUS, &status, error) ||
      !pw_read_pair(backend, PW_REG_CYCLES_LOW, PW_REG_CYCLES_HIGH, &cycles, error)) {
    return false;
  }
  if ((status & (PW_STATUS_BUSY | PW_STATUS_DONE | PW_STATUS_MISFRAMED | PW_STATUS_MISUSED)) != PW_STATUS_DONE) {
    return pw_fail(error, PW_FAILED, "the device reports a fault (status 0x%" PRIx32 "; see registers.h)", status);
  }
  if (!pw_beats_are_complete(beats)) return pw_fail(error, PW_FAILED, "the device finished with results missing");
  device->cycles += cycles;
  return true;
}

bool pw_send_preload(pw_device *device, const pw_design *design, pw_error *error) {
  const pw_preload *preload = design->preload;
  if (!preload) return true;
  const pw_array array = {.format = {.width = preload->width}};
  const pw_design holder = {.arrays = {1, &array}};
  const pw_binding binding = {.field = preload->field};
  const pw_pass pass = {.step = preload->step, .units = {1, &preload->unit}, .reads = {1, &binding}};
  uint32_t *limbs = (uint32_t *)preload->limbs; /* the pass writes no array */
  pw_memory words = {&holder, preload->count, &limbs};
  pw_beats beats;
  pw_beats_open(&beats, device->loaded, device->lanes, &pass, &words, &words);
  bool ok = carry_out(device, &beats, error);
  pw_beats_close(&beats);
  return ok || pw_fail_within(error, "the preload");
}

static bool run_pass(pw_device *device, const pw_pass *pass, pw_memory *memory, pw_memory *written, pw_error *error) {
  for (size_t at = 0; at < pass->reads.count; at++) {
    size_t array = pass->reads.at[at].array;
    if (!memory->arrays[array]) return pw_fail(error, PW_FAILED, "`%s` was lost", memory->design->arrays.at[array].name);
  }
  for (size_t at = 0; at < pass->writes.count; at++) {
    if (!pw_memory_reserve(written, pass->writes.at[at].array, written->items, error)) return false;
  }
  pw_beats beats;
  pw_beats_open(&beats, device->loaded, device->lanes, pass, memory, written);
  beats.watcher = device->watcher;
  bool ok = carry_out(device, &beats, error);
  pw_beats_close(&beats);
  for (size_t at = 0; ok && at < pass->writes.count; at++) {
    size_t array = pass->writes.at[at].array;
    free(memory->arrays[array]);
    memory->arrays[array] = written->arrays[array];
    written->arrays[array] = NULL;
  }
  return ok;
}

bool pw_device_pass(pw_device *device, size_t segment, pw_memory *memory, pw_error *error) {
  const pw_configuration *configuration = device->loaded;
  for (size_t at = 0; configuration && at < configuration->passes.count; at++) {
    if (configuration->passes.at[at].segment != segment) continue;
    const pw_problem *problem = memory->design->problem;
    size_t items_back = problem ? memory->items / problem->items * problem->items_back : memory->items;
    pw_memory written;
    device->passes++;
    bool ok = pw_memory_open(&written, memory->design, items_back, error) &&
              run_pass(device, &configuration->passes.at[at], memory, &written, error);
    pw_memory_close(&written);
    return ok || pw_fail_within(error, "pass %" PRIu64 ", in `%s`", device->passes, configuration->name);
  }
  return pw_fail(error, PW_FAILED, "no configuration that runs segment %zu is loaded", segment);
}
