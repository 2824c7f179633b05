import type { Wrapper } from "../../emit/axi-wrapper.js";
import type { DescribedPort } from "../../emit/design-file.js";
import type { HostDesign, HostInput } from "../../emit/host/host.js";
import type { Conversion } from "../../emit/host/numbers.js";
import { singlePass } from "../../emit/host/schedule.js";
import type { Format } from "../../numbers/format.js";
import { receivedWords } from "../../random/particles/words.js";
import { givenName } from "../read-table.js";
import type { CompiledFilter } from "./compile.js";
import { columnOf, wordOf } from "./ports.js";
import { SATURATION } from "./saturation.js";

const SATURATED = "saturated particles";
const resultArray = (name: string) => `${name} (result)`;

/** To the host a filter is one configuration with one pass, whose items are the rows. */
export function hostFilter(
  { engine, ports, outputs }: CompiledFilter,
  top: { readonly name: string; readonly ports: readonly DescribedPort[] },
  wrapper: Wrapper,
): HostDesign {
  const [sent, received] = ["in", "out"].map((side) => top.ports.filter(({ direction }) => direction === side));
  const names = ports.map(({ observation }) => observation.name);
  const reads = [...names, ...names.map(givenName)].map((array, at) => [sent[at].port, array] as const);
  const results = [...outputs.map(({ name }) => name), SATURATED].map((name) => ({ name, array: resultArray(name) }));
  const writes = results.map(({ array }, at) => [received[at].port, array] as const);
  const inputs = ports.map(({ observation, format, rounding }): HostInput => {
    const { whenEmpty, ...declared } = columnOf(observation);
    const emptyWord = whenEmpty && wordOf(whenEmpty, format.fraction, rounding);
    return { ...declared, emptyWord, givenArray: givenName(declared.name) };
  });
  return {
    arrays: new Map<string, Format & Conversion>([
      ...reads.map(([, array], at) => [array, { ...sent[at], rounding: ports[at]?.rounding }] as const),
      ...writes.map(([, array], at) => [array, receivedWords(engine)[at].format] as const),
    ]),
    inputs,
    results: results.map((result) =>
      result.name === SATURATED ? { ...result, warning: `${SATURATION.cause}; ${SATURATION.help}` } : result,
    ),
    items: {},
    configurations: [
      { name: top.name, wrapper, prologues: [], passes: [{ segment: 0, step: 0, units: [0], reads, writes }] },
    ],
    schedule: singlePass(top.name),
  };
}
