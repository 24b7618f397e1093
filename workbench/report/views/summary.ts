import { causeFirst, type Finding } from '../../../base/finding.js';
import { formatSignal } from '../../../sensors/bus/signal.js';
import type { PlanResult } from '../../plan.js';
import { findingParagraphs } from '../../text/findings.js';
import { outcomeRows } from '../../text/plan.js';
import { type Content, type Html, html, panel } from '../html.js';
import type { ReportRecording } from '../recorder.js';

export type Facts = readonly (readonly string[])[];

/** `NAME = 0x...` and `file:line`, which the eye looks for in a remedy. */
const LITERAL = /(\b[A-Z_]+ = 0x[0-9a-f]+|^.+?(?= {2}))/;

const remedyView = (text: string): Html =>
  html`<p class="fix">${text.split(LITERAL).map((piece, index) => (index % 2 ? html`<code>${piece}</code>` : piece))}</p>`;

/** In the command's own words. */
export function findingText(finding: Finding): Html {
  const [message, ...remedies] = findingParagraphs(finding);
  const tags = remedies.pop()?.slice(1, -1);
  return html`<p class="message">${message} <small>${tags}</small></p>${remedies.map(remedyView)}`;
}

export const findingView = (finding: Finding): Html =>
  html`<li class="finding ${finding.severity}"><b>${finding.severity}</b><div>${findingText(finding)}</div></li>`;

export function problemsView(problems: readonly string[], findings: readonly Finding[]): Content {
  const items = [
    ...problems.map(
      (problem) => html`<li class="finding error"><b>failed</b><div class="message">${problem}</div></li>`,
    ),
    ...findings.toSorted(causeFirst).map(findingView),
  ];
  return items.length > 0 && html`<ul class="findings">${items}</ul>`;
}

function boardRows({ board, snapshot }: ReportRecording): Facts {
  const { capture } = snapshot ?? {};
  return [
    ['signal', formatSignal(capture?.frame.signal ?? board.sensor.signal())],
    ['CEU', `${board.chip.id}, ${capture?.settings.mode ?? 'no capture began'}`],
  ];
}

/** A row without a label gives a reason for the one above. */
const rowsView = (rows: Facts): Html =>
  html`<dl>${rows.map(([label, text]) => (label ? html`<dt>${label}</dt><dd>${text}</dd>` : html`<dd class="reason">${text}</dd>`))}</dl>`;

export function factsView(facts: Facts, plan?: PlanResult, recording?: ReportRecording): Content {
  const given = new Set(facts.map(([label]) => label));
  const known = (plan && outcomeRows(plan)) ?? (recording && boardRows(recording)) ?? [];
  const rows = [...known.filter(([label]) => !label || !given.has(label)), ...facts];
  return rows.length > 0 && panel('facts', 'Summary', '', rowsView(rows));
}
