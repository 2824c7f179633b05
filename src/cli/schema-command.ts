import { specJsonSchema } from "../apps/json-schema.js";
import { diskContext } from "../tools/disk.js";
import { printResult } from "./terminal.js";

export function schema(): void {
  printResult({ json: true }, specJsonSchema(diskContext(".")), []);
}
