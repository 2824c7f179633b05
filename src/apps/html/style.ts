import { Markup } from "./markup.js";

const LIGHT = ["#1f6fc4", "#c2570c", "#15845a", "#9a4bc0", "#c53560", "#0e8394", "#8a7400", "#6b5fd6"];
const DARK = ["#62aaf5", "#f59a52", "#4cc796", "#cc8cea", "#f57c9f", "#4cc6d8", "#d4bd45", "#a59cf7"];

/** The class that sets `--c` to a series' colour. Without an index, grey. */
export const colourClass = (index?: number): string => (index === undefined ? "grey" : `c${index % LIGHT.length}`);

const colours = (palette: string[]) => palette.map((colour, at) => `.c${at}{--c:${colour}}`).join("");

/** All that a drawing needs, within a page or alone. */
export const DRAWING_STYLE = new Markup(`
:root{color-scheme:light dark;--paper:#fff;--ink:#1b2129;--soft:#566170;--rule:#dce1e7;--panel:#f3f5f8;background:var(--paper)}
${colours(LIGHT)}.grey{--c:var(--soft)}
@media(prefers-color-scheme:dark){:root{--paper:#14181d;--ink:#e6eaef;--soft:#a2adba;--rule:#333c47;--panel:#1e252d}${colours(DARK)}}
svg{font:12px system-ui,sans-serif}text{fill:var(--ink)}.tick{fill:var(--soft)}
.middle{text-anchor:middle}.end{text-anchor:end}
.note{paint-order:stroke;stroke:var(--paper);stroke-width:4px;stroke-linejoin:round}
.grid{stroke:var(--rule)}.marker{stroke:var(--soft);stroke-dasharray:3 3}
.line{fill:none;stroke:var(--c);stroke-width:2}.dashed{stroke-dasharray:6 4}.dot{fill:var(--c)}.column{fill:var(--c);opacity:.6}
.ring{fill:none;stroke:var(--c);stroke-width:2}
.node{fill:var(--c);fill-opacity:.16;stroke:var(--c);stroke-width:1.5}.edge{fill:none;stroke:var(--soft);stroke-width:1.2}.arrow{fill:var(--soft)}
`);

export const PAGE_STYLE = new Markup(`
body{font:15px/1.5 system-ui,sans-serif;color:var(--ink);max-width:56rem;margin:0 auto;padding:1.5rem 1rem 3rem;overflow-wrap:anywhere}
h1{font-size:1.6rem;margin:0}h2{font-size:1.15rem;margin:2rem 0 .4rem;padding-top:1rem;border-top:1px solid var(--rule)}h3{font-size:1rem;margin:1rem 0 .3rem}
p{margin:.4rem 0}.soft,dt,th,summary{color:var(--soft)}.answer{font-size:1.2rem;margin:1rem 0}
dl{display:grid;grid-template-columns:repeat(auto-fit,minmax(9.5rem,1fr));gap:.6rem;margin:1rem 0}
dl div{background:var(--panel);border-radius:6px;padding:.6rem .8rem;display:flex;flex-direction:column}dt{font-size:.85rem;flex:1}dd{margin:0}dd b{display:block;font-size:1.2rem}
.basis{color:var(--c);font-size:.8rem;font-weight:600}
.wide{overflow-x:auto;margin:.5rem 0}table{border-collapse:collapse;font-size:.9rem;font-variant-numeric:tabular-nums;overflow-wrap:normal}
th,td{text-align:left;padding:.25rem 1.1rem .25rem 0;border-bottom:1px solid var(--rule);vertical-align:top}th{font-weight:600;vertical-align:bottom}
td{white-space:nowrap}.prose{display:block;white-space:normal;min-width:13rem;overflow-wrap:anywhere}
.bar{display:inline-block;width:min(12rem,22vw);height:.7rem;margin-right:.5rem;background:var(--rule)}.bar i{display:block;height:100%;background:var(--c)}
.slim .bar{width:4rem}
.chip{display:inline-block;border:1.5px solid var(--c);background:color-mix(in srgb,var(--c) 16%,transparent);border-radius:4px;padding:0 .45rem}
.steps{display:flex;flex-wrap:wrap;gap:.35rem;align-items:center;margin:.5rem 0;font-size:.9rem}
.load{background:var(--c);color:var(--paper);font-weight:600}.repeat{border:1px dashed var(--soft);border-radius:6px;padding:.35rem;margin:0}
.chart{display:block;width:100%;max-width:42rem;height:auto;margin:.5rem 0}.graph{display:block}
summary{cursor:pointer;margin:.3rem 0}pre{white-space:pre-wrap;font-size:.8rem;background:var(--panel);padding:.8rem;overflow-x:auto;border-radius:6px}
@media(max-width:480px){.chart{font-size:15px}}
`);
