/** The style sheet of every report, for a desktop, a phone and paper. */
import { INK, PALETTE } from "../style.js";
import { MUTED } from "../svg.js";

export const STYLES: string = `
* { box-sizing: border-box; print-color-adjust: exact; -webkit-print-color-adjust: exact }
body { max-width: 940px; margin: 0 auto; padding: 32px 20px 48px; color: ${INK}; background: #fff;
  font: 15px/1.45 system-ui, sans-serif; font-variant-numeric: tabular-nums; overflow-wrap: break-word }
h1 { margin: 0; font-size: 1.75em; line-height: 1.2 }
h2 { margin: 1.7em 0 .5em; font-size: 1.15em }
h1, h2, figcaption.title { break-after: avoid }
p { margin: .4em 0 }
.muted, figcaption, dt, th { color: ${MUTED} }
.muted, figcaption { font-size: .88em }
.lead { margin-top: 1em; font-size: 1.15em }
.note { padding: .5em .8em; border-left: 3px solid ${PALETTE[1]}; background: #fdf6e7; break-inside: avoid }
dl, dd, figure { margin: 0 }
.tiles { display: flex; flex-wrap: wrap; gap: 8px; margin: 1em 0 }
.tiles div { flex: 1 1 auto; padding: .55em .8em; border: 1px solid #dde3ea; border-radius: 6px }
.tiles dt { font-size: .85em }
.tiles dd { font-size: 1.3em; font-weight: 600; white-space: nowrap }
.pairs div { display: flex; justify-content: space-between; gap: 1.5em; padding: .28em 0;
  border-bottom: 1px solid #e8ecf1; font-size: .93em; break-inside: avoid }
.pairs dt { flex: none }
.pairs dd { min-width: 0; text-align: right }
.columns { display: grid; grid-template-columns: repeat(2, minmax(0, 1fr)); column-gap: 32px; break-inside: avoid }
.pictures { display: grid; align-items: end; grid-template-columns: repeat(2, minmax(0, 1fr)); gap: 14px 20px; margin-top: 1em }
figure { break-inside: avoid }
figure > svg { display: block; width: 100%; height: auto; font-size: 12px; fill: ${INK} }
figure > svg.map { border: 1px solid #dde3ea; border-radius: 6px }
figure > svg.narrow { display: none }
figcaption.title { margin-bottom: .3em; color: inherit; font-size: .95em; font-weight: 600 }
.legend { display: flex; flex-wrap: wrap; gap: .1em 1.3em; margin: .5em 0 0; break-before: avoid }
.icon { width: 1.1em; height: 1.1em; margin-right: .4em; vertical-align: -.18em }
.scroll { overflow-x: auto }
table { width: 100%; border-collapse: collapse; font-size: .93em }
th, td { padding: .28em 0 .28em 1.1em; border-bottom: 1px solid #e8ecf1; text-align: right }
th { border-color: #b9c3cf; font-weight: 500; vertical-align: bottom }
td { white-space: nowrap; vertical-align: top }
th:first-child, td:first-child { padding-left: 0 }
tr, .scroll:not(:has(tr:nth-child(13))) { break-inside: avoid }
.heat td, .heat th { padding: .28em .6em; border-color: #e8ecf1; vertical-align: middle }
.text { text-align: left; white-space: normal }
bdi { overflow-wrap: anywhere }
td.text:first-child:has(bdi) { min-width: 9em }
.bar { display: inline-block; width: 7em; height: .7em; margin-right: .6em; background: #e8ecf1 }
.bar span { display: block; height: 100%; background: ${PALETTE[0]} }
.share { display: inline-block; min-width: 3.4em }
@media screen and (max-width: 640px) {
  body { padding: 18px 14px 32px }
  h1 { font-size: 1.45em }
  .columns, .pictures { grid-template-columns: minmax(0, 1fr) }
  figure > svg.wide { display: none }
  figure > svg.narrow { display: block }
  .tiles div { min-width: 45% }
  .many thead { position: absolute; clip-path: inset(50%); width: 1px; height: 1px; overflow: hidden }
  .many, .many tbody { display: block }
  .many tr { display: flex; flex-wrap: wrap; gap: .1em 1.1em; padding: .45em 0; border-bottom: 1px solid #e8ecf1 }
  .many td { padding: 0; border: 0; text-align: left }
  .many td:first-child { width: 100%; font-weight: 600 }
  .many td + td::before { content: attr(data-name); display: block; color: ${MUTED}; font-size: .8em }
  .many td:empty { display: none }
  .many .bar { width: 3em }
}
@page { margin: 15mm; @bottom-right { content: counter(page) " / " counter(pages); font: 8pt system-ui, sans-serif } }
@media print {
  body { max-width: none; padding: 0; font-size: 9.5pt }
  .tiles div { padding: .5em .6em }
  .tiles dd { font-size: 1.1em }
  .scroll { overflow: visible }
  .scroll:has(th:nth-child(9)) { font-size: 8pt }
  .scroll:has(th:nth-child(12)) { font-size: 6.5pt }
  th, td { padding-left: .7em }
}
`;
