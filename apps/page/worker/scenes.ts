import { Easel, pictureScene, type Scene } from '../../../pipeline/scene.js';
import { DEFAULT_PATTERN, patternScene } from '../../../test-images/patterns.js';
import { decodePicture } from './codecs.js';

export interface Photograph {
  /** Tells one from another, since each job gets a copy. */
  readonly id: number;
  readonly name: string;
  readonly content: Blob;
}

/** Every move of the pointer builds a new board, and painting its scene would take longer than all the rest. */
const easel = new Easel();
let last: { readonly key: string | number; readonly scene: Promise<Scene> } | undefined;

async function load(image: string, photograph: Photograph | undefined): Promise<Scene> {
  if (!photograph) return patternScene(image.replace(/^pattern:/, '') || DEFAULT_PATTERN);
  return pictureScene([await decodePicture(photograph.content, photograph.name)]);
}

/** The photograph, or else the pattern that `image` names. */
export function sceneOf(image = '', photograph?: Photograph): Promise<Scene> {
  const key = photograph?.id ?? image;
  if (last?.key !== key) {
    easel.close();
    last = { key, scene: load(image, photograph).then((scene) => ({ ...scene, easel })) };
  }
  return last.scene;
}
