const MOST_LISTED = 12;

/** Insertions, deletions, replacements and swaps of neighbours. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const replace = rows[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1);
      row.push(Math.min(rows[i - 1][j] + 1, row[j - 1] + 1, replace, swapped ? rows[i - 2][j - 2] + 1 : replace));
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}

/** The known word that `word` is most likely a slip for, if any is close. */
export function nearest(word: string, known: Iterable<string>): string | undefined {
  let best: string | undefined;
  let limit = Math.min(3, word.length - 1, Math.ceil(word.length / 3));
  for (const candidate of known) {
    if (Math.abs(candidate.length - word.length) > limit) continue;
    const distance = editDistance(word.toLowerCase(), candidate.toLowerCase());
    if (distance <= limit) [best, limit] = [candidate, distance - 1];
  }
  return best;
}

/** Such as "`a`, `b` or `c`". */
export function listWords(words: readonly string[], conjunction: "and" | "or"): string {
  const quoted = words.slice(0, MOST_LISTED).map((word) => `\`${word}\``);
  if (words.length > MOST_LISTED) quoted.push(`${words.length - MOST_LISTED} more`);
  return quoted.length < 2 ? quoted.join("") : `${quoted.slice(0, -1).join(", ")} ${conjunction} ${quoted.at(-1)}`;
}

/** The help for an unknown word: the nearest known one, or else all of them. */
export function suggest(word: string, known: Iterable<string>): string | undefined {
  const words = [...known];
  const close = nearest(word, words);
  if (close !== undefined) return `did you mean \`${close}\`?`;
  return words.length > 0 ? `expected ${listWords(words, "or")}` : undefined;
}

/** Such as "12,345", and "1.23e15" where that would be too long. */
export function whole(count: number | bigint): string {
  if (count < 1e15 || count === Infinity) return count.toLocaleString("en-US", { maximumFractionDigits: 0 });
  const digits = `${BigInt(count)}`;
  return `${digits[0]}.${digits.slice(1, 3)}e${digits.length - 1}`;
}

/** Such as "1 input" and "2,000 inputs". */
export function counted(count: number | bigint, noun: string): string {
  return `${whole(count)} ${noun}${Number(count) === 1 ? "" : "s"}`;
}
