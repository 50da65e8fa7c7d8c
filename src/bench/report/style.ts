// The report's style sheet. Nothing in it depends on colour alone, since most reports are printed in grey.
import { Html } from './html.js';

export const STYLE: Html = new Html(`
@page { margin: 14mm; @bottom-right { content: "page " counter(page) " of " counter(pages); font: 8pt sans-serif; } }
* { box-sizing: border-box; print-color-adjust: exact; }
body { font: 9.5pt/1.35 system-ui, sans-serif; color: #17202a; background: #fff; max-width: 190mm; margin: 0 auto; }
@media screen { body { font-size: 10.5pt; max-width: 225mm; padding: 24px 16px; } }
h1 { font-size: 1.7em; margin: 0; }
h2 { font-size: 1.15em; margin: 1.1em 0 0.3em; break-after: avoid; }
header { display: flex; flex-wrap: wrap; gap: 8px; justify-content: space-between; align-items: center; }
.summary { font-weight: 600; border: 2px solid; border-radius: 4px; padding: 0.3em 0.7em; margin: 0 1px; }
.notice { margin: 0.5em 0; color: #4a5562; }
.diagnosis { border-left: 4px solid #8a5a00; background: #fdf4de; padding: 0.4em 0.7em; margin: 0.4em 0; }
.diagnosis::first-letter { text-transform: uppercase; }
dl { columns: 2 70mm; column-gap: 2em; margin: 0.6em 0; }
dl div { display: flex; break-inside: avoid; border-bottom: 1px solid #dde2e7; padding: 0.12em 0; }
dt { flex: 0 0 7.5em; color: #4a5562; }
dd { margin: 0; min-width: 0; overflow-wrap: anywhere; }
.scroll { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { text-align: left; vertical-align: middle; padding: 0.2em 0.8em 0.2em 0; border-bottom: 1px solid #dde2e7; }
th { border-bottom: 1.5px solid #17202a; }
tbody.check, tr { break-inside: avoid; }
tbody.check tr:not(:last-child) td { border: 0; padding-bottom: 0; }
td { white-space: nowrap; }
td.note { white-space: normal; font-size: 0.85em; color: #4a5562; padding-right: 0; }
td.note[colspan] { padding: 0 0 0.3em 1.2em; }
.pass { color: #14682f; }
.fail { color: #b3141c; font-weight: 700; }
.inconclusive, .not-measured { color: #8a5a00; }
tr:has(.fail), tbody.check:has(.fail) { background: #fdecec; }
.figures { display: flex; flex-wrap: wrap; gap: 0 4%; }
figure { margin: 0; width: 48%; min-width: 70mm; break-inside: avoid; }
figure:has(.wide, table) { width: 100%; }
figcaption { font-size: 0.85em; color: #4a5562; }
svg { width: 100%; display: block; font-size: 9px; }
svg text { text-anchor: middle; fill: #17202a; }
svg text.start { text-anchor: start; }
svg text.end { text-anchor: end; }
.grid { stroke: #e6eaee; stroke-width: 0.6; }
.frame { stroke: #17202a; stroke-width: 0.8; fill: none; }
.zone { fill: #2e9e55; fill-opacity: 0.16; stroke: #14682f; stroke-width: 0.6; }
polyline { fill: none; stroke-width: 1; stroke-linejoin: round; }
.first { stroke: #1551a0; }
g.first { fill: #1551a0; }
.second { stroke: #b8480a; }
polyline.second { stroke-dasharray: 4 2; }
g.second { fill: none; }
footer { display: flex; gap: 2em; margin-top: 3.2em; break-inside: avoid; color: #4a5562; }
footer span { flex: 1; border-top: 1px solid #17202a; }
`);
