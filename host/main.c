/* The host program: CSV in, the fastest partition on a back end, CSV out. */
#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "arguments.h"
#include "problems.h"

static const pw_design *design = &pw_this_design;

static bool is_standard(const char *path) { return !path || strcmp(path, "-") == 0; }

/* Until now `items` has counted rows. */
static bool count_items(pw_memory *memory, pw_error *error) {
  size_t each = design->row_items > 0 ? design->row_items : 1;
  if (each > 1 && memory->items > design->most_items / each) {
    return pw_fail(error, PW_INVALID, "a run has at most %" PRIu64 " rows", design->most_items / each);
  }
  memory->items *= each;
  return pw_check_size(design, memory->items, error);
}

static bool read_input(const pw_arguments *arguments, pw_table *table, pw_error *error) {
  const char *path = arguments->input;
  if (design->legs) {
    if (arguments->items > 0) return pw_fail(error, PW_INVALID, "a CDO's paths are set by its spec; remove --items");
    return pw_memory_open(&table->memory, design, design->legs->tranches.count * design->legs->periods.count, error);
  }
  if (arguments->items > 0) {
    if (design->inputs.count > 0) return pw_fail(error, PW_INVALID, "--items is for a design that reads no column");
    return pw_memory_open(&table->memory, design, (size_t)arguments->items, error) && count_items(&table->memory, error);
  }
  FILE *file = is_standard(path) ? stdin : fopen(path, "rb");
  if (!file) return pw_fail(error, PW_INVALID, "cannot read %s: %s", path, strerror(errno));
  bool ok = pw_table_read(table, design, file, error) && count_items(&table->memory, error);
  if (file != stdin) fclose(file);
  return ok || pw_fail_within(error, "%s", is_standard(path) ? "standard input" : path);
}

/* A file that takes its name only once it is whole. A device, a pipe or a link is written in place. */
typedef struct {
  FILE *file;
  const char *path;
  pw_path draft;
} output;

static bool open_output(output *out, const char *path, pw_error *error) {
  struct stat status;
  *out = (output){.file = stdout, .path = "standard output"};
  if (is_standard(path)) return true;
  bool is_special = lstat(path, &status) == 0 && !S_ISREG(status.st_mode);
  out->path = path;
  if (!is_special) out->draft = pw_path_of("%s.%ld.part", path, (long)getpid());
  out->file = is_special ? fopen(path, "w") : fopen(out->draft.text, "wx");
  return out->file || pw_fail(error, PW_INVALID, "cannot write %s: %s", path, strerror(errno));
}

static bool finish_output(output *out, pw_error *error) {
  bool is_draft = out->draft.text[0] != '\0';
  bool ok = fflush(out->file) == 0 && !ferror(out->file) && (!is_draft || fsync(fileno(out->file)) == 0);
  ok = (out->file == stdout || fclose(out->file) == 0) && ok;
  if (ok && (!is_draft || rename(out->draft.text, out->path) == 0)) return true;
  pw_fail(error, PW_FAILED, "cannot write %s: %s", out->path, strerror(errno));
  if (is_draft) remove(out->draft.text);
  return false;
}

/* Before the run, so that a mistyped folder costs nothing. */
static bool check_output(const char *path, pw_error *error) {
  struct stat status;
  output out;
  if (is_standard(path)) return true;
  if (lstat(path, &status) == 0 && !S_ISREG(status.st_mode)) {
    return !S_ISDIR(status.st_mode) || pw_fail(error, PW_INVALID, "cannot write %s: it is a folder", path);
  }
  if (!open_output(&out, path, error)) return false;
  fclose(out.file);
  remove(out.draft.text);
  return true;
}

/* Never over another file, which may be all that is left of an earlier run. */
static pw_path rescue_path(const char *wanted) {
  pw_path path = pw_path_of("%s", wanted);
  for (int copy = 2; access(path.text, F_OK) == 0; copy++) path = pw_path_of("%s.%d", wanted, copy);
  return path;
}

static void rescue(const char *wanted, const pw_memory *saved, const char *when) {
  pw_path path = rescue_path(wanted);
  output out;
  pw_error error;
  if (open_output(&out, path.text, &error)) {
    pw_table_write_arrays(saved, out.file);
    if (finish_output(&out, &error)) {
      fprintf(stderr, "The arrays as they were %s are in %s\n", when, path.text);
      return;
    }
  }
  fprintf(stderr, "error: %s. The arrays as they were %s follow.\n", error.message, when);
  pw_table_write_arrays(saved, stderr);
}

