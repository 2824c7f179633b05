import { Graph, layout } from "@dagrejs/dagre";
import { type CallGraph, type CallNode, captionOf } from "./call-graph.js";
import { html, type Markup, shortened } from "./markup.js";
import { colourClass } from "./style.js";

const [NODE_HEIGHT, CHARACTER_WIDTH, MOST_CHARACTERS, PADDING] = [40, 7.4, 40, 20];
/** A graph that is wider than this, laid out from the left, is laid out from the top. */
const PAGE_WIDTH = 880;

type Place = { x: number; y: number };

function linesOf(node: CallNode): string[] {
  const names = [...new Set(node.names)];
  const [first, last] = [names[0], names[names.length - 1]].map((name) => shortened(name ?? "", 18));
  return [names.length > 2 ? `${first} … ${last}` : names.join(", "), captionOf(node)].map((line) =>
    shortened(line, MOST_CHARACTERS),
  );
}

function laidOut({ nodes, edges }: CallGraph, rankdir: "LR" | "TB") {
  const graph = new Graph({ multigraph: true });
  graph.setGraph({ rankdir, nodesep: 24, ranksep: rankdir === "LR" ? 40 : 26, marginx: 4, marginy: 18 });
  for (const [at, node] of nodes.entries()) {
    const width = PADDING + CHARACTER_WIDTH * Math.max(...linesOf(node).map((line) => line.length));
    graph.setNode(`${at}`, { width, height: NODE_HEIGHT });
  }
  for (const [at, { from, to }] of edges.entries()) if (from !== to) graph.setEdge(`${from}`, `${to}`, {}, `${at}`);
  layout(graph);
  return graph;
}

/** Rounds each corner of the route. */
function curveThrough([first, ...rest]: Place[]): Markup {
  const bends = rest.slice(0, -1).map(({ x, y }, at) => {
    const share = at === rest.length - 2 ? 1 : 0.5;
    return html`Q${x} ${y} ${x + share * (rest[at + 1].x - x)} ${y + share * (rest[at + 1].y - y)}`;
  });
  return html`M${first.x} ${first.y}${bends}`;
}

export function graphDrawing(calls: CallGraph, colourOf: (configuration: string) => number): Markup {
  const across = laidOut(calls, "LR");
  const graph = across.graph().width <= PAGE_WIDTH ? across : laidOut(calls, "TB");
  const edges = calls.edges.map(({ from, to, isStream }, at) => {
    const { x, y, width } = graph.node(`${from}`);
    const route =
      from === to
        ? html`M${x + width / 2 - 26} ${y - NODE_HEIGHT / 2}c0 -21 18 -21 18 -6v5`
        : curveThrough(graph.edge(`${from}`, `${to}`, `${at}`).points);
    return html`<path class="edge${isStream && " dashed"}" marker-end="url(#arrow)" d="${route}"/>\n`;
  });
  const nodes = calls.nodes.map((node, at) => {
    const [{ x, y, width }, [name, caption]] = [graph.node(`${at}`), linesOf(node)];
    const colour = node.configurations.length === 1 ? colourOf(node.configurations[0]) : undefined;
    return html`<g class="${colourClass(colour)}"><title>${shortened(node.names.join(", "), 400)}</title><rect class="node" x="${x - width / 2}" y="${y - NODE_HEIGHT / 2}" width="${width}" height="${NODE_HEIGHT}" rx="${node.role === "calls" ? 4 : 18}"/><text class="middle" font-weight="600" x="${x}" y="${y - 3}">${name}</text><text class="middle tick" x="${x}" y="${y + 12}">${caption}</text></g>\n`;
  });
  const { width, height } = graph.graph();
  return html`<div class="wide"><svg class="graph" width="${width}" height="${height}" role="img" aria-label="The calls, and the data between them"><marker id="arrow" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="7" markerHeight="7" orient="auto"><path class="arrow" d="M0 0L8 4L0 8z"/></marker>\n${edges}${nodes}</svg></div>`;
}
