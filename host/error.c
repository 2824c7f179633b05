#include <stdarg.h>
#include <string.h>

#include "pipewright.h"

bool pw_fail(pw_error *error, pw_status status, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(error->message, sizeof error->message, format, arguments);
  va_end(arguments);
  error->status = status;
  return false;
}

bool pw_fail_within(pw_error *error, const char *format, ...) {
  char place[sizeof error->message], cause[sizeof error->message];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(place, sizeof place, format, arguments);
  va_end(arguments);
  strcpy(cause, error->message);
  return pw_fail(error, error->status, "%s: %s", place, cause);
}
