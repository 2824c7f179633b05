#include "arguments.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char HELP[] =
    "Usage: host [OPTION...]\n"
    "Runs the design on CSV data: a header, then a row for each item.\n"
    "\n"
    "  --input FILE        default: standard input\n"
    "  --output FILE       default: standard output\n"
    "  --param NAME=VALUE  sets a parameter\n"
    "  --count NAME=N      sets a run-time count\n"
    "  --items N           for a design that reads no column, such as a random source: the rows to make\n"
    "  --load FILE         replaces the design's tables with the host/preload.txt of a build for the same hardware\n"
    "  --plan SIZE         only prints the partitions and their regions' images, and marks the fastest at that size\n"
    "  --partition N       runs that one, not the fastest\n"
    "  --full-loads        falls back on full loads of one device where the back end cannot follow the plan\n"
    "  --no-regions        runs a plan for regions with full loads\n"
    "  --backend NAME      cosim (default), fpga-manager, overlay, openfpgaloader, or board for the spec's loader\n"
    "  --timeout SECONDS   for a load, and for any wait without progress (default: 30)\n"
    "  --rescue FILE       where saved arrays go after a failure (default: pipewright-rescue.csv)\n"
    "  --quiet             prints no report\n"
    "  --progress          where a row is a whole problem, prints how many are done, even off a terminal\n"
    "Co-simulation:\n"
    "  --models FOLDER     default: the program's own\n"
    "  --stalls SEED       stalls both streams at random\n"
    "  --window            moves the data through the registers, as on a board\n"
    "On a board:\n"
    "  --root FOLDER       goes before /sys, /dev and /lib/firmware\n"
    "  --manager NAME      default: fpga0\n"
    "  --uio NAME          the UIO device's name (default: pipewright); region N has NAME-N\n"
    "  --registers FILE    maps this, such as a PCIe BAR, in place of a UIO device; region N has FILE-N\n"
    "  --board NAME, --cable NAME, --images FOLDER (default: .), --extension TEXT (default: bit)\n"
    "                      for openFPGALoader\n"
    "\n"
    "Exit status: 0 done; 1 the device or the system failed; 2 bad data or arguments.\n";

void pw_print_help(const pw_design *design) {
  printf("%s\n", HELP);
  for (size_t at = 0; at < design->inputs.count; at++) {
    const pw_quantity *quantity = &design->inputs.at[at].quantity;
    printf("Column %s: %s\n", quantity->name, quantity->range_text);
  }
  if (design->problem) puts("A row is a whole problem. A column that is left out, or an empty cell, takes its default.");
  for (size_t at = 0; design->problem && at < design->problem->columns.count; at++) {
    const pw_column *column = &design->problem->columns.at[at];
    printf("Column %s: ", column->quantity.name);
    if (column->most_items > 0) {
      if (column->least_items < column->most_items) printf("%zu to ", column->least_items);
      printf("%zu items with spaces between, each ", column->most_items);
    }
    printf("%s; default %s\n", column->only_text ? column->only_text : column->quantity.range_text, column->stated_text);
  }
  for (size_t at = 0; at < design->prologues.count; at++) {
    for (size_t k = 0; k < design->prologues.at[at].parameters.count; k++) {
      const pw_quantity *quantity = &design->prologues.at[at].parameters.at[k].quantity;
      printf("Parameter %s: %s\n", quantity->name, quantity->range_text);
    }
  }
  for (size_t at = 0; at < design->counts.count; at++) {
    const pw_count *count = &design->counts.at[at];
    printf("Count %s: [%" PRIu64 ", %" PRIu64 "]\n", count->name, count->min, count->max);
  }
}

/* Exactly one of the pointers is set. */
typedef struct {
  const char *name;
  bool *flag;
  const char **text;
  double *positive, *whole;
  bool (*set)(pw_settings *settings, const char *name, const char *value, pw_error *error);
} option;

static bool take_value(const option *chosen, const char *value, pw_settings *settings, pw_error *error) {
  if (chosen->text) {
    *chosen->text = value;
    return true;
  }
  if (chosen->set) {
    const char *equals = strchr(value, '=');
    if (!equals) return pw_fail(error, PW_INVALID, "%s needs NAME=VALUE, not `%s`", chosen->name, value);
    pw_path name = pw_path_of("%.*s", (int)(equals - value), value);
    return chosen->set(settings, name.text, equals + 1, error);
  }
  char *end;
  double number = strtod(value, &end);
  if (*end != '\0' || !(number > 0 && number < 0x1p63) || (chosen->whole && number != floor(number))) {
    return pw_fail(error, PW_INVALID, "%s needs a positive %snumber, not `%s`", chosen->name,
                   chosen->whole ? "whole " : "", value);
  }
  *(chosen->whole ? chosen->whole : chosen->positive) = number;
  return true;
}

bool pw_read_arguments(int count, char **words, pw_arguments *arguments, pw_settings *settings, pw_error *error) {
  const char *slash = strrchr(words[0], '/');
  pw_options *options = &arguments->options;
  double stall_seed = 0;
  *arguments = (pw_arguments){.rescue = "pipewright-rescue.csv", .backend = "cosim"};
  arguments->program_folder = slash ? pw_path_of("%.*s", (int)(slash - words[0]), words[0]) : pw_path_of(".");
  *options = (pw_options){.timeout_seconds = 30, .models = arguments->program_folder.text, .root = "",
                          .manager = "fpga0", .uio = "pipewright", .images = ".", .extension = "bit"};
  const option known[] = {
      {"--input", .text = &arguments->input},
      {"--output", .text = &arguments->output},
      {"--param", .set = pw_set_parameter},
      {"--count", .set = pw_set_count},
      {"--items", .whole = &arguments->items},
      {"--load", .text = &arguments->preload},
      {"--plan", .whole = &arguments->plan_size},
      {"--partition", .whole = &arguments->partition},
      {"--full-loads", .flag = &arguments->allows_full_loads},
      {"--no-regions", .flag = &arguments->ignores_regions},
      {"--backend", .text = &arguments->backend},
      {"--timeout", .positive = &options->timeout_seconds},
      {"--rescue", .text = &arguments->rescue},
      {"--quiet", .flag = &arguments->is_quiet},
      {"--progress", .flag = &arguments->shows_progress},
      {"--help", .flag = &arguments->wants_help},
      {"--models", .text = &options->models},
      {"--stalls", .whole = &stall_seed},
      {"--window", .flag = &options->use_window},
      {"--root", .text = &options->root},
      {"--manager", .text = &options->manager},
      {"--uio", .text = &options->uio},
      {"--registers", .text = &options->registers},
      {"--board", .text = &options->board},
      {"--cable", .text = &options->cable},
      {"--images", .text = &options->images},
      {"--extension", .text = &options->extension},
  };
  const option *past_last = known + sizeof known / sizeof *known;
  for (int at = 1; at < count; at++) {
    const option *chosen = known;
    while (chosen < past_last && strcmp(chosen->name, words[at]) != 0) chosen++;
    if (chosen == past_last) return pw_fail(error, PW_INVALID, "unknown option `%s`; --help lists them", words[at]);
    if (chosen->flag) *chosen->flag = true;
    else if (++at == count) return pw_fail(error, PW_INVALID, "%s needs a value", chosen->name);
    else if (!take_value(chosen, words[at], settings, error)) return false;
  }
  options->stall_seed = (uint64_t)stall_seed;
  return !arguments->preload || pw_set_preload(settings, arguments->preload, error);
}
