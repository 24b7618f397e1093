import { hex } from '../../../base/notation.js';
import type { Negotiation, NegotiationStep, SensorCall } from '../../../emulator/driver/negotiation/log.js';
import { formatRect, formatSize } from '../../../pipeline/geometry.js';
import type { SensorWrite } from '../../../sensors/registers/write.js';
import { plural } from '../../text/layout.js';
import { type Html, html, panel } from '../html.js';

const writesView = (writes: readonly SensorWrite[]): Html =>
  html`<details><summary>${plural(writes.length, 'write')} over I²C</summary>
    <code>${writes.map(({ register, value }) => `${hex(register, 2)} ${hex(value, 2)}`).join(', ')}</code></details>`;

const callView = ({ op, request, ret, crop, frame, writes = [] }: SensorCall): Html =>
  html`<code>${op} ${'code' in request ? formatSize(request) : formatRect(request)}
    → ${ret !== 0 && `${ret}; `}crop ${formatRect(crop)}, frame ${formatSize(frame)}</code>${writes.length > 0 && writesView(writes)}`;

const stepView = ({ number, title, result, calls }: NegotiationStep): Html =>
  html`<li><i>${number}</i><div><b>${title}</b><span>${result}</span>
    ${calls.map(callView)}</div></li>`;

const ioctlView = ({ ioctl, request, steps, adjustments }: Negotiation): Html =>
  html`<div><h4>${ioctl} <code>${request}</code></h4><ol>${steps.map(stepView)}</ol>
    ${adjustments.map(({ reason }) => html`<p class="reason">Adjusted: ${reason}.</p>`)}</div>`;

export const negotiationView = (negotiations: readonly Negotiation[]): Html =>
  panel(
    'negotiation',
    'Negotiation',
    'How the driver shared the work between the sensor and the CEU',
    html`<div class="columns">${negotiations.map(ioctlView)}</div>`,
  );
