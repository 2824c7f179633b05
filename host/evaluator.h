/*
 * One problem's formulas, on demand: in doubles, and at rising precision where those do not settle a rounding or a
 * comparison (Ziv, 1991). What reads no input is evaluated once, and the rest once at each place.
 */
#ifndef PW_EVALUATOR_H
#define PW_EVALUATOR_H

#include "quick.h"
#include "wide.h"

enum { PW_LEVELS = 3 };

/* What the inputs are. */
typedef struct pw_place pw_place;
struct pw_place {
  pw_quick (*quick)(const pw_place *self, const pw_node *input);
  pw_wide (*wide)(const pw_place *self, pw_precision *at, const pw_node *input);
};

typedef struct {
  const pw_problem *problem;
  const pw_ratio *values; /* the columns, then the settings */
  bool is_over_box;       /* a box's ends are rounded outward, so a square root drops the negative part of its operand */
  pw_precision at;
  pw_pool pool; /* lasts until it is closed */
  /* The rest is private. */
  const pw_place *place;
  int level;
  uint64_t visit, *quick_visits, *wide_visits[PW_LEVELS];
  pw_quick *quick;
  pw_wide *wide[PW_LEVELS];
} pw_evaluator;

void pw_evaluator_open(pw_evaluator *evaluator, const pw_problem *problem, const pw_ratio *values);
void pw_evaluator_close(pw_evaluator *evaluator);
/* Also after a change to the place. It frees all that `at` has made. */
void pw_move_to(pw_evaluator *evaluator, const pw_place *place);
pw_quick pw_quick_value(pw_evaluator *evaluator, size_t node);
pw_wide pw_wide_value(pw_evaluator *evaluator, size_t node);

/* pw_begin(e); do { ... } while (pw_needs_more(e)); After that, `at.no_value` says if it failed. */
void pw_begin(pw_evaluator *evaluator);
bool pw_needs_more(pw_evaluator *evaluator);

/* The double's exact value is the result times 2^-fraction. */
pw_integer pw_integer_of_double(pw_pool *pool, double value, long *fraction);

#endif
