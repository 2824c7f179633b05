/* The host library. main.c shows its use. A function that returns false or NULL has filled in its pw_error. */
#ifndef PIPEWRIGHT_H
#define PIPEWRIGHT_H

#include <stdio.h>

#include "design.h"

/* error.c */

typedef enum { PW_FAILED = 1, PW_INVALID = 2 } pw_status; /* the device or the system; the data or the arguments */

typedef struct {
  pw_status status;
  char message[2048];
} pw_error;

#ifdef __GNUC__
#define PW_PRINTF(format_at) __attribute__((format(printf, format_at, format_at + 1)))
#else
#define PW_PRINTF(format_at)
#endif

/* Both return false. The second says where an earlier failure happened. */
bool pw_fail(pw_error *error, pw_status status, const char *format, ...) PW_PRINTF(3);
bool pw_fail_within(pw_error *error, const char *format, ...) PW_PRINTF(2);

/* number.c */

/* Reads a decimal exactly, checks it against the range, and rounds it once. */
bool pw_parse_word(pw_pool *pool, const char *text, const pw_quantity *quantity, pw_integer *word, pw_error *error);
/* The same checks, and no rounding. */
bool pw_parse_ratio(pw_pool *pool, const char *text, const pw_quantity *quantity, pw_ratio *ratio, pw_error *error);
/* Whether the text is this number, or with NULL, any number. */
bool pw_is_number(pw_pool *pool, const char *text, const pw_ratio *ratio);
/* The exact decimal of word * 2^-fraction. */
const char *pw_decimal(pw_pool *pool, pw_integer word, long fraction);

/* arrays.c */

/* A word for each item of each array, in pw_limbs_per_item limbs. An array that is not held is NULL. */
typedef struct {
  const pw_design *design;
  size_t items;
  uint32_t **arrays;
} pw_memory;

size_t pw_limbs_per_item(const pw_array *array);
bool pw_memory_open(pw_memory *memory, const pw_design *design, size_t items, pw_error *error);
/* Gives the array room for `items` items, and keeps those that it has. */
bool pw_memory_reserve(pw_memory *memory, size_t array, size_t items, pw_error *error);
bool pw_memory_copy(pw_memory *to, const pw_memory *from, size_t array, pw_error *error);
void pw_memory_store(pw_memory *memory, size_t array, size_t item, pw_integer word);
pw_integer pw_memory_word(pw_pool *pool, const pw_memory *memory, size_t array, size_t item);
void pw_memory_forget(pw_memory *memory);
void pw_memory_close(pw_memory *memory);

/* table.c */

typedef struct {
  pw_memory memory;
  struct pw_row *rows; /* the text of the inputs that are also results */
  pw_pool pool;
} pw_table;

/* CSV with a header. Close the table whether or not this succeeds. */
bool pw_table_read(pw_table *table, const pw_design *design, FILE *file, pw_error *error);
void pw_table_write_results(const pw_table *input, const pw_memory *results, FILE *file);
void pw_table_write_warnings(const pw_memory *results, FILE *file);
void pw_table_write_arrays(const pw_memory *memory, FILE *file);
void pw_table_close(pw_table *table);

/* settings.c */

/* The run-time values of parameters and counts. They start as the spec states them. */
typedef struct {
  const pw_design *design;
  pw_integer **parameters; /* by prologue */
  uint64_t *counts;
  pw_pool pool;
} pw_settings;

void pw_settings_open(pw_settings *settings, const pw_design *design);
bool pw_set_parameter(pw_settings *settings, const char *name, const char *value, pw_error *error);
bool pw_set_count(pw_settings *settings, const char *name, const char *value, pw_error *error);
/* The value of every cell of a prologue, bit for bit as the model computes it. */
const pw_integer *pw_evaluate_prologue(pw_pool *pool, const pw_settings *settings, size_t prologue);
void pw_settings_close(pw_settings *settings);

/* legs.c */

/* A CDO's losses, standard errors and legs, as CSV. */
void pw_write_legs(const pw_memory *totals, FILE *file);

/* preload.c */

/* Makes `settings->design` a copy with the file's words, binary points and header. Use that design from then on. */
bool pw_set_preload(pw_settings *settings, const char *path, pw_error *error);

/* beats.c */

/* Hears of each output beat, with the count of items that the pass has given so far. */
typedef struct pw_watcher pw_watcher;
struct pw_watcher {
  void (*received)(pw_watcher *self, size_t items);
};

/* A pass in progress: it packs arrays into beats, and unpacks beats into arrays. */
typedef struct {
  size_t in_words, out_words;
  size_t beats, sent; /* of input */
  uint32_t *in_beat, *out_beat;
  double quiet_clocks; /* a time-out counts only from this long after a beat */
  pw_watcher *watcher; /* or NULL */
  /* The rest is private. */
  const pw_configuration *configuration;
  const pw_pass *pass;
  const pw_memory *from;
  pw_memory *to;
  size_t *lanes, *in_at, *out_at, *received;
  pw_pool pool;
} pw_beats;

/* `to` must have room for the arrays that the pass writes. */
void pw_beats_open(pw_beats *beats, const pw_configuration *configuration, uint32_t lanes, const pw_pass *pass,
                   const pw_memory *from, pw_memory *to);
void pw_beats_pack(pw_beats *beats);                    /* fills in_beat with beat number `sent` */
bool pw_beats_unpack(pw_beats *beats, pw_error *error); /* takes out_beat */
bool pw_beats_are_complete(const pw_beats *beats);
void pw_beats_close(pw_beats *beats);

