#include "system.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <signal.h>
#include <stdarg.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

pw_path pw_path_of(const char *format, ...) {
  pw_path path;
  va_list arguments;
  va_start(arguments, format);
  int length = vsnprintf(path.text, sizeof path.text, format, arguments);
  va_end(arguments);
  if (length < 0 || (size_t)length >= sizeof path.text) path.text[0] = '\0';
  return path;
}

pw_path pw_image_name(const pw_load *load) {
  const char *top = load->configuration->top;
  if (load->regions == 0) return pw_path_of("%s", top);
  if (!load->is_partial) return pw_path_of("%s.full-of-%" PRIu32, top, load->regions);
  return pw_path_of("%s.region-%" PRIu32 "-of-%" PRIu32, top, load->region, load->regions);
}

pw_path pw_name_in_region(const char *name, const pw_load *load) {
  return load->regions == 0 ? pw_path_of("%s", name) : pw_path_of("%s-%" PRIu32, name, load->region);
}

double pw_seconds_now(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void pw_pause(void) { nanosleep(&(struct timespec){.tv_nsec = 200000}, NULL); }

static void trim_end(char *text, size_t length) {
  while (length > 0 && (text[length - 1] == '\n' || text[length - 1] == '\r')) length--;
  text[length] = '\0';
}

bool pw_read_text(const char *path, char *text, size_t room, pw_error *error) {
  int file = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
  ssize_t length = file < 0 ? -1 : read(file, text, room - 1);
  int cause = errno;
  if (file >= 0) close(file);
  trim_end(text, length < 0 ? 0 : (size_t)length);
  return length >= 0 || pw_fail(error, PW_FAILED, "cannot read %s: %s", path, strerror(cause));
}

/* Appends what is waiting in the pipe, and drops the older half when `output` is full. */
static void collect(int source, char *output, size_t room, size_t *length, double deadline) {
  struct pollfd waiting = {.fd = source, .events = POLLIN};
  while (poll(&waiting, 1, 0) > 0 && pw_seconds_now() <= deadline) {
    if (*length == room - 1) {
      memmove(output, output + room / 2, *length - room / 2);
      *length -= room / 2;
    }
    ssize_t count = read(source, output + *length, room - 1 - *length);
    if (count <= 0) return;
    *length += (size_t)count;
  }
}

typedef enum { SUCCEEDED, FAILED, TIMED_OUT } outcome;

/* Runs `work` in a child. It returns only to give up, with errno set, or with true when it has done its job. */
static bool start(pw_child *child, bool (*work)(const void *), const void *job, double timeout_seconds, pw_error *error) {
  int ends[2];
  if (pipe(ends) != 0) return pw_fail(error, PW_FAILED, "cannot make a pipe: %s", strerror(errno));
  *child = (pw_child){fork(), ends[0], pw_seconds_now() + timeout_seconds};
  if (child->process == 0) {
    dup2(ends[1], STDOUT_FILENO);
    dup2(ends[1], STDERR_FILENO);
    close(ends[0]);
    close(ends[1]);
    if (work(job)) _exit(0);
    dprintf(STDERR_FILENO, "%s", strerror(errno));
    _exit(1);
  }
  if (child->process < 0) {
    pw_fail(error, PW_FAILED, "cannot start a process: %s", strerror(errno));
    close(ends[0]);
  }
  close(ends[1]);
  return child->process > 0;
}

/* It looks at least once: a child may have ended in time, though nobody asked until after its deadline. */
static outcome await(const pw_child *child, char *output, size_t room) {
  int status = 0;
  size_t length = 0;
  pid_t ended;
  do {
    pw_pause();
    ended = waitpid(child->process, &status, WNOHANG);
    collect(child->output, output, room, &length, pw_seconds_now() + 1);
  } while (ended == 0 && pw_seconds_now() <= child->deadline);
  close(child->output);
  trim_end(output, length);
  if (ended != 0) return ended > 0 && WIFEXITED(status) && WEXITSTATUS(status) == 0 ? SUCCEEDED : FAILED;
  /* A process that is stuck in the kernel may never end, so it is not waited for. */
  kill(child->process, SIGKILL);
  return TIMED_OUT;
}

static bool write_text(const void *job) {
  const char *const *path_and_text = job;
  int file = open(path_and_text[0], O_WRONLY | O_TRUNC);
  size_t length = strlen(path_and_text[1]);
  return file >= 0 && write(file, path_and_text[1], length) == (ssize_t)length && close(file) == 0;
}

bool pw_begin_writing(pw_writing *writing, const char *path, const char *text, double timeout_seconds, pw_error *error) {
  *writing = (pw_writing){.path = pw_path_of("%s", path), .text = pw_path_of("%s", text), timeout_seconds};
  return start(&writing->child, write_text, (const char *[]){path, text}, timeout_seconds, error);
}

bool pw_await_writing(pw_writing *writing, pw_error *error) {
  char cause[256];
  const char *path = writing->path.text;
  outcome result = await(&writing->child, cause, sizeof cause);
  if (result == TIMED_OUT) {
    return pw_fail(error, PW_FAILED, "writing to %s timed out after %g s", path, writing->timeout_seconds);
  }
  return result == SUCCEEDED || pw_fail(error, PW_FAILED, "cannot write `%s` to %s: %s", writing->text.text, path, cause);
}

bool pw_write_attribute(const char *path, const char *text, double timeout_seconds, pw_error *error) {
  pw_writing writing;
  return pw_begin_writing(&writing, path, text, timeout_seconds, error) && pw_await_writing(&writing, error);
}

static bool execute(const void *job) {
  char *const *arguments = job;
  execvp(arguments[0], arguments);
  return false;
}

bool pw_run_program(char *const arguments[], double timeout_seconds, char *output, size_t room, pw_error *error) {
  enum { SHOWN = 400 };
  pw_child child;
  if (!start(&child, execute, arguments, timeout_seconds, error)) return false;
  outcome result = await(&child, output, room);
  size_t length = strlen(output);
  if (result == TIMED_OUT) return pw_fail(error, PW_FAILED, "%s timed out after %g s", arguments[0], timeout_seconds);
  return result == SUCCEEDED ||
         pw_fail(error, PW_FAILED, "%s failed: %s", arguments[0], output + (length > SHOWN ? length - SHOWN : 0));
}
