import { type Checked, checkArgument, checkOptions, type Given } from '../pipeline/options.js';
import { VIEW_OPTIONS, type ViewResult, viewBuffer } from '../workbench/view/view.js';
import { fileOrBytes, type Path } from './file-options.js';
import { decodePicture } from './files/images.js';
import { readBytes } from './files/input.js';

export type ViewOptions = Given<typeof VIEW_OPTIONS>;

export function viewFile(
  source: string | Uint8Array,
  settings: Checked<typeof VIEW_OPTIONS>,
): Promise<ViewResult> {
  const [bytes, name] = typeof source === 'string' ? [readBytes(source), source] : [source, 'the buffer'];
  return viewBuffer({ bytes, name }, settings, (jpeg) => decodePicture(jpeg, name));
}

/** Turns a buffer from a board, or the file that holds one, into a picture. */
export async function view(
  source: Path | Uint8Array | ArrayBuffer,
  options?: ViewOptions,
): Promise<ViewResult> {
  return viewFile(checkArgument('source', fileOrBytes, source), checkOptions('view', VIEW_OPTIONS, options));
}
