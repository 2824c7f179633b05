/*
 * Co-simulation with Verilator. Each region holds a model. A load destroys those that it replaces as it begins, and
 * ends by making one whose registers hold random bits.
 */
#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "model.h"
#include "system.h"

enum { RESET_CLOCKS = 2, MOST_BUS_CLOCKS = 64, CLOCKS_PER_LOOK_AT_TIME = 256, CLOCKS_PER_MOOD = 32 };

typedef struct {
  const pw_model *kind;
  void *model;
} instance;

typedef struct {
  pw_backend backend;
  const pw_options *options;
  instance regions[PW_MOST_REGIONS], *attached;
  int loads;
  uint64_t random;
  unsigned in_stalls, out_stalls; /* chances in 8 */
} cosim;

static pw_path library_of(const cosim *sim, const pw_configuration *configuration) {
  return pw_path_of("%s/%s.so", sim->options->models, configuration->top);
}

static bool check(pw_backend *self, const pw_load *load, pw_error *error) {
  pw_path library = library_of((cosim *)self, load->configuration);
  return access(library.text, R_OK) == 0 ||
         pw_fail(error, PW_FAILED, "there is no model %s; run `make models`, which needs Verilator", library.text);
}

static void unload(instance *region) {
  if (region->model) region->kind->destroy(region->model);
  region->model = NULL;
}

static void unload_all(cosim *sim) {
  for (size_t at = 0; at < PW_MOST_REGIONS; at++) unload(&sim->regions[at]);
}

/* Libraries stay open: Verilator's runtime leaves thread-local objects behind. */
static bool begin_load(pw_backend *self, const pw_load *load, pw_error *error) {
  cosim *sim = (cosim *)self;
  instance *region = &sim->regions[load->region];
  pw_path path = library_of(sim, load->configuration);
  if (load->is_partial) unload(region);
  else unload_all(sim);
  void *library = dlopen(path.text, RTLD_NOW | RTLD_LOCAL);
  region->kind = library ? dlsym(library, PW_MODEL_SYMBOL) : NULL;
  return region->kind || pw_fail(error, PW_FAILED, "cannot open the model: %s", dlerror());
}

static bool await_load(pw_backend *self, const pw_load *load, pw_error *error) {
  (void)error;
  cosim *sim = (cosim *)self;
  instance *region = &sim->regions[load->region];
  sim->loads = sim->loads % 1000000 + 1;
  region->model = region->kind->create(sim->loads);
  for (int clock = 0; clock < RESET_CLOCKS; clock++) region->kind->clock(region->model, &(pw_pins){.reset = true});
  return true;
}

static bool attach(pw_backend *self, const pw_load *load, pw_error *error) {
  (void)error;
  cosim *sim = (cosim *)self;
  sim->attached = &sim->regions[load->region];
  return true;
}

static void tick(cosim *sim, pw_pins *pins) { sim->attached->kind->clock(sim->attached->model, pins); }

/* One AXI4-Lite transaction. */
static bool transact(cosim *sim, pw_pins *pins, pw_error *error) {
  if (!sim->attached || !sim->attached->model) return pw_fail(error, PW_FAILED, "the region holds no design");
  for (int clock = 0; clock < MOST_BUS_CLOCKS; clock++) {
    tick(sim, pins);
    if ((pins->bready && pins->bvalid) || (pins->rready && pins->rvalid)) return true;
    pins->awvalid &= !pins->awready;
    pins->wvalid &= !pins->wready;
    pins->arvalid &= !pins->arready;
  }
  return pw_fail(error, PW_FAILED, "the device is stuck: its registers do not answer");
}

static bool read_register(pw_backend *self, uint32_t offset, uint32_t *value, pw_error *error) {
  pw_pins pins = {.address = offset, .arvalid = true, .rready = true};
  bool ok = transact((cosim *)self, &pins, error);
  *value = pins.rdata;
  return ok;
}

static bool write_register(pw_backend *self, uint32_t offset, uint32_t value, pw_error *error) {
  pw_pins pins = {.address = offset, .wdata = value, .awvalid = true, .wvalid = true, .bready = true};
  return transact((cosim *)self, &pins, error);
}

