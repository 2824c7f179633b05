const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

/** As a number that rises with the date, read with the day before the month and after it. Nothing if it is no date. */
function readingsOf(label: string): readonly [number, number] | undefined {
  const fields = (label.match(/\d+/g) ?? []).slice(0, 3);
  const [first, second = 0, third = 0] = fields.map(Number);
  const named = 1 + MONTHS.findIndex((month) => label.toLowerCase().includes(month));
  const both = (date: number) => [date, date] as const;
  const dateOf = (year: number, month: number, day: number) => 1e4 * year + 100 * month + day;
  if (fields[0]?.length === 8) return both(first);
  if (fields[0]?.length === 4) return both(named ? dateOf(first, named, second) : dateOf(first, second, third));
  if (named && fields.length > 1) return both(dateOf(second, named, first));
  return fields.length === 3 ? [dateOf(third, second, first), dateOf(third, first, second)] : undefined;
}

/** Rows without dates are taken to be in the order of time. */
export function orderOfDates(labels: readonly string[] = []): "oldest-first" | "newest-first" | "mixed" {
  const dates = labels.map(readingsOf).filter((readings) => readings !== undefined);
  if (dates.length < labels.length) return "oldest-first";
  const runs = (sign: number) =>
    [0, 1].some((way) => dates.every((date, at) => at === 0 || sign * (date[way] - dates[at - 1][way]) >= 0));
  return runs(1) ? "oldest-first" : runs(-1) ? "newest-first" : "mixed";
}
