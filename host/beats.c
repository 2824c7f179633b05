/* Arrays to beats and back. The wrapper in rtl/ places the fields in the same way. */
#include <string.h>

#include "pipewright.h"

static size_t least(size_t a, size_t b) { return a < b ? a : b; }

static void copy_bits(uint32_t *to, size_t to_bit, const uint32_t *from, size_t from_bit, size_t width) {
  while (width > 0) {
    size_t count = least(width, least(32 - to_bit % 32, 32 - from_bit % 32));
    uint32_t bits = from[from_bit / 32] >> from_bit % 32 & UINT32_MAX >> (32 - count);
    to[to_bit / 32] |= bits << to_bit % 32;
    to_bit += count;
    from_bit += count;
    width -= count;
  }
}

/* The first bit of each field, and then the bit after the last. */
static size_t *place_fields(pw_beats *beats, const pw_field *fields, size_t count) {
  size_t *at = pw_pool_allocate(&beats->pool, (count + 1) * sizeof *at);
  for (size_t k = 0; k < count; k++) at[k + 1] = at[k] + beats->lanes[fields[k].unit] * fields[k].width;
  return at;
}

void pw_beats_open(pw_beats *beats, const pw_configuration *configuration, uint32_t lanes, const pw_pass *pass,
                   const pw_memory *from, pw_memory *to) {
  *beats = (pw_beats){.configuration = configuration, .pass = pass, .from = from, .to = to};
  beats->quiet_clocks = from->design->problem ? from->design->problem->quiet_clocks : from->design->quiet_clocks;
  beats->lanes = pw_pool_allocate(&beats->pool, configuration->units.count * sizeof(size_t));
  for (size_t at = 0; at < configuration->units.count; at++) {
    pw_unit unit = configuration->units.at[at];
    size_t share = unit.is_fixed ? unit.lanes : (size_t)((uint64_t)lanes * unit.lanes / configuration->lanes);
    beats->lanes[at] = share > 0 ? share : 1;
  }
  for (size_t at = 0; at < pass->units.count; at++) {
    size_t needed = (from->items - 1) / beats->lanes[pass->units.at[at]] + 1;
    if (needed > beats->beats) beats->beats = needed;
  }
  beats->in_at = place_fields(beats, configuration->inputs.at, configuration->inputs.count);
  beats->out_at = place_fields(beats, configuration->outputs.at, configuration->outputs.count);
  size_t in_bits = beats->in_at[configuration->inputs.count];
  beats->in_words = in_bits > 0 ? (in_bits + 31) / 32 : 1;
  beats->out_words = (beats->out_at[configuration->outputs.count] + configuration->flag_count + 31) / 32;
  beats->in_beat = pw_pool_allocate(&beats->pool, beats->in_words * sizeof(uint32_t));
  beats->out_beat = pw_pool_allocate(&beats->pool, beats->out_words * sizeof(uint32_t));
  beats->received = pw_pool_allocate(&beats->pool, pass->writes.count * sizeof(size_t));
}

void pw_beats_pack(pw_beats *beats) {
  memset(beats->in_beat, 0, beats->in_words * sizeof(uint32_t));
  for (size_t at = 0; at < beats->pass->reads.count; at++) {
    pw_binding binding = beats->pass->reads.at[at];
    pw_field field = beats->configuration->inputs.at[binding.field];
    size_t lanes = beats->lanes[field.unit], limbs = pw_limbs_per_item(&beats->from->design->arrays.at[binding.array]);
    uint64_t first = (uint64_t)beats->sent * lanes;
    for (size_t lane = 0; lane < lanes && first + lane < beats->from->items; lane++) {
      const uint32_t *word = beats->from->arrays[binding.array] + (first + lane) * limbs;
      copy_bits(beats->in_beat, beats->in_at[binding.field] + lane * field.width, word, 0, field.width);
    }
  }
}

static bool has_results(const pw_beats *beats, size_t unit) {
  size_t bit = beats->out_at[beats->configuration->outputs.count] + unit;
  return beats->configuration->flag_count == 0 || (beats->out_beat[bit / 32] >> bit % 32 & 1);
}

bool pw_beats_unpack(pw_beats *beats, pw_error *error) {
  for (size_t at = 0; at < beats->pass->writes.count; at++) {
    pw_binding binding = beats->pass->writes.at[at];
    pw_field field = beats->configuration->outputs.at[binding.field];
    if (!has_results(beats, field.unit)) continue;
    size_t count = least(beats->lanes[field.unit], beats->to->items - beats->received[at]);
    if (count == 0) return pw_fail(error, PW_FAILED, "the device gave more results than there are items");
    size_t limbs = pw_limbs_per_item(&beats->to->design->arrays.at[binding.array]);
    for (size_t lane = 0; lane < count; lane++) {
      uint32_t *word = beats->to->arrays[binding.array] + beats->received[at]++ * limbs;
      memset(word, 0, limbs * sizeof *word);
      copy_bits(word, 0, beats->out_beat, beats->out_at[binding.field] + lane * field.width, field.width);
    }
    if (at == 0 && beats->watcher) beats->watcher->received(beats->watcher, beats->received[at]);
  }
  return true;
}

bool pw_beats_are_complete(const pw_beats *beats) {
  for (size_t at = 0; at < beats->pass->writes.count; at++) {
    if (beats->received[at] < beats->to->items) return false;
  }
  return beats->sent == beats->beats;
}

void pw_beats_close(pw_beats *beats) { pw_pool_release(&beats->pool); }
