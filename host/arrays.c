#include <stdlib.h>
#include <string.h>

#include "pipewright.h"

size_t pw_limbs_per_item(const pw_array *array) { return (array->format.width + 31) / 32; }

static size_t limbs_of(const pw_memory *memory, size_t array) {
  return pw_limbs_per_item(&memory->design->arrays.at[array]);
}

bool pw_memory_open(pw_memory *memory, const pw_design *design, size_t items, pw_error *error) {
  *memory = (pw_memory){design, items, calloc(design->arrays.count + 1, sizeof *memory->arrays)};
  return memory->arrays || pw_fail(error, PW_FAILED, "out of memory");
}

bool pw_memory_reserve(pw_memory *memory, size_t array, size_t items, pw_error *error) {
  size_t item_bytes = limbs_of(memory, array) * sizeof(uint32_t);
  uint32_t *limbs = items < SIZE_MAX / item_bytes ? realloc(memory->arrays[array], (items + 1) * item_bytes) : NULL;
  if (!limbs) return pw_fail(error, PW_FAILED, "out of memory for `%s`", memory->design->arrays.at[array].name);
  memory->arrays[array] = limbs;
  return true;
}

bool pw_memory_copy(pw_memory *to, const pw_memory *from, size_t array, pw_error *error) {
  if (!from->arrays[array]) return pw_fail(error, PW_FAILED, "`%s` was lost", from->design->arrays.at[array].name);
  if (!pw_memory_reserve(to, array, from->items, error)) return false;
  memcpy(to->arrays[array], from->arrays[array], from->items * limbs_of(from, array) * sizeof(uint32_t));
  return true;
}

void pw_memory_store(pw_memory *memory, size_t array, size_t item, pw_integer word) {
  size_t count = limbs_of(memory, array);
  for (size_t at = 0; at < count; at++) memory->arrays[array][item * count + at] = pw_limb(word, at);
}

pw_integer pw_memory_word(pw_pool *pool, const pw_memory *memory, size_t array, size_t item) {
  pw_format format = memory->design->arrays.at[array].format;
  const uint32_t *limbs = memory->arrays[array] + item * limbs_of(memory, array);
  return pw_integer_of_bits(pool, limbs, format.width, format.is_signed);
}

void pw_memory_forget(pw_memory *memory) {
  for (size_t array = 0; memory->arrays && array < memory->design->arrays.count; array++) {
    free(memory->arrays[array]);
    memory->arrays[array] = NULL;
  }
}

void pw_memory_close(pw_memory *memory) {
  pw_memory_forget(memory);
  free(memory->arrays);
  memory->arrays = NULL;
}
