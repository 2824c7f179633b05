#include "quick.h"

#include <float.h>

#if FLT_EVAL_METHOD == 2 || defined __FAST_MATH__
#error "the intervals need every operation to be rounded to a double: use -msse2 -mfpmath=sse, and no -ffast-math"
#endif

/* What the C library's functions may err by. Common ones state 5 at most for these. */
enum { LAST_PLACES = 8 };
static const double PI_BELOW = 3.141592653589793, HALF_ROOT = 0.7071067811865476;
/* Below this, the error of a product or a quotient may itself underflow. */
static const double TINY = 0x1p-900;

bool pw_is_known(pw_quick x) { return isfinite(x.lo) && isfinite(x.hi); }

static pw_quick around(double value, double last_places) {
  double slack = last_places * (fabs(value) * DBL_EPSILON + DBL_TRUE_MIN);
  return isfinite(value) ? (pw_quick){value - slack, value + slack} : PW_UNKNOWN;
}

/* The true value lies on the side of `value` that the sign of `excess` gives. */
static pw_quick rounded(double value, double excess) {
  pw_quick x = around(value, 1);
  return (pw_quick){excess >= 0 ? value : x.lo, excess <= 0 ? value : x.hi};
}

static pw_quick hull(pw_quick a, pw_quick b) { return (pw_quick){fmin(a.lo, b.lo), fmax(a.hi, b.hi)}; }

static pw_quick sum(double a, double b) {
  double value = a + b, part = value - a;
  return rounded(value, a - (value - part) + (b - part));
}

static pw_quick product(double a, double b) {
  if (a == 0 || b == 0) return (pw_quick){0, 0};
  return fabs(a * b) < TINY ? around(a * b, 1) : rounded(a * b, fma(a, b, -(a * b)));
}

static pw_quick quotient(double a, double b) {
  if (a == 0) return (pw_quick){0, 0};
  if (fabs(a) < TINY || fabs(a / b) < TINY) return around(a / b, 1);
  return rounded(a / b, fma(-(a / b), b, a) * copysign(1, b));
}

static pw_quick corners(pw_quick (*combine)(double, double), pw_quick a, pw_quick b) {
  return hull(hull(combine(a.lo, b.lo), combine(a.lo, b.hi)), hull(combine(a.hi, b.lo), combine(a.hi, b.hi)));
}

static pw_quick divide(pw_quick a, pw_quick b) { return b.lo > 0 || b.hi < 0 ? corners(quotient, a, b) : PW_UNKNOWN; }

static pw_quick at_point(pw_node_kind kind, double x) {
  double exact_at = kind == PW_NODE_LOG ? 1 : 0, places = x == exact_at ? 0 : LAST_PLACES;
  switch (kind) {
  case PW_NODE_SQRT: return x > 0 && x < TINY ? around(sqrt(x), 1) : rounded(sqrt(x), fma(-sqrt(x), sqrt(x), x));
  case PW_NODE_CBRT: return around(cbrt(x), places);
  case PW_NODE_EXP: {
    pw_quick value = around(exp(x), places);
    return (pw_quick){fmax(value.lo, x >= 0 ? 1 : 0), x <= 0 ? fmin(value.hi, 1) : value.hi};
  }
  case PW_NODE_LOG: return around(log(x), places);
  case PW_NODE_SIN: return around(sin(x), places);
  case PW_NODE_COS: return around(cos(x), places);
  case PW_NODE_ATAN: return around(atan(x), places);
  default: {
    /* The lower tail magnifies the rounding of the argument. */
    pw_quick value = around(erfc(-x * HALF_ROOT) / 2, x < 0 ? 2 * (places + fmin(x * x, 1600)) : places);
    return (pw_quick){fmax(value.lo, 0), fmin(value.hi, 1)};
  }
  }
}

/* Over less than half a turn, the slope changes its sign at most once. */
static pw_quick wave(pw_node_kind kind, pw_quick x) {
  double middle = x.lo / 2 + x.hi / 2;
  if (x.hi - x.lo >= 3.125) {
    if (!(x.hi - x.lo < 2 * PI_BELOW && x.lo < middle && middle < x.hi)) return (pw_quick){-1, 1};
    return hull(wave(kind, (pw_quick){x.lo, middle}), wave(kind, (pw_quick){middle, x.hi}));
  }
  pw_quick ends = hull(at_point(kind, x.lo), at_point(kind, x.hi));
  double first = kind == PW_NODE_SIN ? cos(x.lo) : -sin(x.lo), last = kind == PW_NODE_SIN ? cos(x.hi) : -sin(x.hi);
  return (pw_quick){first < 0 && last > 0 ? -1 : fmax(-1, ends.lo), first > 0 && last < 0 ? 1 : fmin(1, ends.hi)};
}

static pw_quick apply(pw_node_kind kind, pw_quick a, pw_quick b) {
  switch (kind) {
  case PW_NODE_PI: return rounded(PI_BELOW, 1);
  case PW_NODE_NEGATE: return (pw_quick){-a.hi, -a.lo};
  case PW_NODE_ABS: return (pw_quick){fmax(0, fmax(a.lo, -a.hi)), fmax(a.hi, -a.lo)};
  case PW_NODE_SIN:
  case PW_NODE_COS: return wave(kind, a);
  case PW_NODE_TAN: return divide(wave(PW_NODE_SIN, a), wave(PW_NODE_COS, a));
  case PW_NODE_ADD: return (pw_quick){sum(a.lo, b.lo).lo, sum(a.hi, b.hi).hi};
  case PW_NODE_SUBTRACT: return (pw_quick){sum(a.lo, -b.hi).lo, sum(a.hi, -b.lo).hi};
  case PW_NODE_MULTIPLY: return corners(product, a, b);
  case PW_NODE_DIVIDE: return divide(a, b);
  case PW_NODE_MIN: return (pw_quick){fmin(a.lo, b.lo), fmin(a.hi, b.hi)};
  case PW_NODE_MAX: return (pw_quick){fmax(a.lo, b.lo), fmax(a.hi, b.hi)};
  case PW_NODE_LESS: return (pw_quick){a.hi < b.lo, a.lo < b.hi};
  default: return (pw_quick){at_point(kind, a.lo).lo, at_point(kind, a.hi).hi};
  }
}

pw_quick pw_quick_apply(pw_node_kind kind, pw_quick a, pw_quick b) {
  pw_quick value = pw_is_known(a) && pw_is_known(b) ? apply(kind, a, b) : PW_UNKNOWN;
  return pw_is_known(value) ? value : PW_UNKNOWN;
}
