/** The insides of the panels, in the order in which a section shows them. */
export const VIEW_STYLE = `
.tiles { display: grid; grid-template-columns: repeat(auto-fit, minmax(140px, 1fr)); gap: 8px; margin-bottom: 14px; }
.tiles li { display: grid; align-content: start; padding: 8px 12px; border-radius: 8px; background: var(--inset); }
.tiles b { font-size: clamp(14px, 1.6vw, 19px); font-weight: 600; }
.compare { display: flex; flex-wrap: wrap; gap: 16px 24px; }
.slider { flex: 4 1 320px; }
.slider p { display: flex; justify-content: space-between; margin-bottom: 4px; }
.slider input { width: 100%; margin: 8px 0 0; }
.wipe, .probe, .canvas { position: relative; overflow: hidden; margin-inline: auto; aspect-ratio: var(--shape); background: #000; }
.wipe img, .probe img, .canvas img { position: absolute; width: 100%; height: 100%; }
.wipe { max-width: calc(560px * var(--shape)); border-radius: 6px; cursor: ew-resize; touch-action: pan-y; user-select: none; }
.wipe img { pointer-events: none; }
.wipe img + img { clip-path: inset(0 calc(100% - var(--split)) 0 0); }
.wipe::after { content: ""; position: absolute; inset: 0 auto 0 calc(var(--split) - 1px); width: 2px; background: #fff; box-shadow: 0 0 0 1px #0008; }
.inspect { flex: 5 1 400px; min-width: 0; outline-offset: 4px; }
.inspect label { margin-top: 8px; }
.trio { display: grid; grid-template-columns: repeat(3, minmax(0, 1fr)); gap: 0 8px; }
.trio figure { display: grid; grid-row: span 4; grid-template: subgrid / minmax(0, 1fr); row-gap: 4px; }
.trio canvas { width: 100%; aspect-ratio: 1; margin-top: 4px; border-radius: 6px; background: #121a27; }
.trio output { font-size: clamp(10px, 2.7vw, 12px); }
.trio small { display: inline-block; }
.probe { width: 100%; max-width: calc(280px * var(--shape)); border-radius: 6px; cursor: crosshair; }
.probe i { position: absolute; left: var(--x); top: var(--y); width: 10px; height: 10px; margin: -5px; border: 1px solid #fff; outline: 1px solid #000; pointer-events: none; }
.ramp { display: inline-block; width: 44px; height: 8px; border: 1px solid var(--rule); background: linear-gradient(90deg, #f00, #ff0, #fff); }
.enlarge { display: block; width: 100%; padding: 0; border: 0; border-radius: 6px; overflow: hidden; background: #121a27; cursor: zoom-in; }
.enlarge img { width: 100%; height: auto; max-height: 360px; object-fit: contain; }

.canvas { max-width: calc(400px * var(--shape)); }
.outline { position: absolute; border: 3px solid var(--tone); }
.sensor { --tone: var(--sensor); }
.window { --tone: var(--window); }
.user { --tone: var(--user); }
.outline.sensor { z-index: 1; border-width: 2px; }
.outline.window { border-width: 5px; box-shadow: 0 0 0 2000px #0b111b70; }
.outline.user { z-index: 2; border-style: dashed; }
.legend { display: flex; flex-wrap: wrap; justify-content: space-between; gap: 4px 6px; margin-top: 10px; font-size: 13px; }
.legend code { display: block; font-size: 11px; color: var(--soft); }
.key { display: inline-block; width: 14px; height: 11px; margin-right: 6px; border: 3px solid var(--tone); }
.key.user { border: 2px dashed var(--tone); }
.result .enlarge { border-radius: 0; }
.result small { display: block; margin-top: 10px; }
.facts dl { font-size: 13px; display: grid; grid-template-columns: max-content minmax(0, 1fr); }
.facts dt, .facts dd { padding: 6px 0; border-top: 1px solid var(--rule); }
.facts dt { padding-right: 14px; color: var(--soft); }
.facts dt::first-letter { text-transform: uppercase; }
.facts .reason { grid-column: 2; display: list-item; margin-left: 14px; padding-top: 0; border: 0; font-size: 12px; }

.stages ol { display: flex; gap: 22px; }
.stages li { position: relative; flex: 1 1 0; min-width: 0; max-width: 400px; }
.stages li + li::before { content: "→"; position: absolute; left: -22px; top: calc(50% - 32px); width: 22px; text-align: center; color: var(--soft); }
.stages b, .stages small { display: block; }
.stages b { margin-top: 6px; }
.stages code { color: var(--soft); white-space: nowrap; }
.stages .enlarge img { aspect-ratio: 4 / 3; }
.stages .idle { flex: 0 0 84px; display: grid; align-content: center; margin-bottom: 45px; padding: 4px; border: 1px dashed var(--rule); border-radius: 6px; text-align: center; color: var(--soft); }
.stages li.idle::before { top: calc(50% - 10px); }
.stages .idle b { margin: 0; font-size: 13px; }
@media (max-width: 760px) {
  .stages ol { display: grid; grid-template-columns: 1fr 1fr; gap: 12px; }
  .stages li + li::before { content: none; }
  .stages .idle { margin: 0; min-height: 64px; }
}

.scroll { overflow-x: auto; }
.chart { display: grid; grid-template-columns: 64px 1fr; row-gap: 5px; font-size: 12px; }
.scroll .chart { min-width: 620px; }
.chart > b { position: sticky; left: 0; z-index: 1; line-height: 22px; font-weight: 500; color: var(--soft); background: var(--card); }
.lane { position: relative; height: 22px; }
.lane:last-child { border-top: 1px solid var(--rule); }
.lane svg { width: 100%; height: 100%; overflow: visible; --tone: var(--accent); }
.lane svg.armed { --tone: var(--good); }
.lane svg.irq { --tone: var(--user); }
.lane path { fill: color-mix(in srgb, var(--tone) 10%, transparent); stroke: var(--tone); stroke-width: 1.5; vector-effect: non-scaling-stroke; }
.lane span { position: absolute; height: 100%; line-height: 20px; white-space: nowrap; }
.bar { overflow: hidden; text-indent: 8px; text-overflow: ellipsis; border: 1px solid var(--tone); border-radius: 4px; background: color-mix(in srgb, var(--tone) 15%, transparent); }
.bar.lines { top: 2px; height: 18px; border: 0; border-radius: 0; opacity: .65; background: repeating-linear-gradient(90deg, var(--accent) 0 1px, transparent 1px 4px); }
.mark { padding: 0 4px; border-left: 2px solid var(--tone); color: var(--tone); font-family: var(--mono); font-size: 11px; }
.mark.last { translate: -100%; border-left: 0; border-right: 2px solid var(--tone); }
.tick { padding-left: 4px; color: var(--soft); background: linear-gradient(var(--soft), var(--soft)) 0 0 / 1px 6px no-repeat; }
.timeline h4 { margin: 12px 0 8px; }

.negotiation h4 { margin-bottom: 8px; padding-bottom: 6px; border-bottom: 1px solid var(--rule); }
.negotiation h4 code { margin-left: 6px; font-weight: 400; }
.negotiation li { display: flex; gap: 10px; padding-bottom: 9px; }
.negotiation li i { flex: none; width: 22px; height: 22px; border-radius: 50%; font: 600 12px/22px var(--mono); text-align: center; color: var(--accent); background: color-mix(in srgb, var(--accent) 13%, transparent); }
.negotiation li div { display: grid; flex: 1; }
.negotiation li b { font-weight: 600; }
.negotiation li code { margin-top: 3px; padding: 2px 8px; border-radius: 4px; font-size: 11px; color: var(--soft); background: var(--inset); }

.cards { columns: 440px; column-gap: 12px; }
.register { margin-bottom: 12px; border: 1px solid var(--rule); border-radius: 8px; overflow: hidden; break-inside: avoid; }
.register h4 { display: flex; align-items: baseline; gap: 8px; padding: 6px 12px; background: var(--inset); overflow-wrap: normal; }
.register h4 code { margin-left: auto; font-weight: 700; }
.register table { width: 100%; align-self: start; border-collapse: collapse; font-size: 12px; }
.register th, .register td { padding: 3px 0 3px 12px; border-top: 1px solid var(--rule); text-align: left; vertical-align: baseline; }
.register th, .register td:not(:last-child) { width: 1%; font-family: var(--mono); white-space: nowrap; }
.register td:nth-child(2), .zero { color: var(--soft); }
.register td:nth-child(2) { padding-left: 6px; }
.register td:nth-child(3) { text-align: right; font-weight: 700; }
.register td:last-child { padding-right: 8px; overflow-wrap: normal; }
.zero th { font-weight: 400; }
.wrong { background: color-mix(in srgb, var(--bad) 10%, transparent); }
.wrong ins { color: var(--good); font-weight: 700; text-decoration: none; }
.flagged { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, max(380px, 40%)), 1fr)); }
.flagged h4 { grid-column: 1 / -1; }
.flagged .findings { padding: 8px; border-top: 1px solid var(--rule); }
.registers summary { margin-top: 6px; color: var(--accent); }
.registers details .cards { margin-top: 10px; }
`;
