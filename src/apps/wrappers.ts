import type { Wrapper } from "../emit/axi-wrapper.js";
import type { DescribedWrapper } from "../emit/design-file.js";
import type { Target } from "../estimators/device.js";
import { withMargin } from "../estimators/margin.js";
import { addResources, exceeded, type Resources } from "../estimators/resources.js";
import { whole } from "../spec/suggest.js";

export const describeWrapper = ({ name, files, identifier }: Wrapper, estimate: Resources): DescribedWrapper => ({
  top: name,
  files: [...files],
  identifier,
  estimate,
});

/** For a core that was fitted to the budget without its wrapper. */
export function wrapperLine(wrapper: Resources, core: Resources, { device, budget }: Target): string {
  const isOver = exceeded(withMargin(addResources(wrapper, core), device), budget).length > 0;
  const added = `${whole(wrapper.lut)} LUT, ${whole(wrapper.ff)} FF${wrapper.bram > 0 ? `, ${whole(wrapper.bram)} BRAM` : ""}`;
  return `  the optional AXI wrapper adds ${added}${isOver ? ", which the budget has no room for" : ""}`;
}
