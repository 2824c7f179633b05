/* Walking a timeline, while looking one load ahead. */
#include "pipewright.h"

static uint64_t turns_of(const pw_walker *walker, const pw_step *step) {
  double times = pw_evaluate_formula(step->times, walker->settings);
  uint64_t turns = times < 1 ? 0 : times < 0x1p64 ? (uint64_t)times : UINT64_MAX, period = walker->period;
  /* The first turn and a whole period of later ones remain. */
  return period > 0 && turns > 2 * period ? 1 + period + (turns - 1) % period : turns;
}

/* The first load that these steps make, or else `after`. */
static const pw_step *first_load(const pw_walker *walker, const pw_step *steps, size_t count, const pw_step *after) {
  for (size_t at = 0; at < count; at++) {
    const pw_step *step = &steps[at];
    if (step->kind == PW_LOAD) return step;
    uint64_t turns = step->kind == PW_REPEAT ? turns_of(walker, step) : 0;
    if (turns == 0) continue;
    const pw_step *found = first_load(walker, step->body.at, step->body.count, turns > 1 ? step->between : NULL);
    if (found) return found;
  }
  return after;
}

static bool take_steps(pw_walker *walker, const pw_step *steps, size_t count, const pw_step *after);

static bool repeat(pw_walker *walker, const pw_step *step, const pw_step *after) {
  uint64_t turns = turns_of(walker, step);
  for (uint64_t turn = 1; turn <= turns; turn++) {
    /* A body's own loads come in every turn; without any, the next is the one between turns, or after them. */
    const pw_step *after_turn = turn == turns   ? after
                                : step->between ? step->between
                                                : first_load(walker, step->body.at, step->body.count, after);
    if (turn > 1 && step->between &&
        !walker->load(walker, step->between, first_load(walker, step->body.at, step->body.count, after_turn))) {
      return false;
    }
    if (!take_steps(walker, step->body.at, step->body.count, after_turn)) return false;
  }
  return true;
}

static bool take_steps(pw_walker *walker, const pw_step *steps, size_t count, const pw_step *after) {
  for (size_t at = 0; at < count; at++) {
    const pw_step *step = &steps[at];
    if (step->kind == PW_RUN) {
      if (!walker->run(walker, step->segment, turns_of(walker, step))) return false;
      continue;
    }
    const pw_step *next = first_load(walker, step + 1, count - at - 1, after);
    if (!(step->kind == PW_LOAD ? walker->load(walker, step, next) : repeat(walker, step, next))) return false;
  }
  return true;
}

bool pw_walk(pw_walker *walker, const pw_partition *partition) {
  return take_steps(walker, partition->timeline.at, partition->timeline.count, NULL);
}

typedef struct {
  pw_walker walker;
  uint32_t regions;
  uint64_t loads;
  pw_load *found;
  size_t count;
} survey;

static bool note_load(pw_walker *self, const pw_step *step, const pw_step *next_load) {
  (void)next_load;
  survey *seen = (survey *)self;
  pw_load load = pw_load_at(&self->settings->design->configurations.at[step->configuration], seen->regions, seen->loads++);
  for (const pw_load *known = seen->found; known < seen->found + seen->count; known++) {
    bool is_same_place = known->region == load.region && known->is_partial == load.is_partial;
    if (is_same_place && known->configuration == load.configuration) return true;
  }
  seen->found[seen->count++] = load;
  return true;
}

static bool skip_run(pw_walker *self, size_t segment, uint64_t times) {
  (void)self, (void)segment, (void)times;
  return true;
}

pw_loads pw_distinct_loads(pw_pool *pool, const pw_partition *partition, uint32_t regions, const pw_settings *settings) {
  uint32_t places = regions > 0 ? regions : 1;
  survey seen = {.walker = {settings, note_load, skip_run, places}, .regions = regions};
  seen.found = pw_pool_allocate(pool, (settings->design->configurations.count * places + 1) * sizeof(pw_load));
  pw_walk(&seen.walker, partition);
  return (pw_loads){seen.count, seen.found};
}
