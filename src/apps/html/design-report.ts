import type { DesignFile } from "../../emit/design-file.js";
import type { StoredSchedule } from "../../partition/schedule-format.js";
import type { Design, Files } from "../app.js";
import { megahertzText } from "../report.js";
import { answerOf } from "./answer.js";
import { bitstreamSection } from "./bitstream-section.js";
import { boundSection, signalSection, stageSection } from "./datapath-sections.js";
import { html } from "./markup.js";
import { page, type Section } from "./page.js";
import { graphSection, sizeSection, timelineSection } from "./plan-sections.js";
import { resourceSection } from "./resource-section.js";
import { covarianceSection, generatorSection, histogramSection, trancheSection } from "./sampling-sections.js";
import { discretisationSection, frontierSection, specialisationSection } from "./solver-sections.js";

/** In the page's order. Each gives nothing for a design that lacks its data. */
const SECTIONS: readonly ((design: DesignFile, schedule?: StoredSchedule) => Section | undefined)[] = [
  (_, schedule) => schedule && graphSection(schedule),
  (_, schedule) => schedule && timelineSection(schedule),
  (_, schedule) => schedule && sizeSection(schedule),
  trancheSection,
  frontierSection,
  covarianceSection,
  histogramSection,
  generatorSection,
  specialisationSection,
  bitstreamSection,
  resourceSection,
  boundSection,
  discretisationSection,
  signalSection,
  stageSection,
];

/** The text of report.html. */
export function designReport(
  design: DesignFile,
  schedule: StoredSchedule | undefined,
  summary: readonly string[],
): string {
  return page(
    design.name,
    `${design.kind} for ${design.device} at ${megahertzText(design.clockHertz)}`,
    answerOf(design, schedule),
    [
      ...SECTIONS.flatMap((section) => section(design, schedule) ?? []),
      { title: "The build's summary", body: html`<pre>${summary.join("\n")}</pre>` },
    ],
  );
}

/** The report is made when `files` is first read, so a sweep, which reads only the description, does not pay for it. */
export function withReport(design: Design): Design {
  let files: Files | undefined;
  const report = () => {
    const schedule = design.files.get("schedule.json");
    return designReport(design.description as DesignFile, schedule && JSON.parse(schedule), design.summary);
  };
  return {
    ...design,
    get files() {
      files ??= new Map([...design.files, ["report.html", report()]]);
      return files;
    },
  };
}
