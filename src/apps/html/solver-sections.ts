import type { DesignFile } from "../../emit/design-file.js";
import type { DescribedPoint } from "../../emit/formats/quadrature.js";
import { duration } from "../../partition/text.js";
import { counted, whole } from "../../spec/suggest.js";
import { chartOf, type Series } from "./chart.js";
import { html, numberText, percentText } from "./markup.js";
import type { Section } from "./page.js";
import { bar, nameOf, prose, table } from "./table.js";

export function discretisationSection({ finiteDifference }: DesignFile): Section | undefined {
  if (!finiteDifference) return undefined;
  const rows = Object.entries(finiteDifference.discretisation).map(([name, { error, tolerance, caveat }]) => [
    nameOf(name),
    error === undefined ? "not estimated" : numberText(error),
    tolerance === undefined ? "none" : numberText(tolerance),
    caveat && prose(caveat),
  ]);
  return {
    title: "Discretisation error",
    lead: "What the grid itself costs: estimated on sampled problems, and not part of the proved bound.",
    body: table(["Output", "Worst error", "Tolerance, with rounding", ""], rows),
  };
}

export function specialisationSection({ reconfiguration }: DesignFile): Section | undefined {
  if (!reconfiguration) return undefined;
  const { static: fixed, designs, best, portfolio, nodesPerOption, general, specialised } = reconfiguration;
  const titleOf = ({ kind, regions }: NonNullable<typeof best>) =>
    kind === "partial"
      ? `specialised, ${counted(regions, "region")}`
      : kind === "full"
        ? "specialised, full loads"
        : kind;
  const timeBars = (times: { title: string; seconds: number }[], fastest: typeof best) => {
    const longest = Math.max(...times.map(({ seconds }) => seconds));
    return times.map(({ title, seconds }) => {
      const isBest = fastest !== null && title === titleOf(fastest);
      return [
        isBest ? html`<b>${title} (fastest)</b>` : title,
        bar(seconds / longest, duration(seconds), isBest ? 2 : 0),
      ];
    });
  };
  const options = [
    ...(fixed ? [{ title: "static", seconds: fixed.secondsPerOption, lanes: fixed.lanes, pays: "" }] : []),
    ...designs.map((each) => ({
      title: titleOf(each),
      seconds: each.secondsPerOption,
      lanes: each.lanes,
      pays: !fixed ? "" : each.breakEvenNodes === null ? "never" : whole(Math.floor(each.breakEvenNodes)),
    })),
  ];
  const rows = timeBars(options, best).map((row, at) => [...row, whole(options[at].lanes), options[at].pays]);
  const makespans = portfolio && [
    ...(portfolio.staticSeconds === null ? [] : [{ title: "static", seconds: portfolio.staticSeconds }]),
    ...portfolio.designs.map((each) => ({ title: titleOf(each), seconds: each.makespanSeconds })),
  ];
  const isStated = [general, specialised].some(({ source }) => source === "stated");
  return {
    title: "Static against specialised cores",
    lead: `Estimated${isStated ? " from stated costs" : ""}, with a load for each option of ${counted(nodesPerOption, "node")}. A general lane takes ${whole(general.lane.lut)} LUT and ${whole(general.lane.dsp)} DSP; a specialised one ${whole(specialised.lane.lut)} and ${whole(specialised.lane.dsp)}.${reconfiguration.bitstreams ? "" : " Making bitstreams is not counted."}`,
    body: [
      table(["Design", "Time for an option", "Lanes", "Pays above (nodes)"], rows),
      makespans &&
        table(["Design", `Time for all ${counted(portfolio.options, "option")}`], timeBars(makespans, portfolio.best)),
    ],
  };
}

export function frontierSection({ quadrature }: DesignFile): Section | undefined {
  if (!quadrature) return undefined;
  const { frontier, double, outputs, freshSamples } = quadrature;
  const against = (label: string, y: (point: DescribedPoint) => number) => {
    const pointsOf = (designs: DescribedPoint[]) =>
      designs.map((each) => ({ x: each.mantissa, y: y(each) })).sort((a, b) => a.x - b.x);
    const series = (["float", "fixed"] as const).map(
      (arithmetic, colour): Series => ({
        name: `${arithmetic === "float" ? "floating" : "fixed"} point`,
        mark: "joined",
        colour,
        points: pointsOf(frontier.filter((each) => each.arithmetic === arithmetic)),
      }),
    );
    return chartOf({
      title: `${label} against mantissa`,
      x: { label: "mantissa (bits)", isWhole: true },
      y: { label, scale: "from zero" },
      series: [...series, { name: "chosen", mark: "rings", colour: 2, points: pointsOf([quadrature]) }],
    });
  };
  const rows = [...frontier, ...(double ? [double] : [])].map((each) => [
    each === double ? "double precision" : each.arithmetic,
    ...[each.mantissa, each.density, each.lanes, each.problemsPerSecond, each.rmsError].map(numberText),
  ]);
  const errors = Object.entries(outputs).map(([name, { rmsError, tolerance, largestError }]) => [
    nameOf(name),
    ...[rmsError, tolerance].map(numberText),
    bar(rmsError / tolerance, percentText(rmsError / tolerance), 3),
    numberText(largestError),
  ]);
  return {
    title: "The mantissa and density frontier",
    lead: `The least density that meets the tolerance, for each precision that could be the fastest. Errors are sampled, not proved; the chosen design's are on ${counted(freshSamples, "fresh problem")}. Cores and rates are estimated.`,
    body: [
      table(["Output", "Rms error", "Tolerance", "Share of it", "Largest error"], errors),
      against(
        `density (${quadrature.rule === "sobol" ? "points" : "intervals along each axis"})`,
        ({ density }) => density,
      ),
      against("estimated rate (problems/s)", ({ problemsPerSecond }) => problemsPerSecond),
      table(["Arithmetic", "Mantissa (bits)", "Density", "Cores", "Problems/s", "Rms error"], rows),
    ],
  };
}
