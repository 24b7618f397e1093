/** The page, its panels and the findings. The fonts are the reader's own. */
export const STYLE = `
:root {
  color-scheme: light dark;
  --page: #f3f5f8; --card: #fff; --inset: #f6f8fa; --rule: #dde2e9; --ink: #18212f; --soft: #5b6778;
  --accent: #1f63d6; --good: #13794a; --bad: #c5283d; --warn: #9a6200;
  --sensor: #22c3f0; --window: #ffb020; --user: #ff4fa3;
  --mono: ui-monospace, "SF Mono", "Cascadia Mono", Menlo, Consolas, "DejaVu Sans Mono", monospace;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #0e1219; --card: #171d27; --inset: #1e2531; --rule: #2d3644; --ink: #e4e9f1; --soft: #98a4b6;
    --accent: #6ea8ff; --good: #4cc98a; --bad: #ff7585; --warn: #f0b750;
  }
}
* { box-sizing: border-box; }
body {
  margin: 0; background: var(--page); color: var(--ink); overflow-wrap: anywhere;
  font: 14px/1.5 -apple-system, "Segoe UI", Inter, Roboto, "Liberation Sans", system-ui, sans-serif;
  font-variant-ligatures: none;
}
h1, h2, h3, h4, p, ul, ol, dl, dd, figure { margin: 0; padding: 0; }
ul, ol { list-style: none; }
code, output { font: 12px/1.5 var(--mono); }
small { font-size: 12px; font-weight: 400; color: var(--soft); }
img { display: block; }
summary { cursor: pointer; }
input { accent-color: var(--accent); }
.good { --tone: var(--good); }
.bad, .error { --tone: var(--bad); }
.warning { --tone: var(--warn); }
.note, .plain { --tone: var(--accent); }

.top, main, footer { padding-inline: max(12px, min(2vw, 24px), 50% - 616px); }
.top { display: flex; flex-wrap: wrap; align-items: center; gap: 8px; padding-block: 16px; background: #121a27; color: #fff; }
.top div { flex: 1 1 200px; }
.top p { font: 12px var(--mono); color: #93a7c4; }
.top h1 { font-size: clamp(16px, 4vw, 21px); font-weight: 600; line-height: 1.35; }
.top .badge { padding: 4px 14px; font-size: 13px; color: #fff; background: #13794a; }
.top .badge.bad { background: #c5283d; }
main { padding-top: 16px; }
footer { padding-block: 16px 24px; font-size: 12px; color: var(--soft); }
.badge {
  flex: none; padding: 1px 10px; border-radius: 99px; font-size: 12px; font-weight: 600;
  color: var(--tone); background: color-mix(in srgb, var(--tone) 14%, transparent);
}

.entry { margin-bottom: 6px; border: 1px solid var(--rule); border-radius: 8px; background: var(--card); }
.name { display: flex; align-items: center; gap: 10px; padding: 8px 12px; }
.name h2 { flex: 1; font-size: 14px; font-weight: 500; }
summary.name::after { content: "Show"; font-size: 12px; color: var(--accent); }
[open] > summary.name::after { content: "Hide"; }
.entry > .body { padding: min(12px, 1.5vw); border-top: 1px solid var(--rule); border-radius: 0 0 8px 8px; background: var(--inset); }

.body { display: grid; grid-template-columns: minmax(0, 1fr); gap: 14px; }
.panel { min-width: 0; padding: 14px 16px 16px; border: 1px solid var(--rule); border-radius: 10px; background: var(--card); }
.panel > header { display: flex; flex-wrap: wrap; align-items: baseline; gap: 0 10px; margin-bottom: 10px; }
.panel > header p { font-size: 13px; color: var(--soft); }
h3 { font-size: 15px; }
h4 { font-size: 13px; }
.overview { display: flex; flex-wrap: wrap; gap: 14px; }
.overview > * { flex: 1 1 340px; }
.columns { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 380px), 1fr)); gap: 16px 28px; }
.reason { color: var(--warn); font-size: 13px; }

.findings { display: grid; gap: 6px; align-content: start; }
.finding {
  display: flex; flex-wrap: wrap; gap: 0 12px; padding: 8px 12px; border-left: 4px solid var(--tone); border-radius: 6px;
  background: color-mix(in srgb, var(--tone) 9%, var(--card));
}
.finding > b { flex: none; min-width: 56px; white-space: nowrap; color: var(--tone); font-size: 13px; line-height: 21px; }
.finding > div { flex: 1 1 280px; }
.message { white-space: pre-line; }
.echo { margin-top: 2px; font-size: 13px; color: var(--soft); }
.finding small { font-family: var(--mono); font-size: 11px; }
.fix { margin-top: 2px; font-size: 13px; }
.fix code { display: inline-block; padding: 0 6px; border: 1px solid var(--rule); border-radius: 4px; background: var(--card); }

dialog { width: 96vw; height: 92vh; max-width: none; max-height: none; padding: 0; border: 1px solid var(--rule); border-radius: 10px; background: var(--card); color: inherit; }
dialog[open] { display: flex; flex-direction: column; }
dialog::backdrop { background: #000a; }
dialog form { display: flex; flex-wrap: wrap; align-items: center; gap: 4px 16px; padding: 10px 14px; }
dialog output { flex: 1; min-width: 230px; }
dialog div { flex: 1; display: flex; overflow: auto; background: #121a27; }
dialog img { flex: none; height: auto; margin: auto; image-rendering: pixelated; cursor: crosshair; }
label { display: flex; align-items: center; gap: 8px; font-size: 13px; }
`;
