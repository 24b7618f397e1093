import { toBase64 } from '../../../base/bytes.js';
import { sizeByAxis } from '../../../pipeline/geometry.js';
import type { Picture } from '../../../pipeline/picture.js';
import { PixelRunner } from '../../../pipeline/runner.js';
import { pictureScene, scenePicture } from '../../../pipeline/scene.js';
import type { Codecs } from '../../codecs.js';
import { Html, html } from '../html.js';

/** The longest side of a picture that is there to be looked at, not to be measured. */
const PREVIEW_SIDE = 1024;

/** Pixel for pixel. */
export async function image(picture: Picture, description: string, codecs: Codecs): Promise<Html> {
  const png = new Html(toBase64(await codecs.encodePng(picture)));
  const { width, height } = picture;
  return html`<img alt="${description}" width="${width}" height="${height}" src="data:image/png;base64,${png}">`;
}

/** Opens in the zoom window when it is selected. */
export const enlargeable = async (picture: Picture, description: string, codecs: Codecs): Promise<Html> =>
  html`<button class="enlarge" type="button">${await image(picture, description, codecs)}</button>`;

/** The picture itself, unless it would make the report needlessly large. */
export function preview(picture: Picture, longestSide = PREVIEW_SIDE): Picture {
  const reduction = Math.ceil(Math.max(picture.width, picture.height) / longestSide);
  if (reduction <= 1) return picture;
  const size = sizeByAxis((axis) => Math.ceil(picture[axis] / reduction));
  return scenePicture(pictureScene([picture]), size, 0, new PixelRunner({ workers: 0 }));
}
