import type { Codecs } from '../workbench/codecs.js';

/** Loaded on first use, so that commands without a picture start quickly. */
const images = (): Promise<typeof import('./files/images.js')> => import('./files/images.js');

export const codecs: Codecs = {
  decodeJpeg: async (bytes) => (await images()).decodeDamaged(bytes),
  encodeJpeg: async (picture) => (await images()).encodeJpeg(picture),
  encodePng: async (picture) => (await images()).encodePng(picture),
};
