import { z } from "zod";
import type { SpecDocument } from "../spec/document.js";
import { openDocument } from "../spec/shape.js";
import type { App } from "./app.js";
import { tryingAdvisedClocks } from "./working-clock.js";

/** A kind is loaded only when a spec asks for it. */
const KINDS = {
  kernel: async (): Promise<App> => (await import("./kernel/app.js")).kernelApp,
  pipeline: async (): Promise<App> => (await import("./pipeline/app.js")).pipelineApp,
  "finite-difference": async (): Promise<App> => (await import("./finite-difference/app.js")).finiteDifferenceApp,
  quadrature: async (): Promise<App> => (await import("./quadrature/app.js")).quadratureApp,
  cdo: async (): Promise<App> => (await import("./cdo/app.js")).cdoApp,
  random: async (): Promise<App> => (await import("./random/app.js")).randomApp,
  "particle-filter": async (): Promise<App> => (await import("./particle-filter/app.js")).particleFilterApp,
  "multivariate-gaussian": async (): Promise<App> =>
    (await import("./multivariate-gaussian/app.js")).multivariateGaussianApp,
};

export type Kind = keyof typeof KINDS;

const kindSchema = z.looseObject({ kind: z.enum(Object.keys(KINDS) as Kind[]) });

/** The kind that the document's `kind` key names. Its designs include report.html. */
export async function appFor(document: SpecDocument): Promise<App> {
  const root = openDocument({ ...document, diagnostics: [] }, kindSchema);
  const app = tryingAdvisedClocks(await KINDS[root.problems.settle(root.get("kind").choice)]());
  const { withReport } = await import("./html/design-report.js");
  return { ...app, build: (spec, context) => withReport(app.build(spec, context)) };
}