/* Back ends: cosim.c, fpga_manager.c and openfpgaloader.c */

enum { PW_MOST_REGIONS = 64 };

/* A configuration and where it goes. Without regions, both numbers are 0. */
typedef struct {
  const pw_configuration *configuration;
  uint32_t regions, region;
  bool is_partial;
} pw_load;

typedef struct pw_backend pw_backend;
struct pw_backend {
  /* Finds what would stop a load, and touches no device. */
  bool (*check)(pw_backend *self, const pw_load *load, pw_error *error);
  /* One load at a time. Between these two, another region may be in use. */
  bool (*begin_load)(pw_backend *self, const pw_load *load, pw_error *error);
  bool (*await_load)(pw_backend *self, const pw_load *load, pw_error *error);
  /* Turns `read`, `write` and `stream` to the wrapper that this load brought. */
  bool (*attach)(pw_backend *self, const pw_load *load, pw_error *error);
  bool (*read)(pw_backend *self, uint32_t offset, uint32_t *value, pw_error *error);
  bool (*write)(pw_backend *self, uint32_t offset, uint32_t value, pw_error *error);
  /* Moves a started pass over AXI4-Stream, as a DMA engine would. If NULL, the beats go through the registers. */
  bool (*stream)(pw_backend *self, pw_beats *beats, pw_error *error);
  void (*close)(pw_backend *self);
  double timeout_seconds; /* for a load, and for any wait without progress */
  bool can_load_regions;
};

typedef struct {
  double timeout_seconds;
  const char *models;    /* co-simulation: the folder of `make models` */
  uint64_t stall_seed;   /* co-simulation: 0 for no stalls */
  bool use_window;       /* co-simulation: move data as the other back ends do */
  const char *root;      /* goes before /sys, /dev and /lib/firmware */
  const char *manager;   /* such as fpga0 */
  const char *uio;       /* the UIO device's name */
  const char *registers; /* or a file to map, such as a PCIe BAR */
  const char *images;    /* openFPGALoader: the folder of the images, */
  const char *extension; /* how their names end, */
  const char *board;     /* and its -b and -c, or NULL */
  const char *cable;
} pw_options;

/* `options` must outlive the back end. */
pw_backend *pw_open_cosim(const pw_options *options, pw_error *error);
pw_backend *pw_open_fpga_manager(const pw_options *options, pw_error *error);
pw_backend *pw_open_overlay(const pw_options *options, pw_error *error);
pw_backend *pw_open_openfpgaloader(const pw_options *options, pw_error *error);

/* load.c and device.c */

/* Start it as {.backend = backend}. */
typedef struct {
  pw_backend *backend;
  pw_watcher *watcher;            /* or NULL */
  const pw_configuration *loaded; /* the one that runs passes */
  uint32_t region, lanes;         /* its own */
  pw_load pending;                /* its configuration is NULL unless a load is under way */
  bool was_disturbed;             /* a load changed the region that was running, whose results are thus in doubt */
  uint64_t loads, partial_loads, overlapped_loads, passes, cycles;
  uint64_t saved_before_load; /* see pw_run */
} pw_device;

/* Load number `index` of a run, from 0. The first is a full one, and the regions take turns. */
pw_load pw_load_at(const pw_configuration *configuration, uint32_t regions, uint64_t index);
/* Until the load is finished, passes can go on in another region. */
bool pw_device_begin_load(pw_device *device, pw_load load, pw_error *error);
/* Waits for the load, makes sure that its configuration is the one that answers, and sends its parameters and preload. */
bool pw_device_finish_load(pw_device *device, const pw_settings *settings, pw_error *error);
/* After a failure: lets any load end, so that the configuration port is not left in the middle of an image. */
void pw_device_abandon_load(pw_device *device);
/* If it fails, `memory` is as it was. */
bool pw_device_pass(pw_device *device, size_t segment, pw_memory *memory, pw_error *error);

/* schedule.c */

bool pw_check_size(const pw_design *design, size_t items, pw_error *error);
double pw_evaluate_formula(pw_formula formula, const pw_settings *settings);
const pw_case *pw_case_for(const pw_settings *settings);
double pw_estimated_seconds(const pw_partition *partition, const pw_settings *settings, double items);
const pw_partition *pw_fastest_partition(const pw_settings *settings, double items);

/* timeline.c */

/* A walk ends when either function returns false. */
typedef struct pw_walker pw_walker;
struct pw_walker {
  const pw_settings *settings;
  bool (*load)(pw_walker *self, const pw_step *step, const pw_step *next_load); /* NULL after the last */
  bool (*run)(pw_walker *self, size_t segment, uint64_t times);
  uint32_t period; /* if not 0, long repeats are shortened by a multiple of this many turns */
};

bool pw_walk(pw_walker *walker, const pw_partition *partition);

typedef PW_LIST(pw_load) pw_loads;

/* Each different load that a run makes, and so each image that it needs, in the order of first use. */
pw_loads pw_distinct_loads(pw_pool *pool, const pw_partition *partition, uint32_t regions, const pw_settings *settings);

/* run.c */

/*
 * Carries out a timeline on one device. `regions` is the partition's, or 0 for full loads. `saved` starts with the
 * inputs, and ends with the results. After a failure it holds the arrays that were live before load number
 * `device->saved_before_load`, or the inputs if that is 0.
 */
bool pw_run(pw_device *device, const pw_partition *partition, uint32_t regions, const pw_settings *settings,
            pw_memory *saved, pw_error *error);

#endif
