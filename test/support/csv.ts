import { csvText } from "../../src/cli/table.js";

/** A table as `run` prints it. */
export const csvOf = ({ columns, rows }) => [...csvText(columns, [rows])].join("");
