/** Each axis from the array to the output, to one scale, so that every crop and every reduction can be seen. */
import { type Axis, type Extent, endOf, type Rect, spanOf } from '../../../pipeline/geometry.js';
import { scaledLength, UNITY } from '../../../pipeline/scale.js';
import type { PlanResult } from '../../plan.js';
import { type Content, type Html, html, panel, percent } from '../html.js';

const TITLES = { width: 'Across', height: 'Down' } as const;

/** A strip that has less of the width than this has its label beside it. */
const LABEL_ROOM = 0.36;

const ratio = (value: number): string => (value === 1 ? '1:1' : `÷ ${Number(value.toFixed(4))}`);

function axisView(axis: Axis, bounds: Rect, { state, ceu }: PlanResult): Html {
  const array = spanOf(bounds, axis);
  const [sensorCrop, userCrop] = [spanOf(state.sensorCrop, axis), spanOf(state.crop, axis)];
  const window = spanOf(ceu.window, axis);
  const [sent, stored] = [state.sensorFormat[axis], state.format[axis]];
  const scaled = Math.max(scaledLength(window.length, ceu.scale[axis]), stored);

  // Each row is centred under what it is made from, as far as there is room.
  const room = Math.max(array.length, sent, scaled);
  const under = ({ start, length }: Extent, made: number): Extent => ({
    start: Math.max(0, Math.min(start + (length - made) / 2, room - made)),
    length: made,
  });
  const row = under({ start: 0, length: room }, array.length);
  const inArray = (span: Extent): Extent => ({ ...span, start: row.start + span.start - array.start });
  const frame = under(inArray(sensorCrop), sent);
  const taken = { ...window, start: frame.start + window.start };
  const output = under(taken, scaled);

  const at = ({ start, length }: Extent): string =>
    `left:${percent(start / room)};width:${percent(length / room)}`;
  const strip = (kind: string, span: Extent, label: Content = ''): Html => {
    const side = span.start > room - endOf(span) ? 'before' : 'after';
    const isNarrow = span.length < LABEL_ROOM * room;
    return html`<span class="strip ${kind}" style="${at(span)}"><code class="${isNarrow && side}">${label}</code></span>`;
  };
  const funnel = (kind: string, from: Extent, to: Extent, label: string): Html =>
    html`<b></b><div class="funnel ${kind}"><svg viewBox="0 0 ${room} 1" preserveAspectRatio="none" aria-hidden="true"><path
      d="M${from.start} 0H${endOf(from)}L${endOf(to)} 1H${to.start}Z"/></svg><span style="${at(to)}">${label}</span></div>`;
  const lane = (name: string, length: number, ...strips: Html[]): Html =>
    html`<b>${name} <code>${length}</code></b><div>${strips}</div>`;
  const from = ({ start, length }: Extent): string => `${length} from ${start}`;
  const clipped = scaled > stored ? `, clip ${scaled - stored}` : '';
  return html`<h4>${TITLES[axis]}</h4><div class="axis">${[
    lane(
      'Array',
      array.length,
      strip('whole', row),
      strip('sensor', inArray(sensorCrop)),
      strip('user', inArray(userCrop), from(userCrop)),
    ),
    funnel('sensor', inArray(sensorCrop), frame, `sensor ${ratio(sensorCrop.length / sent)}`),
    lane('Bus', sent, strip('sensor', frame), strip('window', taken, from(window))),
    funnel('window', taken, output, `CEU ${ratio((ceu.scale[axis] || UNITY) / UNITY)}${clipped}`),
    lane('Output', stored, strip('whole', output), strip('good', { ...output, length: stored })),
  ]}</div>`;
}

/** `bounds` is the sensor's array. */
export const axesView = (bounds: Rect, plan: PlanResult): Html =>
  panel('axes', 'Axes', 'From array to output, in pixels', [
    axisView('width', bounds, plan),
    axisView('height', bounds, plan),
  ]);
