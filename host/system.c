#include "system.h"

#include <errno.h>
#include <fcntl.h>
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
static outcome supervise(bool (*work)(const void *), const void *job, double timeout_seconds, char *output, size_t room) {
  int ends[2], status = 0;
  if (pipe(ends) != 0) {
    snprintf(output, room, "%s", strerror(errno));
    return FAILED;
  }
  pid_t child = fork(), ended = child < 0 ? -1 : 0;
  if (child == 0) {
    dup2(ends[1], STDOUT_FILENO);
    dup2(ends[1], STDERR_FILENO);
    close(ends[0]);
    close(ends[1]);
    if (work(job)) _exit(0);
    dprintf(STDERR_FILENO, "%s", strerror(errno));
    _exit(1);
  }
  close(ends[1]);
  size_t length = 0;
  for (double deadline = pw_seconds_now() + timeout_seconds; ended == 0 && pw_seconds_now() <= deadline;) {
    pw_pause();
    ended = waitpid(child, &status, WNOHANG);
    collect(ends[0], output, room, &length, deadline + 1);
  }
  close(ends[0]);
  trim_end(output, length);
  if (ended != 0) return ended > 0 && WIFEXITED(status) && WEXITSTATUS(status) == 0 ? SUCCEEDED : FAILED;
  /* A process that is stuck in the kernel may never end, so it is not waited for. */
  kill(child, SIGKILL);
  return TIMED_OUT;
}

static bool write_text(const void *job) {
  const char *const *path_and_text = job;
  int file = open(path_and_text[0], O_WRONLY | O_TRUNC);
  size_t length = strlen(path_and_text[1]);
  return file >= 0 && write(file, path_and_text[1], length) == (ssize_t)length && close(file) == 0;
}

bool pw_write_attribute(const char *path, const char *text, double timeout_seconds, pw_error *error) {
  char cause[256];
  outcome result = supervise(write_text, (const char *[]){path, text}, timeout_seconds, cause, sizeof cause);
  if (result == TIMED_OUT) return pw_fail(error, PW_FAILED, "writing to %s timed out after %g s", path, timeout_seconds);
  return result == SUCCEEDED || pw_fail(error, PW_FAILED, "cannot write `%s` to %s: %s", text, path, cause);
}

static bool execute(const void *job) {
  char *const *arguments = job;
  execvp(arguments[0], arguments);
  return false;
}

bool pw_run_program(char *const arguments[], double timeout_seconds, char *output, size_t room, pw_error *error) {
  enum { SHOWN = 400 };
  outcome result = supervise(execute, arguments, timeout_seconds, output, room);
  size_t length = strlen(output);
  if (result == TIMED_OUT) return pw_fail(error, PW_FAILED, "%s timed out after %g s", arguments[0], timeout_seconds);
  return result == SUCCEEDED ||
         pw_fail(error, PW_FAILED, "%s failed: %s", arguments[0], output + (length > SHOWN ? length - SHOWN : 0));
}
