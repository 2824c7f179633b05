/* Choosing a partition. */
#include <inttypes.h>

#include "pipewright.h"

bool pw_check_size(const pw_design *design, size_t items, pw_error *error) {
  if (items > design->most_items || items < design->least_items) {
    return pw_fail(error, PW_INVALID, "there are %zu rows, but the design is proved for %" PRIu64 " to %" PRIu64 " items",
                   items, design->least_items, design->most_items);
  }
  if (items % design->items_multiple == 0) return true;
  return pw_fail(error, PW_INVALID, "there are %zu rows, but the grid needs a multiple of %" PRIu64, items,
                 design->items_multiple);
}

double pw_evaluate_formula(pw_formula formula, const pw_settings *settings) {
  double total = 0;
  for (size_t at = 0; at < formula.count; at++) {
    double term = formula.at[at].factor;
    for (size_t k = 0; k < formula.at[at].counts.count; k++) term *= (double)settings->counts[formula.at[at].counts.at[k]];
    total += term;
  }
  return total;
}

/* The same operations in the same order as `pipewright schedule`, so that even a tie falls the same way. */
double pw_estimated_seconds(const pw_partition *partition, const pw_settings *settings, double items) {
  double seconds = pw_evaluate_formula(partition->fixed_seconds, settings) +
                   pw_evaluate_formula(partition->seconds_per_item, settings) * items;
  for (size_t at = 0; at < partition->waits.count; at++) {
    const pw_wait *wait = &partition->waits.at[at];
    double excess =
        pw_evaluate_formula(wait->seconds, settings) - items * pw_evaluate_formula(wait->seconds_per_item, settings);
    if (excess > 0) seconds += pw_evaluate_formula(wait->times, settings) * excess;
  }
  return seconds;
}

static bool holds_counts(const pw_case *candidate, const pw_settings *settings) {
  for (size_t at = 0; at < candidate->ranges.count; at++) {
    pw_count_range range = candidate->ranges.at[at];
    if (settings->counts[range.count] < range.min || settings->counts[range.count] > range.max) return false;
  }
  return true;
}

/* The cases cover every allowed count. */
const pw_case *pw_case_for(const pw_settings *settings) {
  const pw_case *candidate = settings->design->cases.at, *last = candidate + settings->design->cases.count - 1;
  while (candidate < last && !holds_counts(candidate, settings)) candidate++;
  return candidate;
}

const pw_partition *pw_fastest_partition(const pw_settings *settings, double items) {
  const pw_case *chosen = pw_case_for(settings);
  const pw_partition *best = chosen->partitions.at;
  bool is_planned = settings->design->least_planned <= items && items <= settings->design->most_planned;
  for (size_t at = 0; at < chosen->partitions.count; at++) {
    const pw_partition *partition = &chosen->partitions.at[at];
    if (partition->min_size <= items && items <= partition->max_size) return partition;
    if (partition->is_fallback && is_planned) continue;
    if (pw_estimated_seconds(partition, settings, items) < pw_estimated_seconds(best, settings, items)) best = partition;
  }
  return best;
}
