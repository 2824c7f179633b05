/* Linux FPGA Manager: through the Xilinx kernel's attributes, or through a device-tree overlay. */
#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "mapping.h"

enum { SYNC_SEARCH_BYTES = 4096 };

static const pw_options *options_of(pw_backend *self) { return ((pw_mapping *)self)->options; }

static pw_path attribute(const pw_options *options, const char *name) {
  return pw_path_of("%s/sys/class/fpga_manager/%s/%s", options->root, options->manager, name);
}

static pw_path firmware(const pw_options *options, const pw_configuration *configuration, const char *extension) {
  return pw_path_of("%s/lib/firmware/%s.%s", options->root, configuration->top, extension);
}

static pw_path overlays(const pw_options *options) {
  return pw_path_of("%s/sys/kernel/config/device-tree/overlays", options->root);
}

static bool exists(const char *path) { return access(path, F_OK) == 0; }

static bool has_word(const unsigned char *bytes, size_t count, const char *word, size_t stride) {
  for (size_t at = 0; at + 4 <= count; at += stride) {
    if (memcmp(bytes + at, word, 4) == 0) return true;
  }
  return false;
}

/* A Zynq-7000 needs its image without a header, and with the bytes of each word swapped. */
static bool check_image(const pw_options *options, const pw_configuration *configuration, pw_error *error) {
  char manager[256];
  pw_path name = attribute(options, "name"), image = firmware(options, configuration, "bin");
  if (!pw_read_text(name.text, manager, sizeof manager, error)) return pw_fail_within(error, "no FPGA manager");
  FILE *file = fopen(image.text, "rb");
  if (!file) return pw_fail(error, PW_FAILED, "cannot read the image %s: %s", image.text, strerror(errno));
  unsigned char start[SYNC_SEARCH_BYTES];
  size_t count = fread(start, 1, sizeof start, file);
  fclose(file);
  bool is_zynq_7000 = strstr(manager, "Zynq") && !strstr(manager, "ZynqMP");
  if (!is_zynq_7000 || has_word(start, count, "\x66\x55\x99\xaa", 4)) return true;
  return pw_fail(error, PW_FAILED, "%s %s; make it with `bootgen -process_bitstream bin`", image.text,
                 has_word(start, count, "\xaa\x99\x55\x66", 1) ? "has the wrong byte order for a Zynq-7000"
                                                               : "has no sync word, so it is no Zynq-7000 image");
}

static bool check_state(const pw_options *options, pw_error *error) {
  char state[64], faults[256];
  pw_path state_path = attribute(options, "state"), status_path = attribute(options, "status");
  if (!pw_read_text(state_path.text, state, sizeof state, error)) return false;
  if (strcmp(state, "operating") == 0) return true;
  /* Some kernels cannot give a status. */
  pw_read_text(status_path.text, faults, sizeof faults, error);
  return pw_fail(error, PW_FAILED, "the load failed: the manager's state is `%s`, not `operating`%s%s", state,
                 faults[0] ? "; " : "", faults);
}

/* The flags outlive a load, so an earlier partial one must not leave its mark. */
static bool ask_for_full_load(const pw_options *options, pw_error *error) {
  pw_path flags = attribute(options, "flags");
  return !exists(flags.text) || pw_write_attribute(flags.text, "0", options->timeout_seconds, error);
}

static bool check_attributes(pw_backend *self, const pw_configuration *configuration, pw_error *error) {
  pw_path path = attribute(options_of(self), "firmware");
  if (!check_image(options_of(self), configuration, error)) return false;
  return exists(path.text) ||
         pw_fail(error, PW_FAILED, "there is no %s; only the Xilinx kernel has it, so use --backend overlay", path.text);
}

static bool load_by_attributes(pw_backend *self, const pw_configuration *configuration, pw_error *error) {
  const pw_options *options = options_of(self);
  pw_path path = attribute(options, "firmware"), image = pw_path_of("%s.bin", configuration->top);
  pw_unmap((pw_mapping *)self);
  return ask_for_full_load(options, error) && pw_write_attribute(path.text, image.text, self->timeout_seconds, error) &&
         check_state(options, error) && pw_map((pw_mapping *)self, error);
}

static bool check_overlay(pw_backend *self, const pw_configuration *configuration, pw_error *error) {
  pw_path overlay = firmware(options_of(self), configuration, "dtbo"), folder = overlays(options_of(self));
  if (!check_image(options_of(self), configuration, error)) return false;
  if (!exists(overlay.text)) return pw_fail(error, PW_FAILED, "there is no overlay %s", overlay.text);
  return exists(folder.text) ||
         pw_fail(error, PW_FAILED, "there is no %s; mount configfs, on a kernel with CONFIG_OF_CONFIGFS", folder.text);
}

static bool load_by_overlay(pw_backend *self, const pw_configuration *configuration, pw_error *error) {
  const pw_options *options = options_of(self);
  pw_path all = overlays(options), folder = pw_path_of("%s/pipewright", all.text);
  pw_path path = pw_path_of("%s/path", folder.text), status_path = pw_path_of("%s/status", folder.text);
  pw_path overlay = pw_path_of("%s.dtbo", configuration->top);
  char status[64];
  pw_unmap((pw_mapping *)self);
  /* If the last overlay stays, the checks that follow will find it. */
  rmdir(folder.text);
  if (mkdir(folder.text, 0755) != 0 && errno != EEXIST) {
    return pw_fail(error, PW_FAILED, "cannot make %s: %s", folder.text, strerror(errno));
  }
  if (!ask_for_full_load(options, error) || !pw_write_attribute(path.text, overlay.text, self->timeout_seconds, error) ||
      !pw_read_text(status_path.text, status, sizeof status, error)) {
    return false;
  }
  if (strcmp(status, "applied") != 0) {
    return pw_fail(error, PW_FAILED, "the load failed: the overlay is `%s`, not `applied`; see dmesg", status);
  }
  return check_state(options, error) && pw_map((pw_mapping *)self, error);
}

pw_backend *pw_open_fpga_manager(const pw_options *options, pw_error *error) {
  return pw_mapping_open((pw_backend){.check = check_attributes, .load = load_by_attributes}, options, error);
}

pw_backend *pw_open_overlay(const pw_options *options, pw_error *error) {
  return pw_mapping_open((pw_backend){.check = check_overlay, .load = load_by_overlay}, options, error);
}
