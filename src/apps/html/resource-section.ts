import type { DesignFile } from "../../emit/design-file.js";
import { mapResources, RESOURCE_KINDS, type Resources } from "../../estimators/resources.js";
import type { StoredSchedule } from "../../partition/schedule-format.js";
import { whole } from "../../spec/suggest.js";
import { html, percentText, shortened } from "./markup.js";
import type { Figure, Section } from "./page.js";
import { chosenPartition } from "./plan-sections.js";
import { bar, chip, nameOf, prose, table } from "./table.js";

const shareOf = (used: number, budget: number) => (used > 0 ? used / budget : 0);
const amounts = (used: Resources) => RESOURCE_KINDS.map((kind) => whole(used[kind]));
const KIND_NAMES = RESOURCE_KINDS.map((kind) => kind.toUpperCase());

/** As in the summary: for a pipeline, the most that any of its configurations takes. */
function usedBy(design: DesignFile, schedule?: StoredSchedule): Resources {
  if (!design.plan || !schedule) return design.estimate;
  const { configurations } = chosenPartition(schedule);
  return mapResources((kind) => Math.max(...configurations.map(({ estimate }) => estimate[kind])));
}

export function fullestResource(design: DesignFile, schedule?: StoredSchedule): Figure {
  const used = usedBy(design, schedule);
  const share = (kind: keyof Resources) => shareOf(used[kind], design.budget[kind]);
  const kind = RESOURCE_KINDS.reduce((a, b) => (share(b) > share(a) ? b : a));
  return { label: `${kind.toUpperCase()} budget used`, value: percentText(share(kind)), basis: "estimated" };
}

export function resourceSection(design: DesignFile, schedule?: StoredSchedule): Section {
  const { budget, wrapper, plan, particleFilter, target } = design;
  const used = usedBy(design, schedule);
  const rows = RESOURCE_KINDS.map((kind) => {
    const share = shareOf(used[kind], budget[kind]);
    return [kind.toUpperCase(), whole(used[kind]), whole(budget[kind]), bar(share, percentText(share))];
  });
  const configurations = plan && schedule ? chosenPartition(schedule).configurations : [];
  const configurationRows = configurations.map(({ name, lanes, instances, estimate }, at) => {
    const functions = Object.entries(lanes).map(
      ([each, count]) => `${each} ${instances[each] > 1 ? `${instances[each]} × ` : ""}${whole(count)}`,
    );
    return [chip(name, at), ...amounts(estimate), prose(shortened(functions.join(", "), 120))];
  });
  const parts = Object.entries({
    ...particleFilter?.stages,
    ...(!plan && wrapper && { "AXI wrapper, extra": wrapper.estimate }),
  });
  return {
    title: "Resources against the budget",
    lead: `Estimated${target?.userCosts ? " from your own costs" : ""}${plan ? ": the most that any one configuration takes" : ""}.`,
    body: html`${table(["", "Used", "Budget", "Share"], rows)}${
      configurations.length > 0 &&
      table(["Configuration", ...KIND_NAMES, "Lanes"], configurationRows, { source: "schedule.json" })
    }${
      parts.length > 0 &&
      table(
        ["Part", ...KIND_NAMES],
        parts.map(([name, part]) => [nameOf(name), ...amounts(part)]),
      )
    }`,
  };
}
