/* The host program's command line. */
#ifndef PW_ARGUMENTS_H
#define PW_ARGUMENTS_H

#include "system.h"

typedef struct {
  const char *input, *output, *rescue, *backend, *preload;
  double partition; /* from 1; 0 for the fastest */
  double items;     /* rows of a design that reads no column; 0 to count those of the input */
  double plan_size; /* 0 to run */
  bool allows_full_loads, ignores_regions, is_quiet, shows_progress, wants_help;
  pw_options options;
  pw_path program_folder;
} pw_arguments;

bool pw_read_arguments(int count, char **words, pw_arguments *arguments, pw_settings *settings, pw_error *error);
void pw_print_help(const pw_design *design);

#endif