static pw_backend *open_backend(const pw_arguments *arguments, pw_error *error) {
  const char *name = strcmp(arguments->backend, "board") == 0 ? design->loader : arguments->backend;
  if (!name) pw_fail(error, PW_INVALID, "the spec has no `platform.loader`; name a back end, as --help lists them");
  else if (strcmp(name, "cosim") == 0) return pw_open_cosim(&arguments->options, error);
  else if (strcmp(name, "fpga-manager") == 0) return pw_open_fpga_manager(&arguments->options, error);
  else if (strcmp(name, "overlay") == 0) return pw_open_overlay(&arguments->options, error);
  else if (strcmp(name, "openfpgaloader") == 0) return pw_open_openfpgaloader(&arguments->options, error);
  else pw_fail(error, PW_INVALID, "there is no back end `%s`; --help lists them", name);
  return NULL;
}

static void print_partition(FILE *file, const pw_partition *partition, const pw_settings *settings) {
  fprintf(file, "Partition %td:", partition - pw_case_for(settings)->partitions.at + 1);
  for (size_t at = 0; at < partition->configurations.count; at++) {
    fprintf(file, "%s %s", at > 0 ? "," : "", design->configurations.at[partition->configurations.at[at]].name);
  }
}

static void print_images(const pw_partition *partition, const pw_settings *settings) {
  pw_pool pool = {0};
  pw_loads loads = pw_distinct_loads(&pool, partition, partition->regions, settings);
  for (size_t at = 0; at < loads.count; at++) {
    pw_path name = pw_image_name(&loads.at[at]);
    printf("  image %s\n", name.text);
  }
  pw_pool_release(&pool);
}

static void print_plan(const pw_settings *settings, double items) {
  const pw_case *chosen = pw_case_for(settings);
  for (size_t at = 0; at < chosen->partitions.count; at++) {
    const pw_partition *partition = &chosen->partitions.at[at];
    print_partition(stdout, partition, settings);
    printf("; estimated %.6g s%s\n", pw_estimated_seconds(partition, settings, items),
           partition == pw_fastest_partition(settings, items) ? "; the fastest" : "");
    if (partition->regions > 0) print_images(partition, settings);
  }
}

static const pw_partition *choose(const pw_arguments *arguments, const pw_settings *settings, size_t items,
                                  pw_error *error) {
  const pw_case *chosen = pw_case_for(settings);
  if (arguments->partition > (double)chosen->partitions.count) {
    pw_fail(error, PW_INVALID, "--partition must be from 1 to %zu; --plan lists them", chosen->partitions.count);
    return NULL;
  }
  return arguments->partition > 0 ? &chosen->partitions.at[(size_t)arguments->partition - 1]
                                  : pw_fastest_partition(settings, items > 0 ? (double)items : 1);
}

/* Gives the partition's regions, or 0 for full loads. The host departs from a plan only if it is told that it may. */
static bool choose_regions(const pw_arguments *arguments, const pw_partition *partition, const pw_backend *backend,
                           uint32_t *regions, pw_error *error) {
  *regions = arguments->ignores_regions ? 0 : partition->regions;
  const char *obstacle = partition->devices > 1 ? "several devices, and this host drives only one"
                         : *regions > 0 && !backend->can_load_regions
                             ? "partial reconfiguration, and this back end makes only full loads"
                             : NULL;
  if (!obstacle) return true;
  *regions = 0;
  return arguments->allows_full_loads ||
         pw_fail(error, PW_INVALID,
                 "this partition is planned for %s; --full-loads runs it with full loads of one device, "
                 "with the same results but not in the planned time",
                 obstacle);
}

static bool write_results(const char *path, const pw_table *table, pw_error *error) {
  output out;
  if (!open_output(&out, path, error)) return false;
  if (design->legs) pw_write_legs(&table->memory, out.file);
  else pw_table_write_results(table, &table->memory, out.file);
  return finish_output(&out, error);
}

static int complain(const pw_error *error) {
  fprintf(stderr, "error: %s\n", error->message);
  return (int)error->status;
}

