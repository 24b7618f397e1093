import { formatSize } from '../../../pipeline/geometry.js';
import type { Picture } from '../../../pipeline/picture.js';
import type { PlanResult } from '../../plan.js';
import { type Content, type Html, html, panel } from '../html.js';
import type { Snapshot } from '../recorder.js';
import { type Stage, stagesOf } from '../stages.js';
import { image, preview } from './image.js';

async function stageView({ name, note, picture }: Stage, exact: boolean): Promise<Html> {
  if (!picture?.data.length) return html`<li class="idle"><b>${name}</b><small>${note}</small></li>`;
  const shown = exact ? picture : preview(picture);
  const description = `${name}, ${formatSize(picture)}${shown === picture ? '' : `, reduced to ${formatSize(shown)}`}`;
  return html`<li><button class="enlarge" type="button">${await image(shown, description)}</button>
    <b>${name} <code>${formatSize(picture)}</code></b><small>${note}</small></li>`;
}

export async function stagesView(
  snapshot?: Snapshot,
  picture?: Picture,
  plan?: PlanResult,
): Promise<Content> {
  if (!snapshot && !picture) return undefined;
  const format = plan?.state.format.pixelformat.trim() ?? 'as the application reads it';
  const items: Html[] = [];
  for (const stage of snapshot ? await stagesOf(snapshot) : []) items.push(await stageView(stage, false));
  items.push(
    await stageView({ name: 'Memory', note: picture ? format : 'no finished frame', picture }, true),
  );
  return panel(
    'stages',
    'Stages',
    'The frame after each. Select one to see its pixels.',
    html`<ol>${items}</ol>`,
  );
}
