/* Loads and passes, through the registers that every design has. */
#include <inttypes.h>
#include <stdlib.h>

#include "registers.h"
#include "system.h"

enum { MOST_LANES = 1 << 20 };

static bool read_pair(pw_backend *backend, uint32_t low_at, uint32_t high_at, uint64_t *value, pw_error *error) {
  uint32_t low, high;
  if (!backend->read(backend, low_at, &low, error) || !backend->read(backend, high_at, &high, error)) return false;
  *value = (uint64_t)high << 32 | low;
  return true;
}

static uint32_t swap_bytes(uint32_t word) {
  return word << 24 | (word << 8 & 0xff0000) | (word >> 8 & 0xff00) | word >> 24;
}

/* A loader can report success after failing, so ask the device what it is. */
static bool identify(pw_device *device, const pw_configuration *configuration, pw_error *error) {
  pw_backend *backend = device->backend;
  uint32_t magic;
  uint64_t identifier;
  if (!backend->read(backend, PW_REG_MAGIC, &magic, error)) return false;
  if (magic == swap_bytes(PW_MAGIC)) {
    return pw_fail(error, PW_FAILED, "the registers answer in the wrong byte order; something on the bus swaps bytes");
  }
  if (magic != PW_MAGIC) {
    return pw_fail(error, PW_FAILED,
                   "no Pipewright design answers: its first register reads 0x%08" PRIx32 ", not 0x%08" PRIx32
                   "; check the image, its address, its clock and its reset",
                   magic, PW_MAGIC);
  }
  if (!read_pair(backend, PW_REG_IDENTIFIER_LOW, PW_REG_IDENTIFIER_HIGH, &identifier, error)) return false;
  if (identifier != configuration->identifier) {
    return pw_fail(error, PW_FAILED,
                   "wrong identifier: the device has %016" PRIx64 ", not %016" PRIx64
                   "; the load had no effect, or the image was not made from this build's %s",
                   identifier, configuration->identifier, configuration->top);
  }
  if (!backend->read(backend, PW_REG_LANES, &device->lanes, error)) return false;
  if (device->lanes >= 1 && device->lanes <= MOST_LANES) return true;
  return pw_fail(error, PW_FAILED, "the device claims %" PRIu32 " lanes", device->lanes);
}

static bool write_parameters(pw_backend *backend, const pw_configuration *configuration, const pw_settings *settings,
                             pw_error *error) {
  pw_pool pool = {0};
  uint32_t offset = PW_REG_PARAMETERS;
  bool ok = true;
  for (size_t at = 0; at < configuration->prologues.count; at++) {
    const pw_prologue *prologue = &settings->design->prologues.at[configuration->prologues.at[at]];
    const pw_integer *values = pw_evaluate_prologue(&pool, settings, configuration->prologues.at[at]);
    for (size_t k = 0; k < prologue->registers.count; k++) {
      pw_register target = prologue->registers.at[k];
      for (size_t limb = 0; ok && 32 * limb < target.width; limb++, offset += 4) {
        ok = backend->write(backend, offset, pw_limb(values[target.cell], limb), error);
      }
    }
  }
  pw_pool_release(&pool);
  return ok;
}

bool pw_device_load(pw_device *device, const pw_configuration *configuration, const pw_settings *settings,
                    pw_error *error) {
  pw_backend *backend = device->backend;
  device->loaded = NULL;
  device->loads++;
  if (!backend->load(backend, configuration, error) || !identify(device, configuration, error) ||
      !write_parameters(backend, configuration, settings, error)) {
    return pw_fail_within(error, "load %" PRIu64 ", of `%s`", device->loads, configuration->name);
  }
  device->loaded = configuration;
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
  uint64_t reads_left = (uint64_t)beats->from->items * beats->pass->units.count;
  double deadline = pw_seconds_now() + backend->timeout_seconds;
  for (;;) {
    uint32_t status;
    if (!backend->read(backend, PW_REG_STATUS, &status, error)) return false;
    bool writes = (status & PW_STATUS_IN_READY) && beats->sent < beats->beats;
    bool reads = (status & PW_STATUS_OUT_VALID) && reads_left > 0;
    if ((writes && !write_beat(backend, beats, error)) || (reads && !read_beat(backend, beats, error))) return false;
    if (status & (PW_STATUS_DONE | PW_STATUS_MISUSED)) return true;
    reads_left -= reads;
    if (writes || reads) deadline = pw_seconds_now() + backend->timeout_seconds;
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
      !read_pair(backend, PW_REG_CYCLES_LOW, PW_REG_CYCLES_HIGH, &cycles, error)) {
    return false;
  }
  if ((status & (PW_STATUS_BUSY | PW_STATUS_DONE | PW_STATUS_MISFRAMED | PW_STATUS_MISUSED)) != PW_STATUS_DONE) {
    return pw_fail(error, PW_FAILED, "the device reports a fault (status 0x%" PRIx32 "; see registers.h)", status);
  }
  if (!pw_beats_are_complete(beats)) return pw_fail(error, PW_FAILED, "the device finished with results missing");
  device->cycles += cycles;
  return true;
}

static bool run_pass(pw_device *device, const pw_pass *pass, pw_memory *memory, pw_memory *written, pw_error *error) {
  for (size_t at = 0; at < pass->reads.count; at++) {
    size_t array = pass->reads.at[at].array;
    if (!memory->arrays[array]) return pw_fail(error, PW_FAILED, "`%s` was lost", memory->design->arrays.at[array].name);
  }
  for (size_t at = 0; at < pass->writes.count; at++) {
    if (!pw_memory_reserve(written, pass->writes.at[at].array, memory->items, error)) return false;
  }
  pw_beats beats;
  pw_beats_open(&beats, device->loaded, device->lanes, pass, memory, written);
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
    pw_memory written;
    device->passes++;
    bool ok = pw_memory_open(&written, memory->design, memory->items, error) &&
              run_pass(device, &configuration->passes.at[at], memory, &written, error);
    pw_memory_close(&written);
    return ok || pw_fail_within(error, "pass %" PRIu64 ", in `%s`", device->passes, configuration->name);
  }
  return pw_fail(error, PW_FAILED, "no configuration that runs segment %zu is loaded", segment);
}
