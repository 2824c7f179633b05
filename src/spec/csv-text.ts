/** Quoted where it must be, and never a formula to a spreadsheet. */
function csvCell(text: string): string {
  const inert = /^[=+\-@\t\r]/.test(text) && !Number.isFinite(Number(text)) ? `'${text}` : text;
  return /[",\r\n]|^\s|\s$/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

export const csvHeader = (names: readonly string[]): string => names.map(csvCell).join(",");
