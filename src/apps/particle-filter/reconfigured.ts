import type { DescribedFilter } from "../../emit/formats/particle-filter.js";
import { designPlan, type Plan } from "../../partition/plan.js";
import { duration } from "../../partition/text.js";
import { counted } from "../../spec/suggest.js";
import { transferredBytes } from "./planning.js";
import type { FilterSpec } from "./schema.js";

type Reconfigured = NonNullable<DescribedFilter["plan"]["reconfigured"]>;

export const NOT_EMITTED =
  "Only a static design becomes Verilog, as a load wipes the particles and the random sources, and no port saves them";

export function describeReconfigured({ platform, isLinkStated }: FilterSpec, plan: Plan): Reconfigured {
  const [{ seconds, loads, configurations }, bytes] = [designPlan(plan), transferredBytes(plan)];
  return {
    ...{ seconds, loads, configurations, isLinkStated },
    loadSeconds: loads * platform.reconfigurationSeconds,
    transferredBytes: bytes,
    transferSeconds: bytes / platform.linkBytesPerSecond,
  };
}

export function reconfiguredText(plan: Reconfigured): string {
  const { configurations, seconds, loads, loadSeconds, transferSeconds, isLinkStated } = plan;
  const lanes = Math.max(...Object.values(configurations[0].lanes));
  const link = isLinkStated ? "over the link" : "at the configuration port's rate";
  return (
    `${counted(configurations.length, "configuration")} of ${counted(lanes, "lane")}, taking an estimated ${duration(seconds)}: ` +
    `${duration(loadSeconds)} for ${counted(loads, "load")}, and ${duration(transferSeconds)} to move the particles out and back ${link}`
  );
}
