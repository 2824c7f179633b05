import { csvTable, tableText } from "../../src/cli/table.js";

/** A table as `run` prints it. */
export const csvOf = ({ columns, rows }) => [...tableText(csvTable(columns), [rows])].join("");
