import { type Finding, SEVERITIES } from '../../../emulator/validator/finding.js';
import { formatSignal } from '../../../sensors/bus/signal.js';
import type { PlanResult } from '../../plan.js';
import { outcomeRows } from '../../text/plan.js';
import { type Content, type Html, html, panel } from '../html.js';
import type { Recording } from '../recorder.js';

export type Facts = readonly (readonly string[])[];

export function findingView({ severity, rule, message, fix, line, count, echoes }: Finding): Html {
  const fixes = Object.entries(fix).map(([name, value]) => html` <code>${name} = ${value}</code>`);
  const remedy = severity === 'note' ? 'If that is not meant, set' : 'Set';
  const tags = [rule, line !== null && `line ${line}`, count > 1 && `${count} times`].filter(Boolean);
  return html`<li class="finding ${severity}"><b>${severity}</b><div>
    <p class="message">${message} <small>${tags.join(', ')}</small></p>
    ${fixes.length > 0 && html`<p class="fix">${remedy}${fixes}</p>`}
    ${echoes.map((echo) => html`<p class="echo">Hence: ${echo.message}</p>`)}</div></li>`;
}

export function problemsView(problems: readonly string[], findings: readonly Finding[]): Content {
  const items = [
    ...problems.map(
      (problem) => html`<li class="finding error"><b>failed</b><div class="message">${problem}</div></li>`,
    ),
    ...SEVERITIES.flatMap((level) => findings.filter(({ severity }) => severity === level).map(findingView)),
  ];
  return items.length > 0 && html`<ul class="findings">${items}</ul>`;
}

function boardRows({ board, snapshot }: Recording): Facts {
  const { capture } = snapshot ?? {};
  return [
    ['signal', formatSignal(capture?.frame.signal ?? board.sensor.signal())],
    ['CEU', `${board.chip.id}, ${capture?.settings.mode ?? 'no capture began'}`],
  ];
}

export function factsView(facts: Facts, plan?: PlanResult, recording?: Recording): Content {
  const given = new Set(facts.map(([label]) => label));
  const known = plan ? outcomeRows(plan) : recording ? boardRows(recording) : [];
  const rows = [...known.filter(([label]) => !label || !given.has(label)), ...facts].map(([label, text]) =>
    label ? html`<dt>${label}</dt><dd>${text}</dd>` : html`<dd class="reason">${text}</dd>`,
  );
  return rows.length > 0 && panel('facts', 'Summary', '', html`<dl>${rows}</dl>`);
}
