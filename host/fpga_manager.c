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

static pw_path firmware(const pw_options *options, const pw_load *load, const char *extension) {
  pw_path name = pw_image_name(load);
  return pw_path_of("%s/lib/firmware/%s.%s", options->root, name.text, extension);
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

/*
 * A Zynq-7000 needs its image without a header, and with the bytes of each word swapped. The kernel does not check
 * that of a partial image, so this is its only check.
 */
static bool check_image(const pw_options *options, const pw_load *load, pw_error *error) {
  char manager[256];
  pw_path name = attribute(options, "name"), image = firmware(options, load, "bin");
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

/* The flags outlive a load, so every load sets them. A mainline kernel has none, and goes by the overlay. */
static bool set_flags(const pw_options *options, const pw_load *load, pw_error *error) {
  pw_path flags = attribute(options, "flags");
  return !exists(flags.text) ||
         pw_write_attribute(flags.text, load->is_partial ? "1" : "0", options->timeout_seconds, error);
}

/* The write of the image's name blocks until the load is over. */
static bool begin_writing(pw_backend *self, const pw_load *load, const char *path, const char *extension, pw_error *error) {
  pw_path name = pw_image_name(load), file = pw_path_of("%s.%s", name.text, extension);
  return set_flags(options_of(self), load, error) &&
         pw_begin_writing(&((pw_mapping *)self)->loading, path, file.text, self->timeout_seconds, error);
}

static bool check_attributes(pw_backend *self, const pw_load *load, pw_error *error) {
  pw_path path = attribute(options_of(self), "firmware"), flags = attribute(options_of(self), "flags");
  if (!check_image(options_of(self), load, error)) return false;
  const char *missing = !exists(path.text) ? path.text : load->is_partial && !exists(flags.text) ? flags.text : NULL;
  return !missing ||
         pw_fail(error, PW_FAILED, "there is no %s; only the Xilinx kernel has it, so use --backend overlay", missing);
}

static bool begin_by_attributes(pw_backend *self, const pw_load *load, pw_error *error) {
  pw_path path = attribute(options_of(self), "firmware");
  pw_unmap_for((pw_mapping *)self, load);
  return begin_writing(self, load, path.text, "bin", error);
}

static bool await_attributes(pw_backend *self, const pw_load *load, pw_error *error) {
  (void)load;
  return pw_await_writing(&((pw_mapping *)self)->loading, error) && check_state(options_of(self), error);
}

static bool check_overlay(pw_backend *self, const pw_load *load, pw_error *error) {
  pw_path overlay = firmware(options_of(self), load, "dtbo"), folder = overlays(options_of(self));
  if (!check_image(options_of(self), load, error)) return false;
  if (!exists(overlay.text)) return pw_fail(error, PW_FAILED, "there is no overlay %s", overlay.text);
  return exists(folder.text) ||
         pw_fail(error, PW_FAILED, "there is no %s; mount configfs, on a kernel with CONFIG_OF_CONFIGFS", folder.text);
}

/* The full load's overlay stays while each region's own comes and goes. */
static pw_path overlay_folder(const pw_options *options, const pw_load *load) {
  pw_path all = overlays(options), whole = pw_path_of("%s/pipewright", all.text);
  return load->is_partial ? pw_name_in_region(whole.text, load) : whole;
}

/* Those of an earlier run rest on its full overlay, which cannot go before them. */
static void remove_region_overlays(const pw_options *options) {
  for (uint32_t region = 0; region < PW_MOST_REGIONS; region++) {
    pw_path folder = overlay_folder(options, &(pw_load){NULL, PW_MOST_REGIONS, region, true});
    rmdir(folder.text);
  }
}

static bool begin_by_overlay(pw_backend *self, const pw_load *load, pw_error *error) {
  pw_path folder = overlay_folder(options_of(self), load), path = pw_path_of("%s/path", folder.text);
  pw_unmap_for((pw_mapping *)self, load);
  if (!load->is_partial) remove_region_overlays(options_of(self));
  /* If the last overlay stays, the checks that follow will find it. */
  rmdir(folder.text);
  if (mkdir(folder.text, 0755) != 0 && errno != EEXIST) {
    return pw_fail(error, PW_FAILED, "cannot make %s: %s", folder.text, strerror(errno));
  }
  return begin_writing(self, load, path.text, "dtbo", error);
}

static bool await_overlay(pw_backend *self, const pw_load *load, pw_error *error) {
  pw_path folder = overlay_folder(options_of(self), load), path = pw_path_of("%s/status", folder.text);
  char status[64];
  if (!pw_await_writing(&((pw_mapping *)self)->loading, error) || !pw_read_text(path.text, status, sizeof status, error)) {
    return false;
  }
  if (strcmp(status, "applied") == 0) return check_state(options_of(self), error);
  return pw_fail(error, PW_FAILED, "the load failed: the overlay is `%s`, not `applied`; see dmesg", status);
}

pw_backend *pw_open_fpga_manager(const pw_options *options, pw_error *error) {
  pw_backend loader = {check_attributes, begin_by_attributes, await_attributes, .can_load_regions = true};
  return pw_mapping_open(loader, options, error);
}

pw_backend *pw_open_overlay(const pw_options *options, pw_error *error) {
  pw_backend loader = {check_overlay, begin_by_overlay, await_overlay, .can_load_regions = true};
  return pw_mapping_open(loader, options, error);
}
