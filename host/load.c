/* Full and partial loads, and the checks that follow them. */
#include <inttypes.h>

#include "device.h"
#include "registers.h"

enum { MOST_LANES = 1 << 20 };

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
  if (!pw_read_pair(backend, PW_REG_IDENTIFIER_LOW, PW_REG_IDENTIFIER_HIGH, &identifier, error)) return false;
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

pw_load pw_load_at(const pw_configuration *configuration, uint32_t regions, uint64_t index) {
  if (regions == 0) return (pw_load){.configuration = configuration};
  return (pw_load){configuration, regions, (uint32_t)(index % regions), index > 0};
}

static bool blame(const pw_device *device, const pw_load *load, pw_error *error) {
  const char *name = load->configuration->name;
  if (!load->is_partial) return pw_fail_within(error, "load %" PRIu64 ", of `%s`", device->loads, name);
  return pw_fail_within(error, "load %" PRIu64 ", of `%s` into region %" PRIu32, device->loads, name, load->region);
}

bool pw_device_begin_load(pw_device *device, pw_load load, pw_error *error) {
  if (device->pending.configuration) return pw_fail(error, PW_FAILED, "the configuration port is in use");
  if (!load.is_partial || load.region == device->region) device->loaded = NULL;
  device->loads++;
  device->partial_loads += load.is_partial;
  device->overlapped_loads += device->loaded != NULL;
  if (!device->backend->begin_load(device->backend, &load, error)) return blame(device, &load, error);
  device->pending = load;
  return true;
}

/* An image that was made for the wrong region replaces the one that is running. */
static bool check_undisturbed(pw_device *device, pw_error *error) {
  pw_error cause;
  if (!device->loaded || identify(device, device->loaded, &cause)) return true;
  device->was_disturbed = true;
  return pw_fail(error, PW_FAILED, "`%s` no longer answers in region %" PRIu32 "; was the image made for that region?",
                 device->loaded->name, device->region);
}

bool pw_device_finish_load(pw_device *device, const pw_settings *settings, pw_error *error) {
  pw_backend *backend = device->backend;
  pw_load load = device->pending;
  if (!load.configuration) return pw_fail(error, PW_FAILED, "no load was begun");
  device->pending.configuration = NULL;
  bool has_loaded = backend->await_load(backend, &load, error);
  bool ok = check_undisturbed(device, error) && has_loaded && backend->attach(backend, &load, error) &&
            identify(device, load.configuration, error) && write_parameters(backend, load.configuration, settings, error);
  device->loaded = load.configuration;
  device->region = load.region;
  ok = ok && pw_send_preload(device, settings->design, error);
  if (!ok) device->loaded = NULL;
  return ok || blame(device, &load, error);
}

void pw_device_abandon_load(pw_device *device) {
  pw_error ignored;
  if (device->pending.configuration) device->backend->await_load(device->backend, &device->pending, &ignored);
  device->pending.configuration = NULL;
}
