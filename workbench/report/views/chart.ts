/** Lanes along one axis, as a logic analyser shows them. Text is HTML, so it keeps its size at any width. */
import { clamp, type Extent, endOf } from '../../../pipeline/geometry.js';
import { type Content, type Html, html, percent } from '../html.js';

export interface ChartMark {
  readonly at: number;
  readonly label: string;
}

export interface Bar extends Extent {
  readonly label: string;
  readonly kind: string;
}

/** The width of a lane in SVG units. */
const UNITS = 2000;
const MOST_TICKS = 6;
/** Marks nearer than this share of the width have one label between them. */
const MARK_ROOM = 0.07;
/** Room after the end, where the last flag of a capture falls. */
const MARGIN = 0.02;

function tickStep(length: number): number {
  const decade = 10 ** Math.floor(Math.log10(Math.max(length / MOST_TICKS, 1)));
  return decade * ([1, 2, 5].find((factor) => length / (decade * factor) <= MOST_TICKS) ?? 10);
}

const lane = (name: string, body: Content): Html => html`<b>${name}</b><div class="lane">${body}</div>`;

export class Chart {
  constructor(
    private readonly range: Extent,
    private readonly format: (position: number) => string,
  ) {}

  /** A level that is high during the spans. */
  wave(name: string, kind: string, high: readonly Extent[]): Html {
    const x = (position: number): number => Math.round(UNITS * this.share(position));
    const pulses = new Set(high.map((span) => `H${x(span.start)}V1H${x(endOf(span))}V9`));
    return lane(
      name,
      html`<svg class="${kind}" viewBox="0 0 ${UNITS} 10" preserveAspectRatio="none" aria-hidden="true"><path
        d="M0 9${[...pulses]}H${x(endOf(this.range))}"/></svg>`,
    );
  }

  bars(name: string, bars: readonly Bar[]): Html {
    const drawn = bars.map((bar) => {
      const [left, right] = [this.share(bar.start), this.share(endOf(bar))];
      return html`<span class="bar ${bar.kind}" style="left:${percent(left)};width:${percent(right - left)}"
        title="${this.format(bar.start)} to ${this.format(endOf(bar))} ${bar.label}">${bar.label}</span>`;
    });
    return lane(name, drawn);
  }

  marks(name: string, kind: string, marks: readonly ChartMark[]): Html {
    const groups: ChartMark[][] = [];
    for (const mark of marks) {
      const group = groups.at(-1);
      if (!group?.[0] || this.share(mark.at) - this.share(group[0].at) > MARK_ROOM) groups.push([mark]);
      else if (group.every(({ label }) => label !== mark.label)) group.push(mark);
    }
    const drawn = groups.map((group) => {
      const share = this.share(group[0]?.at ?? 0);
      const times = group.map(({ at, label }) => `${label} at ${this.format(at)}`).join(', ');
      return html`<span class="mark ${kind}${share > 1 - MARK_ROOM && ' last'}" style="left:${percent(share)}"
        title="${times}">${group.map(({ label }) => label).join(' ')}</span>`;
    });
    return lane(name, drawn);
  }

  draw(lanes: Content): Html {
    const step = tickStep(this.range.length);
    const ticks: Html[] = [];
    for (let at = Math.ceil(this.range.start / step) * step; this.share(at) < 1 - MARK_ROOM; at += step)
      ticks.push(html`<span class="tick" style="left:${percent(this.share(at))}">${this.format(at)}</span>`);
    return html`<div class="chart">${lanes}${lane('', ticks)}</div>`;
  }

  private share(position: number): number {
    return clamp((position - this.range.start) / Math.max(this.range.length * (1 + MARGIN), 1), 0, 1);
  }
}
