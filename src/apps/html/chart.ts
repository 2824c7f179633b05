import { type Axis, placeAxis } from "./axis.js";
import { type Content, html, type Markup, numberText, shortened } from "./markup.js";
import { colourClass, DRAWING_STYLE } from "./style.js";

export interface Point {
  readonly x: number;
  readonly y: number;
  /** Shown under the pointer. */
  readonly title?: string;
}

export interface Series {
  readonly name: string;
  /** `joined` is dots on a line. `columns` are evenly spaced. */
  readonly mark: "line" | "dashed" | "dots" | "joined" | "rings" | "columns";
  /** Grey without one. */
  readonly colour?: number;
  readonly points: readonly Point[];
}

export interface Chart {
  readonly title: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly series: readonly Series[];
  /** Upright lines, each at an x among those of the series. */
  readonly markers?: readonly { readonly x: number; readonly text: string }[];
}

const [WIDTH, LEFT, RIGHT, TOP, BOTTOM] = [560, 66, 540, 30, 250];
const [LEGEND_TOP, ROW_HEIGHT, LEGEND_CHARACTERS] = [BOTTOM + 66, 20, 28];
const MOST_MARKERS = 6;

const holds = ({ scale }: Axis, value: number) => Number.isFinite(value) && (scale !== "log" || value > 0);

function marksOf({ mark, colour }: Series, points: readonly Point[]): Markup {
  const path = points.map(({ x, y }) => html`${x},${y} `);
  const line = (style: string) => html`<polyline class="${style}" points="${path}"/>`;
  const circles = (style: string, radius: number) =>
    points.map(
      ({ x, y, title }) =>
        html`<circle class="${style}" cx="${x}" cy="${y}" r="${radius}">${title && html`<title>${title}</title>`}</circle>`,
    );
  const shapes = (): Content => {
    switch (mark) {
      case "line":
        return line("line");
      case "dashed":
        return line("line dashed");
      case "dots":
        return circles("dot", 3.5);
      case "joined":
        return [line("line"), circles("dot", 3.5)];
      case "rings":
        return circles("ring", 7);
      case "columns": {
        const width = points.length > 1 ? 0.85 * (points[1].x - points[0].x) : 10;
        return points.map(
          ({ x, y }) =>
            html`<rect class="column" x="${x - width / 2}" y="${y}" width="${width}" height="${BOTTOM - y}"/>`,
        );
      }
    }
  };
  return html`<g class="${colourClass(colour)}">${shapes()}</g>\n`;
}

function legendEntry(series: Series, at: number, columns: number): Markup {
  const [x, y] = [at % columns === 0 ? 20 : 290, LEGEND_TOP + ROW_HEIGHT * Math.floor(at / columns)];
  const offsets = series.mark === "line" || series.mark === "dashed" ? [-9, 9] : [0];
  const sample = marksOf(
    series.mark === "columns" ? { ...series, mark: "dots" } : series,
    offsets.map((offset) => ({ x: x + offset, y: y - 4 })),
  );
  return html`${sample}<text x="${x + 16}" y="${y}">${shortened(series.name, (2 * LEGEND_CHARACTERS) / columns)}<title>${series.name}</title></text>`;
}

function drawing(chart: Chart, head: Content): Markup | undefined {
  const series = chart.series
    .map((each) => ({ ...each, points: each.points.filter(({ x, y }) => holds(chart.x, x) && holds(chart.y, y)) }))
    .filter(({ points }) => points.length > 0);
  const all = series.flatMap(({ points }) => points);
  if (all.length === 0) return undefined;
  const across = placeAxis(
    chart.x,
    all.map(({ x }) => x),
    [LEFT, RIGHT],
  );
  const up = placeAxis(
    chart.y,
    all.map(({ y }) => y),
    [BOTTOM, TOP],
  );
  const placed = ({ x, y, title = `${chart.x.categories?.[x] ?? numberText(x)}: ${numberText(y)}` }: Point) => ({
    x: across.place(x),
    y: up.place(y),
    title,
  });
  const xTicks = across.ticks.map(({ value, text }) => {
    const x = across.place(value);
    return html`<path class="grid" d="M${x} ${TOP}V${BOTTOM}"/><text class="tick middle" x="${x}" y="${BOTTOM + 18}">${text}</text>`;
  });
  const yTicks = up.ticks.map(({ value, text }) => {
    const y = up.place(value);
    return html`<path class="grid" d="M${LEFT} ${y}H${RIGHT}"/><text class="tick end" x="${LEFT - 6}" y="${y + 4}">${text}</text>`;
  });
  const markers = (chart.markers ?? []).slice(0, MOST_MARKERS).map(({ x: value, text }, at) => {
    const x = across.place(value);
    const isRight = x > (LEFT + RIGHT) / 2;
    return [
      html`<path class="marker" d="M${x} ${TOP}V${BOTTOM}"/>`,
      html`<text class="note${isRight && " end"}" x="${isRight ? x - 5 : x + 5}" y="${TOP + 14 + 17 * at}">${text}</text>`,
    ];
  });
  const columns = series.some(({ name }) => name.length > LEGEND_CHARACTERS) ? 1 : 2;
  const height = LEGEND_TOP + ROW_HEIGHT * (Math.ceil(series.length / columns) - 0.5);
  return html`<svg xmlns="http://www.w3.org/2000/svg" class="chart" viewBox="0 0 ${WIDTH} ${height}" role="img" aria-label="${chart.title}">${head}
${xTicks}${yTicks}<path class="grid" d="M${LEFT} ${BOTTOM}H${RIGHT}"/>
<text x="4" y="16">↑ ${shortened(up.label, 64)}</text><text class="end" x="${RIGHT}" y="${BOTTOM + 40}">${shortened(across.label, 64)} →</text>
${markers.map(([line]) => line)}${series.map((each) => marksOf(each, each.points.map(placed)))}${markers.map(([, text]) => text)}${series.map((each, at) => legendEntry(each, at, columns))}</svg>\n`;
}

/** Nothing where no point can be drawn. A logarithmic axis leaves out zeros. */
export const chartOf = (chart: Chart): Markup | undefined => drawing(chart, undefined);

/** The text of an SVG file that stands alone. */
export const chartFile = (chart: Chart): string | undefined =>
  drawing(chart, html`<title>${chart.title}</title><style>${DRAWING_STYLE}</style>`)?.source;
