import type { Picture } from '../../../pipeline/picture.js';
import type { Codecs } from '../../codecs.js';
import { type Html, html, panel } from '../html.js';
import { enlargeable } from './image.js';

/** Pictures to be seen beside each other, such as a buffer as read and as repaired. */
export interface PicturePanel {
  readonly title: string;
  readonly note: string;
  readonly pictures: readonly { readonly title: string; readonly note: string; readonly picture: Picture }[];
}

export async function picturesView({ title, note, pictures }: PicturePanel, codecs: Codecs): Promise<Html> {
  const figures = await Promise.all(
    pictures.map(
      async (one) =>
        html`<figure><figcaption><b>${one.title}</b> <small>${one.note}</small></figcaption>${await enlargeable(one.picture, one.title, codecs)}</figure>`,
    ),
  );
  return panel('mismatch', title, note, html`<div class="columns">${figures}</div>`);
}
