import { formatSize } from '../../../pipeline/geometry.js';
import type { Picture } from '../../../pipeline/picture.js';
import type { Codecs } from '../../codecs.js';
import { type Html, html, panel } from '../html.js';
import type { CaptureSnapshot } from '../recorder.js';
import { type Stage, stagesOf } from '../stages.js';
import { enlargeable, preview } from './image.js';

async function stageView({ name, note, picture }: Stage, codecs: Codecs): Promise<Html> {
  if (!picture?.data.length) return html`<li class="idle"><b>${name}</b><small>${note}</small></li>`;
  const shown = preview(picture);
  const description = `${name}, ${formatSize(picture)}${shown === picture ? '' : `, reduced to ${formatSize(shown)}`}`;
  return html`<li>${await enlargeable(shown, description, codecs)}
    <b>${name} <code>${formatSize(picture)}</code></b><small>${note}</small></li>`;
}

/** `stored` is the frame in memory, and `format` what it was read as. */
export async function stagesView(
  snapshot: CaptureSnapshot,
  codecs: Codecs,
  stored?: Picture,
  format = 'as stored',
): Promise<Html> {
  const whyNone = snapshot.outcome === 'frame' ? 'not shown' : 'no finished frame';
  const memory = {
    name: 'Memory',
    note: stored ? format : whyNone,
    picture: stored,
  };
  const items: Html[] = [];
  for (const stage of [...(await stagesOf(snapshot, codecs)), memory])
    items.push(await stageView(stage, codecs));
  return panel('stages', 'Stages', 'The frame after each. Select one to zoom in.', html`<ol>${items}</ol>`);
}

export async function resultView(picture: Picture, codecs: Codecs, format = ''): Promise<Html> {
  return panel(
    'result',
    'Result',
    `${formatSize(picture)} ${format}`,
    html`${await enlargeable(picture, `The frame in memory, ${formatSize(picture)}`, codecs)}
      <small>The frame in memory, as an application would read it. Select it to see its pixels.</small>`,
  );
}
