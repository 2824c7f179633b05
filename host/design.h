/* The tables that describe a design. design.c fills them in, and holds no code. */
#ifndef PW_DESIGN_H
#define PW_DESIGN_H

#include "integer.h"

#define PW_LIST(type) \
  struct {            \
    size_t count;     \
    const type *at;   \
  }

/* Numbers */

/* A word's value is its integer times 2^-fraction. */
typedef struct {
  size_t width;
  bool is_signed;
  long fraction;
} pw_format;

typedef struct {
  pw_integer numerator, denominator; /* the denominator is positive */
} pw_ratio;

/* One end of a range. A value between `bound` and `slack` missed it by a double's last places, and becomes `word`. */
typedef struct {
  pw_ratio bound, slack;
  pw_integer word; /* with a count of 0 where the end itself is no allowed value */
} pw_end;

/* A real number that the design takes in, and what the proof assumed of it. */
typedef struct {
  const char *name;
  const char *range_text;
  pw_end low, high;
  bool is_exact; /* it must be a multiple of 2^-exact_fraction */
  long exact_fraction;
  long fraction;    /* of its word */
  bool rounds_down; /* otherwise to nearest, ties up */
} pw_quantity;

typedef struct {
  const char *name;
  pw_format format;
  long mantissa; /* if not 0, a result's words are finite floats with this many bits, the hidden one counted */
} pw_array;

#define PW_NONE SIZE_MAX

typedef struct {
  pw_quantity quantity;
  size_t array;      /* PW_NONE where nothing reads it */
  bool may_be_empty; /* an empty cell then becomes `empty_word` */
  pw_integer empty_word;
  size_t given_array; /* gets 0 for an empty cell, and otherwise 1; or PW_NONE */
} pw_input;

/* An array, or an input that no call writes, which comes back as it was given. The other is PW_NONE. */
typedef struct {
  const char *name;
  size_t array, input;
  const char *warning; /* if not NULL, the array is no column: this is said of the rows where it is not 0 */
} pw_result;

/* What depends only on parameters */

typedef enum {
  PW_PARAMETER, /* the prologue's parameter number `amount` */
  PW_CONSTANT,  /* values[0] */
  PW_COPY,      /* a */
  PW_SHIFT,     /* a * 2^amount, rounded down */
  PW_LOW,       /* a modulo 2^amount */
  PW_CONCAT,    /* a * 2^amount + b */
  PW_ADD,       /* a + b, and c too where `amount` is 1 */
  PW_SUBTRACT,  /* a - b, less c too where `amount` is 1 */
  PW_MULTIPLY,
  PW_BOOTH, /* t - 1 - (m + l - 2t) * a, where b has the bits t, m, l */
  PW_AND,
  PW_OR,
  PW_XOR,
  PW_LESS,
  PW_EQUAL,
  PW_MUX,  /* a where c is 1, else b */
  PW_TABLE /* values[a] */
} pw_operation;

typedef struct {
  pw_operation operation;
  size_t a, b, c; /* earlier cells */
  long amount;
  const pw_integer *values;
} pw_cell;

typedef struct {
  pw_quantity quantity;
  pw_integer stated_word;
} pw_parameter;

typedef struct {
  size_t cell, width;
} pw_register;

typedef struct {
  PW_LIST(pw_parameter) parameters;
  PW_LIST(pw_cell) cells;
  PW_LIST(pw_register) registers;
} pw_prologue;

/* Configurations */

/* Lanes that move together. Unless fixed, they scale with the LANES register, to no less than 1. */
typedef struct {
  uint32_t lanes;
  bool is_fixed;
} pw_unit;

/* An item for each lane of a unit. A beat's fields lie end to end from bit 0. */
typedef struct {
  size_t unit, width;
} pw_field;

typedef struct {
  size_t field, array;
} pw_binding;

/* One pass over the data. It reads the arrays as they were before it. */
typedef struct {
  size_t segment;
  uint32_t step;
  PW_LIST(size_t) units;
  PW_LIST(pw_binding) reads;
  PW_LIST(pw_binding) writes;
} pw_pass;

typedef struct {
  const char *name;
  const char *top; /* the wrapper's module, which also names its image and its model */
  uint64_t identifier;
  uint32_t lanes;
  PW_LIST(pw_unit) units;
  PW_LIST(pw_field) inputs;
  PW_LIST(pw_field) outputs;
  size_t flag_count;         /* after the output's fields, a bit for each unit that has results; or 0 */
  PW_LIST(size_t) prologues; /* their registers follow each other from PW_REG_PARAMETERS, each on a new word */
  PW_LIST(pw_pass) passes;
} pw_configuration;

/* The schedule */

typedef struct {
  const char *name;
  uint64_t min, max, stated;
} pw_count;

typedef struct {
  double factor;
  PW_LIST(size_t) counts;
} pw_term;

/* The sum over its terms of the factor times each run-time count named. */
typedef PW_LIST(pw_term) pw_formula;

typedef struct {
  pw_formula times, seconds, seconds_per_item;
} pw_wait;

typedef enum { PW_LOAD, PW_RUN, PW_REPEAT } pw_step_kind;

typedef struct pw_step {
  pw_step_kind kind;
  size_t configuration;    /* PW_LOAD */
  PW_LIST(size_t) context; /* PW_LOAD: the arrays to save and restore */
  size_t segment;          /* PW_RUN */
  pw_formula times;        /* PW_RUN and PW_REPEAT */
  PW_LIST(struct pw_step) body;
  const struct pw_step *between; /* a load between one iteration and the next, or NULL */
} pw_step;

