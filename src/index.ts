export type { App, Context, Design, Files, InputColumn, Spec, Table } from "./apps/app.js";
export { type Import, type ImportOptions, importFpcore } from "./apps/fpcore/import.js";
export { Rational } from "./numbers/rational.js";
export { type Diagnostic, type FailureKind, PipewrightError, type Span } from "./spec/diagnostic.js";
export { renderDiagnostics } from "./spec/render.js";
export { diskContext } from "./tools/disk.js";
export { writeDesign } from "./tools/output-folder.js";
export { type LoadedSpec, loadSpec } from "./tools/spec-file.js";
export { type Verification, verifyDesign } from "./tools/verify.js";
