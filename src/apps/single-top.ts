import type { DesignFile } from "../emit/design-file.js";
import type { DesignFolder, Module } from "../emit/folder.js";
import { type HostDesign, hostFiles } from "../emit/host/host.js";
import { toolScripts } from "../emit/tool-scripts.js";
import type { Resources } from "../estimators/resources.js";
import type { Diagnostic } from "../spec/diagnostic.js";
import type { Context, Design, Files, Spec } from "./app.js";
import { describeSpec, describeTarget, resourcesText, titleLine, userCostsLines } from "./report.js";
import { type OwnedStages, slowestStageLines, stageLines } from "./stages.js";
import { describeWrapper, wrapperLine } from "./wrappers.js";

type SharedKeys = keyof ReturnType<typeof describeSpec> | "top" | "files" | "estimate" | "wrapper";

/** What a kind says of a design that has one top and one wrapper. */
interface SingleTop {
  /** Holds the top, the wrapper and the test benches. */
  readonly folder: DesignFolder;
  readonly top: Module;
  readonly host: HostDesign;
  readonly estimate: Resources;
  readonly wrapperEstimate: Resources;
  /** The rest of design.json. */
  readonly described: Omit<DesignFile, SharedKeys>;
  readonly stages?: readonly OwnedStages[];
  readonly otherFiles?: Files;
  /** Between the title and the lines on stages and resources. */
  readonly summary: readonly string[];
  readonly closingLines?: readonly string[];
  readonly warnings?: readonly Diagnostic[];
}

export function singleTopDesign(spec: Spec, context: Context, parts: SingleTop): Design {
  const { folder, top, host, estimate, wrapperEstimate, stages = [] } = parts;
  const { target } = spec;
  const description: DesignFile = {
    ...describeSpec(spec),
    top: top.name,
    files: [...top.files],
    estimate,
    wrapper: describeWrapper(host.configurations[0].wrapper, wrapperEstimate),
    ...parts.described,
  };
  return {
    description,
    files: new Map([
      ...folder.files,
      ...hostFiles(host, context),
      ...toolScripts(description, describeTarget(target.device)),
      ...(parts.otherFiles ?? []),
    ]),
    summary: [
      titleLine(spec),
      ...parts.summary,
      ...slowestStageLines(stages, target.clockHertz),
      `Estimated resources: ${resourcesText(estimate, target.budget)}`,
      wrapperLine(wrapperEstimate, estimate, target),
      ...userCostsLines(spec),
      ...(parts.closingLines ?? []),
    ],
    stageReport: stageLines(stages, target.clockHertz),
    warnings: parts.warnings ?? [],
  };
}