typedef struct {
  double min_size, max_size; /* where it is known to be the fastest; both 0 where its cost must decide */
  bool is_fallback;          /* it competes only outside the planned sizes */
  uint32_t regions, devices; /* 0 and 1 for full loads on one device */
  pw_formula fixed_seconds, seconds_per_item;
  PW_LIST(pw_wait) waits;
  PW_LIST(size_t) configurations;
  PW_LIST(pw_step) timeline;
} pw_partition;

typedef struct {
  size_t count;
  uint64_t min, max;
} pw_count_range;

/* The partitions for some ranges of the run-time counts. The first case that holds the counts applies. */
typedef struct {
  PW_LIST(pw_count_range) ranges;
  PW_LIST(pw_partition) partitions;
} pw_case;

/* Designs for which a row of data is a whole problem */

typedef enum {
  PW_NODE_CONSTANT,  /* value */
  PW_NODE_PARAMETER, /* column number a; after the columns come the settings */
  PW_NODE_INPUT,     /* received word number a, or the index where that is PW_NONE, at `offset`; or a side of a box */
  PW_NODE_PI,
  PW_NODE_NEGATE, /* from here on, of a */
  PW_NODE_ABS,
  PW_NODE_SQRT,
  PW_NODE_CBRT,
  PW_NODE_EXP,
  PW_NODE_LOG,
  PW_NODE_SIN,
  PW_NODE_COS,
  PW_NODE_TAN,
  PW_NODE_ATAN,
  PW_NODE_NORMCDF,
  PW_NODE_SELECT, /* c where a is 0, else b */
  PW_NODE_ADD,    /* from here on, of a and b */
  PW_NODE_SUBTRACT,
  PW_NODE_MULTIPLY,
  PW_NODE_DIVIDE,
  PW_NODE_MIN,
  PW_NODE_MAX,
  PW_NODE_LESS
} pw_node_kind;

/* Arithmetic on real numbers. */
typedef struct {
  pw_node_kind kind;
  size_t a, b, c;
  long offset;
  size_t variable; /* the same for inputs of one name and offset */
  bool varies;     /* it depends on an input */
  pw_ratio value;
} pw_node;

typedef struct {
  const char *word;
  pw_ratio value;
  bool is_allowed;
} pw_choice;

typedef struct {
  pw_quantity quantity;
  size_t value;                   /* its place among a row's values. A list has its count there, and then its items */
  size_t least_items, most_items; /* 0 unless it is a list */
  const char *stated_text;
  const char *only_text; /* the choices allowed, or the one value of a specialised design, or NULL */
  PW_LIST(pw_choice) choices;
} pw_column;

/* With a mantissa, which counts the hidden bit, the array holds the bits of floats. */
typedef struct {
  const char *port;
  size_t array, node;
  long mantissa, exponent;
} pw_word;

typedef struct {
  size_t variable, low, high;
  bool is_whole;
} pw_side;

/* The node `margin` must not be negative anywhere in the box. */
typedef struct {
  size_t margin;
  PW_LIST(pw_side) sides;
  const char *failure;
  const char *key; /* of a setting of which more may meet it, or NULL */
  size_t setting;
} pw_condition;

/* The node `value` at the index `at`, or linear between the indices on either side. */
typedef struct {
  const char *name;
  size_t value, at;
  long fraction;
} pw_outcome;

/* A problem is refused where this array has a word that is not zero. */
typedef struct {
  size_t array;
  const char *message;
} pw_alarm;

typedef struct {
  size_t items;        /* the beats that a problem sends */
  size_t items_back;   /* and those that it gives back */
  size_t batch;        /* the most problems in a pass */
  double quiet_clocks; /* for how long the device may work while no beat moves */
  PW_LIST(pw_column) columns;
  PW_LIST(pw_ratio) stated; /* the default values: the columns, then the settings */
  PW_LIST(pw_node) nodes;
  PW_LIST(pw_word) sent;
  PW_LIST(pw_word) received;
  PW_LIST(pw_condition) conditions;
  PW_LIST(pw_outcome) outcomes;
  PW_LIST(pw_alarm) alarms;
} pw_problem;

/* Constant beats for the core's RAM, sent in a pass of their own after each load. */
typedef struct {
  const char *shape; /* what the hardware assumes of them */
  uint32_t step;
  size_t unit, field, width, count;
  PW_LIST(size_t) scaled; /* the arrays whose binary points travel with them */
  const uint32_t *limbs;  /* each word in whole limbs, the lowest first */
} pw_preload;

/* The terms of a CDO. Its two arrays hold, by tranche and then by period, the sums of the losses and of their squares. */
typedef struct {
  double years, discount;
} pw_period;

typedef struct {
  double size, spread;
} pw_tranche;

typedef struct {
  int64_t paths;
  double unit; /* the currency that 1 stands for in a sum */
  PW_LIST(pw_period) periods;
  PW_LIST(pw_tranche) tranches;
} pw_legs;

typedef struct {
  const pw_legs *legs;       /* or NULL */
  double quiet_clocks;       /* for how long a pass may work while no beat moves; a problem has its own */
  const pw_preload *preload; /* or NULL */
  const char *header;        /* the results' first line, or NULL for their names */
  size_t row_items;          /* if not 0, a row holds this many items of each result */
  const pw_problem *problem; /* NULL where a row is an item */
  const char *loader; /* the back end that the spec names, or NULL */
  double least_planned, most_planned;
  uint64_t least_items, most_items, items_multiple;
  PW_LIST(pw_array) arrays;
  PW_LIST(pw_input) inputs;
  PW_LIST(pw_result) results;
  PW_LIST(pw_prologue) prologues;
  PW_LIST(pw_configuration) configurations;
  PW_LIST(pw_count) counts;
  PW_LIST(pw_case) cases;
} pw_design;

extern const pw_design pw_this_design;

#endif
