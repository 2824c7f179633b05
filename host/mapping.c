#include "mapping.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "registers.h"

typedef struct {
  pw_path file;
  size_t offset, bytes; /* of the registers, in the mapping */
} place;

static bool read_size(const char *folder, const char *name, size_t *value, pw_error *error) {
  char text[32];
  pw_path path = pw_path_of("%s/maps/map0/%s", folder, name);
  bool ok = pw_read_text(path.text, text, sizeof text, error);
  *value = strtoul(text, NULL, 0);
  return ok;
}

/* By name, because the numbers change as devices come and go. */
static bool find_uio(const pw_options *options, const char *wanted, place *found, pw_error *error) {
  pw_path all = pw_path_of("%s/sys/class/uio", options->root), folder;
  DIR *listing = opendir(all.text);
  size_t matches = 0, length = strlen(wanted);
  for (struct dirent *entry; listing && (entry = readdir(listing));) {
    char name[256];
    pw_path path = pw_path_of("%s/%s/name", all.text, entry->d_name);
    if (!pw_read_text(path.text, name, sizeof name, error)) continue;
    /* Newer kernels add the node's address, as in pipewright@43c00000. */
    if (strncmp(name, wanted, length) != 0 || (name[length] != '\0' && name[length] != '@')) continue;
    folder = pw_path_of("%s/%s", all.text, entry->d_name);
    found->file = pw_path_of("%s/dev/%s", options->root, entry->d_name);
    matches++;
  }
  if (listing) closedir(listing);
  if (matches != 1) {
    return pw_fail(error, PW_FAILED, "%s UIO device in %s is named `%s`; check the device tree, or give --uio",
                   matches == 0 ? "no" : "more than one", all.text, wanted);
  }
  return read_size(folder.text, "offset", &found->offset, error) && read_size(folder.text, "size", &found->bytes, error);
}

static bool try_to_map(pw_mapping *mapping, const pw_load *load, pw_error *error) {
  const pw_options *options = mapping->options;
  place found = {.bytes = PW_REGISTER_BYTES};
  pw_path name = pw_name_in_region(options->registers ? options->registers : options->uio, load);
  if (options->registers) found.file = name;
  else if (!find_uio(options, name.text, &found, error)) return false;
  int file = open(found.file.text, O_RDWR | O_SYNC | O_CLOEXEC);
  if (file < 0) return pw_fail(error, PW_FAILED, "cannot open %s: %s", found.file.text, strerror(errno));
  struct stat status;
  size_t bytes = found.bytes < found.offset + PW_REGISTER_BYTES ? found.bytes : found.offset + PW_REGISTER_BYTES;
  if (fstat(file, &status) == 0 && S_ISREG(status.st_mode) && (uintmax_t)status.st_size < bytes) {
    bytes = (size_t)status.st_size;
  }
  bool is_too_small = bytes <= found.offset;
  void *pages = is_too_small ? MAP_FAILED : mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
  const char *cause = is_too_small ? "it is empty" : strerror(errno);
  close(file);
  if (pages == MAP_FAILED) return pw_fail(error, PW_FAILED, "cannot map %s: %s", found.file.text, cause);
  mapping->region = load->region;
  mapping->pages = pages;
  mapping->mapped_bytes = bytes;
  mapping->register_bytes = bytes - found.offset;
  mapping->registers = (volatile uint32_t *)pages + found.offset / sizeof(uint32_t);
  return true;
}

static void unmap(pw_mapping *mapping) {
  if (mapping->pages) munmap(mapping->pages, mapping->mapped_bytes);
  mapping->pages = NULL;
  mapping->register_bytes = 0;
}

void pw_unmap_for(pw_mapping *mapping, const pw_load *load) {
  if (!load->is_partial || load->region == mapping->region) unmap(mapping);
}

/* Waits for the device to appear, as it does some time after an overlay. */
static bool attach(pw_backend *self, const pw_load *load, pw_error *error) {
  double deadline = pw_seconds_now() + self->timeout_seconds;
  unmap((pw_mapping *)self);
  while (!try_to_map((pw_mapping *)self, load, error)) {
    if (pw_seconds_now() > deadline) return false;
    pw_pause();
  }
  return true;
}

static volatile uint32_t *locate(pw_backend *self, uint32_t offset, pw_error *error) {
  pw_mapping *mapping = (pw_mapping *)self;
  if (offset + sizeof(uint32_t) <= mapping->register_bytes) return mapping->registers + offset / sizeof(uint32_t);
  pw_fail(error, PW_FAILED, "the mapping has %zu bytes, too few for the register at 0x%" PRIx32, mapping->register_bytes,
          offset);
  return NULL;
}

static bool read_register(pw_backend *self, uint32_t offset, uint32_t *value, pw_error *error) {
  volatile uint32_t *word = locate(self, offset, error);
  if (word) *value = *word;
  return word != NULL;
}

static bool write_register(pw_backend *self, uint32_t offset, uint32_t value, pw_error *error) {
  volatile uint32_t *word = locate(self, offset, error);
  if (word) *word = value;
  return word != NULL;
}

static void close_mapping(pw_backend *self) {
  unmap((pw_mapping *)self);
  free(self);
}

pw_backend *pw_mapping_open(pw_backend loader, const pw_options *options, pw_error *error) {
  pw_mapping *mapping = malloc(sizeof *mapping);
  if (!mapping) {
    pw_fail(error, PW_FAILED, "out of memory");
    return NULL;
  }
  loader.attach = attach;
  loader.read = read_register;
  loader.write = write_register;
  loader.close = close_mapping;
  loader.timeout_seconds = options->timeout_seconds;
  *mapping = (pw_mapping){.backend = loader, .options = options};
  return &mapping->backend;
}
