#include "evaluator.h"

#include <float.h>

static const long FRACTIONS[PW_LEVELS] = {160, 1344, 4096};
enum { EVERY_VISIT = 1 };

void pw_evaluator_open(pw_evaluator *e, const pw_problem *problem, const pw_ratio *values) {
  size_t count = problem->nodes.count;
  *e = (pw_evaluator){.problem = problem, .values = values, .visit = EVERY_VISIT};
  e->quick = pw_pool_allocate(&e->pool, count * sizeof(pw_quick));
  e->quick_visits = pw_pool_allocate(&e->pool, count * sizeof(uint64_t));
  for (int level = 0; level < PW_LEVELS; level++) {
    e->wide[level] = pw_pool_allocate(&e->pool, count * sizeof(pw_wide));
    e->wide_visits[level] = pw_pool_allocate(&e->pool, count * sizeof(uint64_t));
  }
}

void pw_evaluator_close(pw_evaluator *e) {
  pw_pool_release(&e->at.pool);
  pw_pool_release(&e->pool);
}

void pw_move_to(pw_evaluator *e, const pw_place *place) {
  pw_pool_release(&e->at.pool);
  e->place = place;
  e->visit++;
}

static void work_at(pw_evaluator *e, int level) {
  e->level = level;
  e->at = (pw_precision){.fraction = FRACTIONS[level], .pool = e->at.pool};
}

void pw_begin(pw_evaluator *e) { work_at(e, 0); }

bool pw_needs_more(pw_evaluator *e) {
  if (!e->at.is_undecided) return false;
  if (e->level + 1 < PW_LEVELS) work_at(e, e->level + 1);
  else e->at.no_value = "4096 bits do not settle it";
  return !e->at.no_value;
}

pw_integer pw_integer_of_double(pw_pool *pool, double value, long *fraction) {
  int exponent;
  double mantissa = frexp(value, &exponent);
  *fraction = DBL_MANT_DIG - exponent;
  return pw_integer_of(pool, (int64_t)ldexp(mantissa, DBL_MANT_DIG));
}

static double double_below(pw_pool *pool, pw_integer units, long fraction) {
  long spare = pw_bit_length(units) - DBL_MANT_DIG;
  return ldexp((double)pw_small(pw_shift(pool, units, -spare)), (int)(spare - fraction));
}

static pw_quick quick_of(pw_ratio value) {
  pw_precision at = {.fraction = FRACTIONS[0]};
  pw_wide x = pw_wide_of(&at, value);
  pw_quick quick = {double_below(&at.pool, x.lo, at.fraction),
                    -double_below(&at.pool, pw_negate(&at.pool, x.hi), at.fraction)};
  pw_pool_release(&at.pool);
  return pw_is_known(quick) ? quick : PW_UNKNOWN;
}

static pw_quick quick_select(pw_evaluator *e, const pw_node *node, pw_quick condition) {
  if (!pw_is_known(condition)) return PW_UNKNOWN;
  if (condition.lo > 0 || condition.hi < 0) return pw_quick_value(e, node->b);
  if (condition.lo == condition.hi) return pw_quick_value(e, node->c);
  pw_quick b = pw_quick_value(e, node->b), c = pw_quick_value(e, node->c);
  return (pw_quick){fmin(b.lo, c.lo), fmax(b.hi, c.hi)};
}

static pw_quick quick_node(pw_evaluator *e, const pw_node *node) {
  if (node->kind == PW_NODE_CONSTANT) return quick_of(node->value);
  if (node->kind == PW_NODE_PARAMETER) return quick_of(e->values[node->a]);
  if (node->kind == PW_NODE_INPUT) return e->place->quick(e->place, node);
  pw_quick a = node->kind == PW_NODE_PI ? (pw_quick){0, 0} : pw_quick_value(e, node->a);
  if (node->kind == PW_NODE_SELECT) return quick_select(e, node, a);
  if (node->kind == PW_NODE_SQRT && e->is_over_box && a.lo < 0 && a.hi >= 0) a.lo = 0;
  bool has_two = node->kind >= PW_NODE_ADD && node->a != node->b;
  if (node->kind == PW_NODE_MULTIPLY && !has_two) a = pw_quick_apply(PW_NODE_ABS, a, a);
  return pw_quick_apply(node->kind, a, has_two ? pw_quick_value(e, node->b) : a);
}

pw_quick pw_quick_value(pw_evaluator *e, size_t id) {
  const pw_node *node = &e->problem->nodes.at[id];
  uint64_t visit = node->varies ? e->visit : EVERY_VISIT;
  if (e->quick_visits[id] != visit) e->quick[id] = quick_node(e, node);
  e->quick_visits[id] = visit;
  return e->quick[id];
}

static pw_wide wide_node(pw_evaluator *e, const pw_node *node) {
  if (node->kind == PW_NODE_CONSTANT) return pw_wide_of(&e->at, node->value);
  if (node->kind == PW_NODE_PARAMETER) return pw_wide_of(&e->at, e->values[node->a]);
  if (node->kind == PW_NODE_INPUT) return e->place->wide(e->place, &e->at, node);
  pw_wide a = node->kind == PW_NODE_PI ? pw_wide_whole(&e->at, 0) : pw_wide_value(e, node->a);
  if (node->kind == PW_NODE_SELECT) return pw_wide_value(e, pw_wide_sign(&e->at, a) == 0 ? node->c : node->b);
  return pw_wide_apply(&e->at, node->kind, a, node->kind >= PW_NODE_ADD ? pw_wide_value(e, node->b) : a);
}

pw_wide pw_wide_value(pw_evaluator *e, size_t id) {
  const pw_node *node = &e->problem->nodes.at[id];
  uint64_t visit = node->varies ? e->visit : EVERY_VISIT;
  if (pw_is_troubled(&e->at)) return pw_wide_whole(&e->at, 0);
  if (e->wide_visits[e->level][id] == visit) return e->wide[e->level][id];
  pw_wide value = wide_node(e, node);
  if (pw_is_troubled(&e->at)) return value;
  e->wide_visits[e->level][id] = visit;
  return e->wide[e->level][id] = node->varies ? value : pw_wide_copy(&e->pool, value);
}
