/* The part that the back ends for real devices share: registers mapped from UIO, or from a named file. */
#ifndef PW_MAPPING_H
#define PW_MAPPING_H

#include "system.h"

typedef struct {
  pw_backend backend;
  const pw_options *options;
  void *pages;
  size_t mapped_bytes, register_bytes;
  volatile uint32_t *registers;
} pw_mapping;

/* Copies `check` and `load` from `loader`, and adds the rest. */
pw_backend *pw_mapping_open(pw_backend loader, const pw_options *options, pw_error *error);
/* Waits for the device to appear, as it does some time after an overlay. */
bool pw_map(pw_mapping *mapping, pw_error *error);
/* Call it before a load: touching logic that is being replaced can hang the bus. */
void pw_unmap(pw_mapping *mapping);

#endif