/* From 0 to 7: the top bits of Knuth's MMIX generator. */
static unsigned draw(cosim *sim) {
  sim->random = sim->random * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
  return (unsigned)(sim->random >> 61);
}

/* Each stream's chance of a stall changes now and then, so that queues both fill and run dry. */
static void drive(cosim *sim, pw_beats *beats, pw_pins *pins, uint64_t clock) {
  if (sim->options->stall_seed != 0 && clock % CLOCKS_PER_MOOD == 0) {
    sim->in_stalls = draw(sim);
    sim->out_stalls = draw(sim);
  }
  pins->out_ready = draw(sim) >= sim->out_stalls;
  if (pins->in_valid) return;
  pins->in_valid = beats->sent < beats->beats && draw(sim) >= sim->in_stalls;
  pins->in_last = beats->sent + 1 == beats->beats;
  if (pins->in_valid) pw_beats_pack(beats);
  else memset(beats->in_beat, (int)(sim->random >> 48), beats->in_words * sizeof(uint32_t));
}

/* `offered` keeps a beat that was not taken, to see that the design holds it as AXI4-Stream demands. */
static bool exchange(cosim *sim, pw_beats *beats, uint32_t *offered, pw_error *error) {
  pw_pins pins = {.in_data = beats->in_beat, .out_data = beats->out_beat};
  size_t out_bytes = beats->out_words * sizeof(uint32_t);
  bool is_waiting = false, was_last = false, has_moved = true;
  double deadline = 0;
  for (uint64_t clock = 0, moved_at = 0;; clock++) {
    if (clock % CLOCKS_PER_LOOK_AT_TIME == 0) {
      if (has_moved) moved_at = clock;
      if ((double)(clock - moved_at) <= beats->quiet_clocks) deadline = pw_seconds_now() + sim->backend.timeout_seconds;
      else if (pw_seconds_now() > deadline) {
        return pw_fail(error, PW_FAILED, "the device is stuck: nothing moved for %g s, after %zu of %zu beats",
                       sim->backend.timeout_seconds, beats->sent, beats->beats);
      }
      has_moved = false;
    }
    drive(sim, beats, &pins, clock);
    tick(sim, &pins);
    if (is_waiting && (!pins.out_valid || pins.out_last != was_last || memcmp(offered, beats->out_beat, out_bytes))) {
      return pw_fail(error, PW_FAILED, "the design changed a beat before it was taken");
    }
    is_waiting = pins.out_valid && !pins.out_ready;
    was_last = pins.out_last;
    if (is_waiting) memcpy(offered, beats->out_beat, out_bytes);
    if (pins.in_valid && pins.in_ready) {
      beats->sent++;
      pins.in_valid = false;
      has_moved = true;
    }
    if (pins.out_valid && pins.out_ready) {
      if (!pw_beats_unpack(beats, error)) return false;
      if (pins.out_last) return true;
      has_moved = true;
    }
  }
}

static bool stream(pw_backend *self, pw_beats *beats, pw_error *error) {
  cosim *sim = (cosim *)self;
  const pw_model *kind = sim->attached->kind;
  if (kind->in_words != beats->in_words || kind->out_words != beats->out_words) {
    return pw_fail(error, PW_FAILED, "the model's streams are not as wide as the design's; run `make clean models`");
  }
  return exchange(sim, beats, pw_pool_allocate(&beats->pool, beats->out_words * sizeof(uint32_t)), error);
}

static void close_cosim(pw_backend *self) {
  unload_all((cosim *)self);
  free(self);
}

pw_backend *pw_open_cosim(const pw_options *options, pw_error *error) {
  cosim *sim = malloc(sizeof *sim);
  if (!sim) {
    pw_fail(error, PW_FAILED, "out of memory");
    return NULL;
  }
  pw_backend backend = {check, begin_load, await_load, attach, read_register, write_register, stream, close_cosim,
                        .timeout_seconds = options->timeout_seconds, .can_load_regions = true};
  if (options->use_window) backend.stream = NULL;
  *sim = (cosim){.backend = backend, .options = options, .random = options->stall_seed};
  return &sim->backend;
}
