// float-stencil POINTS STEPS: a three-point stencil in floats of 8 exponent bits, compiled with -DMANTISSA=BITS.
// Reads the first column as doubles, and writes the last one followed by the seconds that the steps took.
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define DROPPED (53 - MANTISSA)
#define HALF (UINT64_C(1) << (DROPPED - 1))

static inline uint64_t bits_of(double x) {
  uint64_t bits;
  memcpy(&bits, &x, sizeof bits);
  return bits;
}

// Up to 25 bits, rounding a double result again is the same as rounding once.
static inline int may_round_twice(double x) { return MANTISSA > 25 && (bits_of(x) & (2 * HALF - 1)) == HALF; }

// To nearest. A tie follows the residual, or goes to even where there is none.
static inline double reduce(double x, double residual) {
  uint64_t bits = bits_of(x);
  uint64_t tie_up = residual == 0 ? (bits >> DROPPED) & 1 : (residual > 0) == (x > 0);
  bits = (bits + HALF - 1 + tie_up) & ~(2 * HALF - 1);
  memcpy(&x, &bits, sizeof bits);
  if (fabs(x) < 0x1p-126) return copysign(0, x);
  return fabs(x) >= 0x1p128 ? copysign(INFINITY, x) : x;
}

static inline double add(double a, double b) {
  double sum = a + b, part = sum - a;
  return reduce(sum, MANTISSA > 25 ? a - (sum - part) + (b - part) : 0);
}

static inline double multiply(double a, double b) {
  double product = a * b;
  return may_round_twice(product) ? reduce(product, fma(a, b, -product)) : reduce(product, 0);
}

int main(int count, char **arguments) {
  if (count != 3) return 2;
  int points = atoi(arguments[1]), steps = atoi(arguments[2]);
  double *u = malloc(points * sizeof *u), *next = malloc(points * sizeof *u);
  if (!u || !next || fread(u, sizeof *u, points, stdin) != (size_t)points) return 1;
  memcpy(next, u, points * sizeof *u);
  double left = reduce(0.23, 0), centre = reduce(0.515, 0), right = reduce(0.254, 0);
  clock_t start = clock();
  for (int step = 0; step < steps; step++) {
    for (int j = 1; j < points - 1; j++)
      next[j] = add(add(multiply(left, u[j - 1]), multiply(centre, u[j])), multiply(right, u[j + 1]));
    double *previous = u;
    u = next;
    next = previous;
  }
  double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
  fwrite(u, sizeof *u, points, stdout);
  fwrite(&seconds, sizeof seconds, 1, stdout);
  return 0;
}
