/* Checking that a margin is nowhere negative over a box, by branch and bound. */
#include <inttypes.h>
#include <string.h>

#include "evaluator.h"
#include "problems.h"

enum { MOST_BOXES = 20000, MOST_SETTING = 1 << 30 };

typedef enum { MET, FAILED, UNDECIDED } verdict;

typedef struct box {
  pw_place place;
  const pw_condition *condition;
  struct box *next;
  pw_quick sides[];
} box;

static pw_quick quick_side(const pw_place *self, const pw_node *input) {
  const box *here = (const box *)self;
  for (size_t at = 0; at < here->condition->sides.count; at++) {
    if (here->condition->sides.at[at].variable == input->variable) return here->sides[at];
  }
  return PW_UNKNOWN;
}

/* For a box that is a point. */
static pw_wide wide_side(const pw_place *self, pw_precision *at, const pw_node *input) {
  long fraction;
  pw_integer units = pw_integer_of_double(&at->pool, quick_side(self, input).lo, &fraction);
  return pw_wide_of_word(at, units, fraction);
}

static box *new_box(pw_evaluator *e, const pw_condition *condition, const box *like) {
  size_t side_bytes = condition->sides.count * sizeof(pw_quick);
  box *made = pw_pool_allocate(&e->pool, sizeof *made + side_bytes);
  made->place = (pw_place){quick_side, wide_side};
  made->condition = condition;
  if (like) memcpy(made->sides, like->sides, side_bytes);
  return made;
}

static pw_quick extent_of(pw_evaluator *e, const pw_side *side) {
  if (!side->is_whole) return (pw_quick){pw_quick_value(e, side->low).lo, pw_quick_value(e, side->high).hi};
  pw_integer minus_low, high;
  pw_begin(e);
  do {
    pw_wide low = pw_wide_value(e, side->low);
    minus_low = pw_wide_floor(&e->at, pw_wide_apply(&e->at, PW_NODE_NEGATE, low, low), 0);
    high = pw_wide_floor(&e->at, pw_wide_value(e, side->high), 0);
  } while (pw_needs_more(e));
  if (e->at.no_value || pw_bit_length(minus_low) > 52 || pw_bit_length(high) > 52) return PW_UNKNOWN;
  return (pw_quick){(double)-pw_small(minus_low), (double)pw_small(high)};
}

/* The side that has the largest share of its extent left, or PW_NONE at a point. */
static size_t widest_side(const box *here, const box *all) {
  size_t widest = PW_NONE;
  double most = 0;
  for (size_t at = 0; at < here->condition->sides.count; at++) {
    double span = here->sides[at].hi - here->sides[at].lo, extent = all->sides[at].hi - all->sides[at].lo;
    if (span <= 0 || span / extent <= most) continue;
    most = span / extent;
    widest = at;
  }
  return widest;
}

static verdict judge_point(pw_evaluator *e, size_t margin) {
  int sign;
  pw_begin(e);
  do sign = pw_wide_sign(&e->at, pw_wide_value(e, margin));
  while (pw_needs_more(e));
  return e->at.no_value ? UNDECIDED : sign < 0 ? FAILED : MET;
}

/* Breadth first, so that a failure is found before the work goes to the edge of it. */
static verdict search(pw_evaluator *e, const pw_condition *condition) {
  box *all = new_box(e, condition, NULL), *last = all;
  verdict found = MET;
  for (size_t at = 0; at < condition->sides.count; at++) {
    all->sides[at] = extent_of(e, &condition->sides.at[at]);
    if (all->sides[at].lo > all->sides[at].hi) return MET;
    if (!pw_is_known(all->sides[at])) found = UNDECIDED;
  }
  if (found != MET) return found;
  size_t count = 1;
  for (const box *here = all; here; here = here->next) {
    pw_move_to(e, &here->place);
    pw_quick margin = pw_quick_value(e, condition->margin);
    if (margin.lo >= 0) continue;
    if (margin.hi < 0) return FAILED;
    size_t at = widest_side(here, all);
    if (at == PW_NONE) {
      verdict point = judge_point(e, condition->margin);
      if (point != MET) return point;
    } else if ((count += 2) > MOST_BOXES) {
      found = UNDECIDED;
    } else {
      double middle = here->sides[at].lo / 2 + here->sides[at].hi / 2;
      bool is_whole = condition->sides.at[at].is_whole;
      last = last->next = new_box(e, condition, here);
      last->sides[at].hi = is_whole ? floor(middle) : middle;
      last = last->next = new_box(e, condition, here);
      last->sides[at].lo = is_whole ? floor(middle) + 1 : middle;
    }
  }
  return found;
}

static const pw_condition *first_unmet(const pw_problem *problem, const pw_ratio *values, verdict *found) {
  pw_evaluator e;
  size_t at = 0;
  pw_evaluator_open(&e, problem, values);
  e.is_over_box = true;
  while (at < problem->conditions.count && (*found = search(&e, &problem->conditions.at[at])) == MET) at++;
  pw_evaluator_close(&e);
  return at < problem->conditions.count ? &problem->conditions.at[at] : NULL;
}

static bool meets_with(const pw_problem *problem, const pw_ratio *values, size_t setting, int64_t value) {
  pw_pool pool = {0};
  size_t bytes = problem->stated.count * sizeof *values;
  pw_ratio *changed = memcpy(pw_pool_allocate(&pool, bytes), values, bytes);
  changed[setting] = (pw_ratio){pw_integer_of(&pool, value), pw_integer_of(&pool, 1)};
  verdict found;
  bool meets = !first_unmet(problem, changed, &found);
  pw_pool_release(&pool);
  return meets;
}

/* The least whole value above the setting's own that meets every condition, by doubling and then bisection; or 0. */
static int64_t least_setting(const pw_problem *problem, const pw_ratio *values, size_t setting) {
  pw_pool pool = {0};
  int64_t failing, meeting = pw_small(pw_quotient(&pool, values[setting].numerator, values[setting].denominator));
  pw_pool_release(&pool);
  do {
    if (meeting >= MOST_SETTING) return 0;
    failing = meeting;
    meeting = failing < 1 ? 1 : failing < MOST_SETTING / 2 ? 2 * failing : MOST_SETTING;
  } while (!meets_with(problem, values, setting, meeting));
  while (meeting - failing > 1) {
    int64_t middle = failing + (meeting - failing) / 2;
    *(meets_with(problem, values, setting, middle) ? &meeting : &failing) = middle;
  }
  return meeting;
}

bool pw_check_conditions(const pw_problem *problem, const pw_ratio *values, pw_error *error) {
  verdict found = MET;
  const pw_condition *unmet = first_unmet(problem, values, &found);
  if (!unmet) return true;
  const char *doubt = found == FAILED ? "" : "the check could not rule out that ";
  if (!unmet->key) return pw_fail(error, PW_INVALID, "%s%s", doubt, unmet->failure);
  int64_t least = least_setting(problem, values, unmet->setting);
  if (least > 0) {
    return pw_fail(error, PW_INVALID, "%s%s; set `%s` to %" PRId64 " or more", doubt, unmet->failure, unmet->key, least);
  }
  return pw_fail(error, PW_INVALID, "%s%s; no value of `%s` that was tried, up to %d, mends it", doubt, unmet->failure,
                 unmet->key, MOST_SETTING);
}
