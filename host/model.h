/* Between the co-simulation back end, in C, and a Verilated wrapper, in a shared library of its own. */
#ifndef PW_MODEL_H
#define PW_MODEL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
  /* Into the model. A null in_data leaves TDATA as it was. */
  bool reset, awvalid, wvalid, bready, arvalid, rready, in_valid, in_last, out_ready;
  uint32_t address, wdata;
  const uint32_t *in_data;
  /* Out of it, as they were just before the clock's edge. out_data, if not null, is filled while out_valid is high. */
  bool awready, wready, bvalid, arready, rvalid, in_ready, out_valid, out_last;
  uint32_t rdata;
  uint32_t *out_data;
} pw_pins;

typedef struct {
  size_t in_words, out_words;
  void *(*create)(int seed); /* every register starts with random bits */
  void (*clock)(void *model, pw_pins *pins);
  void (*destroy)(void *model);
} pw_model;

#define PW_MODEL_SYMBOL "pw_this_model"

#endif
