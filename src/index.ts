export type { App, Context, Design, Files, InputColumn, Spec, Table } from "./apps/app.js";
export { Rational } from "./numbers/rational.js";
export { type Diagnostic, type FailureKind, PipewrightError, type Span } from "./spec/diagnostic.js";
export { renderDiagnostics } from "./spec/render.js";
export { writeDesign } from "./tools/output-folder.js";
export { type LoadedSpec, loadSpec } from "./tools/spec-file.js";
export { type Verification, verifyDesign } from "./tools/verify.js";
