import { decodeFrame } from '../pipeline/decode.js';
import type { FrameLayout } from '../pipeline/formats.js';
import { blankPicture, fillPicture, type Picture } from '../pipeline/picture.js';

/** Image formats are the platform's business, so a job that needs one is handed these. */
export interface Codecs {
  /** As much of a captured frame as can be made out. It rejects if that is nothing. */
  decodeJpeg(bytes: Uint8Array): Promise<Picture>;
  /** As a camera would: baseline, with its standard tables. */
  encodeJpeg(picture: Picture): Promise<Uint8Array>;
  encodePng(picture: Picture): Promise<Uint8Array>;
}

/** A damaged JPEG shows as far as it can be decoded, and as black if its header is gone. */
export async function pictureOf(raw: Uint8Array, layout: FrameLayout, codecs: Codecs): Promise<Picture> {
  if (layout.format.planar || layout.format.encoding.kind !== 'jpeg') return decodeFrame(raw, layout);
  return codecs.decodeJpeg(raw).catch(() => fillPicture(blankPicture(layout), () => [0, 0, 0]));
}
