function cellOf(text: string): string {
  const inert = /^[=+\-@\t\r]/.test(text) && !Number.isFinite(Number(text)) ? `'${text}` : text;
  return /[",\r\n]|^\s|\s$/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** Users' names as the first line of CSV: quoted where they must be, and never a formula to a spreadsheet. */
export const csvHeader = (names: readonly string[]): string => names.map(cellOf).join(",");
