/* Intervals of doubles, rounded outward. What is exact stays exact. */
#ifndef PW_QUICK_H
#define PW_QUICK_H

#include <math.h>

#include "design.h"

typedef struct {
  double lo, hi;
} pw_quick;

/* Whatever may have no value, and all that uses it. */
#define PW_UNKNOWN ((pw_quick){-INFINITY, INFINITY})

bool pw_is_known(pw_quick x);
/* Any kind from PW_NODE_PI on, but PW_NODE_SELECT. An operand that it does not have is ignored. */
pw_quick pw_quick_apply(pw_node_kind kind, pw_quick a, pw_quick b);

#endif
