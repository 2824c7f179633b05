/* What the back ends need of POSIX. */
#ifndef PW_SYSTEM_H
#define PW_SYSTEM_H

#include <sys/types.h>

#include "pipewright.h"

typedef struct {
  char text[4096];
} pw_path;

/* A path that is too long comes back empty, and so opens nothing. */
pw_path pw_path_of(const char *format, ...) PW_PRINTF(1);

/* The name of a load's image, without its extension. */
pw_path pw_image_name(const pw_load *load);
/* The name of a UIO device, a register file or an overlay, for the load's region if it has one. */
pw_path pw_name_in_region(const char *name, const pw_load *load);

double pw_seconds_now(void);
void pw_pause(void);

/* Reads the start of a file as text, without its last newline. */
bool pw_read_text(const char *path, char *text, size_t room, pw_error *error);
/* Writes to a file that exists, from another process, because a write to sysfs can block for ever. */
bool pw_write_attribute(const char *path, const char *text, double timeout_seconds, pw_error *error);

typedef struct {
  pid_t process;
  int output;
  double deadline;
} pw_child;

typedef struct {
  pw_child child;
  pw_path path, text;
  double timeout_seconds;
} pw_writing;

/* The same in two halves, so that other work can go on between them. The time-out counts from the first. */
bool pw_begin_writing(pw_writing *writing, const char *path, const char *text, double timeout_seconds, pw_error *error);
bool pw_await_writing(pw_writing *writing, pw_error *error);

/* Runs a program with no shell between, and keeps the end of what it prints. Fails unless it exits with 0. */
bool pw_run_program(char *const arguments[], double timeout_seconds, char *output, size_t room, pw_error *error);

#endif