static int run(const pw_arguments *arguments, const pw_settings *settings, pw_device *device, pw_table *table) {
  pw_error error;
  if (!check_output(arguments->output, &error) || !read_input(arguments, table, &error)) return complain(&error);
  const pw_partition *partition = choose(arguments, settings, table->memory.items, &error);
  uint32_t regions;
  if (!partition || !choose_regions(arguments, partition, device->backend, &regions, &error)) return complain(&error);
  bool has_run = pw_run(device, partition, regions, settings, &table->memory, &error);
  if (!has_run || !write_results(arguments->output, table, &error)) {
    int status = complain(&error);
    pw_path when = has_run ? pw_path_of("at the end")
                   : device->saved_before_load > 0 ? pw_path_of("before load %" PRIu64, device->saved_before_load)
                                                   : pw_path_of("at the start");
    /* Before the first load there is only the input, which its file still has. */
    if (device->loads > 0 || is_standard(arguments->input)) rescue(arguments->rescue, &table->memory, when.text);
    return status;
  }
  pw_table_write_warnings(&table->memory, stderr);
  if (arguments->is_quiet) return 0;
  print_partition(stderr, partition, settings);
  fprintf(stderr, "\nItems: %zu; loads: %" PRIu64 "; passes: %" PRIu64 "; counted cycles: %" PRIu64 "\n",
          table->memory.items, device->loads, device->passes, device->cycles);
  if (regions > 0) {
    fprintf(stderr, "Regions: %" PRIu32 "; partial loads: %" PRIu64 "; begun while another region ran: %" PRIu64 "\n",
            regions, device->partial_loads, device->overlapped_loads);
  }
  return 0;
}

static bool read_problems(const char *path, pw_rows *rows, pw_progress *progress, pw_error *error) {
  FILE *file = is_standard(path) ? stdin : fopen(path, "rb");
  if (!file) return pw_fail(error, PW_INVALID, "cannot read %s: %s", path, strerror(errno));
  bool has_data = path || !isatty(fileno(stdin));
  bool ok = pw_rows_read(rows, has_data ? file : NULL, !path, error) && pw_check_problems(design, rows, progress, error);
  if (file != stdin) fclose(file);
  return ok || pw_fail_within(error, "%s", is_standard(path) ? "standard input" : path);
}

static bool write_solved(const char *path, const pw_rows *rows, pw_error *error) {
  output out;
  if (!open_output(&out, path, error)) return false;
  pw_rows_write(rows, out.file);
  return finish_output(&out, error);
}

static int run_problems(const pw_arguments *arguments, const pw_settings *settings, pw_device *device) {
  pw_error error;
  pw_rows rows = {.problem = design->problem};
  pw_progress progress = pw_progress_open(stderr, arguments->shows_progress, arguments->is_quiet);
  bool ok = check_output(arguments->output, &error) && choose(arguments, settings, 1, &error) &&
            read_problems(arguments->input, &rows, &progress, &error) &&
            pw_solve_problems(device, settings, &rows, &progress, &error);
  pw_progress_clear(&progress);
  int status = ok && write_solved(arguments->output, &rows, &error) ? 0 : complain(&error);
  if (status != 0 && rows.solved > 0) {
    pw_path path = rescue_path(arguments->rescue);
    if (!write_solved(path.text, &rows, &error)) complain(&error);
    else fprintf(stderr, "The results up to row %zu are in %s\n", rows.solved, path.text);
  }
  if (status == 0 && !arguments->is_quiet) {
    fprintf(stderr, "Problems: %zu; loads: %" PRIu64 "; passes: %" PRIu64 "; counted cycles: %" PRIu64 "\n", rows.count,
            device->loads, device->passes, device->cycles);
  }
  pw_pool_release(&rows.pool);
  return status;
}

int main(int count, char **words) {
  pw_settings settings;
  pw_arguments arguments;
  pw_error error;
  pw_device device = {.backend = NULL};
  pw_table table = {.rows = NULL};
  int status = 0;
  pw_settings_open(&settings, design);
  bool is_understood = pw_read_arguments(count, words, &arguments, &settings, &error);
  design = settings.design;
  if (!is_understood) status = complain(&error);
  else if (arguments.wants_help) pw_print_help(design);
  else if (arguments.plan_size > 0) print_plan(&settings, arguments.plan_size);
  else if (!(device.backend = open_backend(&arguments, &error))) status = complain(&error);
  else if (design->problem) status = run_problems(&arguments, &settings, &device);
  else status = run(&arguments, &settings, &device, &table);
  if (device.backend) device.backend->close(device.backend);
  pw_table_close(&table);
  pw_settings_close(&settings);
  return status;
}
