/** From a buffer to a picture, as an application would read it. */

import { CeuError } from '../base/errors.js';
import { bayerComponent, type Mosaic, readWord, type WordEncoding } from './encodings.js';
import type { FrameLayout, PlanarFormat } from './formats.js';
import type { ComponentOrder } from './jobs.js';
import { drawPicture, type Picture, pixelAt } from './picture.js';
import { decodeYcbcr } from './ycbcr.js';

function decodePlanar(
  bytes: Uint8Array,
  layout: FrameLayout,
  { halveChroma, redFirst }: PlanarFormat,
): Picture {
  return decodeYcbcr(bytes, layout, 1, (y) => {
    const chroma = (layout.height + (halveChroma ? y >> 1 : y)) * layout.stride;
    return [y * layout.stride, chroma + Number(redFirst), chroma + Number(!redFirst)];
  });
}

function decodePacked(bytes: Uint8Array, layout: FrameLayout, order: ComponentOrder): Picture {
  return decodeYcbcr(bytes, layout, 2, (y) => {
    const line = y * layout.stride;
    return [line + order.indexOf('Y'), line + order.indexOf('U'), line + order.indexOf('V')];
  });
}

/** Each missing component is the mean of the neighbours that have it. */
function demosaic(mosaic: Picture, order: Mosaic | undefined): Picture {
  const component = (x: number, y: number, wanted: number): number => {
    if (bayerComponent(x, y, order) === wanted) return pixelAt(mosaic, x, y)[0];
    let [sum, count] = [0, 0];
    for (let row = Math.max(y - 1, 0); row <= Math.min(y + 1, mosaic.height - 1); row++) {
      for (let column = Math.max(x - 1, 0); column <= Math.min(x + 1, mosaic.width - 1); column++) {
        if (bayerComponent(column, row, order) !== wanted) continue;
        sum += pixelAt(mosaic, column, row)[0];
        count++;
      }
    }
    return Math.round(sum / Math.max(count, 1));
  };
  return drawPicture(mosaic, (x, y) => [component(x, y, 0), component(x, y, 1), component(x, y, 2)]);
}

function decodeWords(bytes: Uint8Array, layout: FrameLayout, encoding: WordEncoding): Picture {
  const picture = drawPicture(layout, (x, y) =>
    encoding.decode(readWord(bytes, y * layout.stride + x * encoding.bytes, encoding)),
  );
  return encoding.kind === 'bayer' ? demosaic(picture, encoding.mosaic) : picture;
}

/** Bytes past the end of the buffer read as 0, like memory that was never written. */
export function decodeFrame(bytes: Uint8Array, layout: FrameLayout): Picture {
  const { format } = layout;
  if (format.planar) return decodePlanar(bytes, layout, format);
  if (format.encoding.kind === 'jpeg') throw new CeuError('a JPEG frame needs an image decoder');
  if (format.encoding.kind === 'ycbcr') return decodePacked(bytes, layout, format.encoding.order);
  return decodeWords(bytes, layout, format.encoding);
}
