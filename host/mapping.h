/* The part that the back ends for real devices share: registers mapped from UIO, or from a named file. */
#ifndef PW_MAPPING_H
#define PW_MAPPING_H

#include "system.h"

typedef struct {
  pw_backend backend;
  const pw_options *options;
  pw_writing loading; /* FPGA Manager: the write that makes the load */
  uint32_t region;    /* whose registers are mapped */
  void *pages;
  size_t mapped_bytes, register_bytes;
  volatile uint32_t *registers;
} pw_mapping;

/* Copies what concerns loads from `loader`, and adds the rest. */
pw_backend *pw_mapping_open(pw_backend loader, const pw_options *options, pw_error *error);
/* Call it before a load: touching logic that is being replaced can hang the bus. Another region stays mapped. */
void pw_unmap_for(pw_mapping *mapping, const pw_load *load);

#endif
