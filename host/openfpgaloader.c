/* Full loads into SRAM through openFPGALoader. The cable carries no data: that goes through the mapped registers. */
#include <errno.h>
#include <regex.h>
#include <string.h>
#include <unistd.h>

#include "mapping.h"

/* A relative path starts with ./, so that it cannot pass for an option. */
static pw_path image_of(const pw_options *options, const pw_configuration *configuration) {
  const char *start = options->images[0] == '-' ? "./" : "";
  return pw_path_of("%s%s/%s.%s", start, options->images, configuration->top, options->extension);
}

static bool check(pw_backend *self, const pw_load *load, pw_error *error) {
  pw_path image = image_of(((pw_mapping *)self)->options, load->configuration);
  return access(image.text, R_OK) == 0 ||
         pw_fail(error, PW_FAILED, "cannot read the image %s: %s", image.text, strerror(errno));
}

/* On Xilinx parts it exits with 0 even then. */
static bool says_done_is_low(const char *output) {
  regex_t pattern;
  if (regcomp(&pattern, "(^|[^_[:alnum:]])done[ \t]+(0x)?0([^.[:alnum:]]|$)", REG_EXTENDED | REG_ICASE | REG_NOSUB)) {
    return false;
  }
  bool is_low = regexec(&pattern, output, 0, NULL, 0) == 0;
  regfree(&pattern);
  return is_low;
}

/* Nothing runs during a full load, so the work can wait for `await_load`. */
static bool begin_load(pw_backend *self, const pw_load *load, pw_error *error) {
  (void)error;
  pw_unmap_for((pw_mapping *)self, load);
  return true;
}

static bool await_load(pw_backend *self, const pw_load *load, pw_error *error) {
  const pw_options *options = ((pw_mapping *)self)->options;
  pw_path image = image_of(options, load->configuration);
  const char *arguments[8] = {"openFPGALoader", "-m"}, **next = arguments + 2;
  if (options->board) {
    *next++ = "-b";
    *next++ = options->board;
  }
  if (options->cable) {
    *next++ = "-c";
    *next++ = options->cable;
  }
  *next = image.text;
  char output[16384];
  if (!pw_run_program((char *const *)arguments, self->timeout_seconds, output, sizeof output, error)) return false;
  if (says_done_is_low(output)) {
    return pw_fail(error, PW_FAILED, "the load failed: openFPGALoader reports `done 0`; is %s for this part?", image.text);
  }
  return true;
}

pw_backend *pw_open_openfpgaloader(const pw_options *options, pw_error *error) {
  if (options->board || options->cable) {
    pw_backend loader = {.check = check, .begin_load = begin_load, .await_load = await_load};
    return pw_mapping_open(loader, options, error);
  }
  pw_fail(error, PW_INVALID, "openFPGALoader needs --board or --cable");
  return NULL;
}
