import type { DesignFile } from "../../emit/design-file.js";
import { RESOURCE_KINDS } from "../../estimators/resources.js";
import { counted, whole } from "../../spec/suggest.js";
import { chartOf, type Series } from "./chart.js";
import { html, numberText } from "./markup.js";
import type { Section } from "./page.js";
import { bar, prose, table } from "./table.js";

export function covarianceSection({ covariance }: DesignFile): Section | undefined {
  if (!covariance) return undefined;
  const { curve, multipliers, mse, width } = covariance;
  const series = [...new Set(curve.map(({ method }) => method))].map(
    (name, colour): Series => ({
      name,
      mark: "joined",
      colour,
      points: curve
        .filter(({ method }) => method === name)
        .map((each) => ({ x: each.multipliers, y: each.mse }))
        .sort((a, b) => a.x - b.x),
    }),
  );
  const hasZero = [covariance, ...curve].some((each) => each.mse === 0);
  return {
    title: "Covariance error against multipliers",
    lead: `Computed from the rounded coefficients, over all entries of the matrix. The curves are for coefficients of 18 bits; this design's have ${width}.`,
    body: chartOf({
      title: "Covariance error against multipliers",
      x: { label: "multipliers (count)", scale: "auto", isWhole: true },
      y: { label: "mean square error (covariance units, squared)", scale: hasZero ? "from zero" : "log" },
      // A method with few points goes on top, where another cannot hide it.
      series: [
        ...series.sort((a, b) => b.points.length - a.points.length),
        { name: "chosen", mark: "rings", points: [{ x: multipliers, y: mse }] },
      ],
    }),
  };
}

export function histogramSection({ random }: DesignFile): Section | undefined {
  if (!random?.quality) return undefined;
  const { histogram, rows, threshold } = random.quality;
  const isGaussian = random.distribution === "gaussian";
  const pointsOf = (key: "count" | "expected") => histogram.map((bin) => ({ x: (bin.from + bin.to) / 2, y: bin[key] }));
  const chart = chartOf({
    title: "Histogram of the generator's values",
    x: { label: isGaussian ? "value (standard deviations)" : "value (fraction of the word's range)" },
    y: { label: "samples in each bin (count)", scale: "from zero" },
    series: [
      { name: "sampled", mark: "columns", colour: 0, points: pointsOf("count") },
      { name: "expected", mark: "line", colour: 1, points: pointsOf("expected") },
    ],
  });
  const tests = rows.map(({ name, samples, pValue, verdict }) => [
    prose(name),
    { pass: "passes", fail: html`<b>FAILS</b>`, "expected-failure": "fails, as expected" }[verdict],
    numberText(pValue),
    whole(samples),
  ]);
  return {
    title: "Histogram and quick tests",
    lead: `Sampled on the model, with seed ${random.seed}. A test fails with a p-value below ${numberText(threshold)}.${isGaussian ? " The outermost bins hold all that lies beyond them." : ""}`,
    body: [chart, table(["Test", "Verdict", "p-value", "Samples"], tests)],
  };
}

export function generatorSection({ random }: DesignFile): Section | undefined {
  if (!random?.comparison) return undefined;
  const rows = random.comparison.map(({ generator, lanes = 0, estimate, fault }, at) => [
    at === 0 ? html`<b>${generator}</b>` : generator,
    estimate && whole(lanes),
    ...RESOURCE_KINDS.map((kind) => estimate && whole(estimate[kind])),
    prose(fault ?? (at === 0 ? "chosen" : "meets the needs")),
  ]);
  return {
    title: "Generators compared",
    lead: "The best of each generator for the spec's needs, by estimated area.",
    body: table(["Generator", "Lanes", "LUT", "FF", "DSP", "BRAM", "Verdict"], rows),
  };
}

export function trancheSection({ cdo }: DesignFile): Section | undefined {
  if (!cdo) return undefined;
  const sampled = (figure: { value: number; standardError: number } | null, scale = 1) =>
    figure
      ? `${numberText(scale * figure.value)} ± ${numberText(Number((scale * figure.standardError).toPrecision(2)))}`
      : "none";
  const largest = cdo.tranches.reduce((most, { loss }) => Math.max(most, loss.value), 0);
  const rows = cdo.tranches.map(({ attachment, detachment, loss, defaultLeg, fairSpread }) => [
    `${numberText(100 * attachment)}% to ${numberText(100 * detachment)}%`,
    bar(loss.value / largest, sampled(loss), 3),
    sampled(defaultLeg),
    sampled(fairSpread, 1e4),
  ]);
  const isUnreached = cdo.tranches.some(({ loss }) => loss.value === 0);
  return {
    title: "Tranche losses",
    lead: `Sampled on the model, over ${counted(cdo.sampledPaths, "path")}. ± is a standard error; for legs and spreads, an upper bound of it.${isUnreached ? " A loss of 0 means only that no sampled path reached the tranche." : ""}`,
    body: table(["Tranche", "Expected final loss (currency)", "Default leg (currency)", "Fair spread (bp)"], rows),
  };
}
