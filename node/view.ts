import { type Checked, checkArgument, checkOptions, type Given } from '../base/options.js';
import { pictureKindOf } from '../readers/pictures/kind.js';
import { VIEW_OPTIONS, type ViewResult, viewBuffer } from '../workbench/view/view.js';
import { fileOrBytes, type Path } from './file-options.js';
import { decodeDamaged, decodePicture } from './files/images.js';
import { InputFile } from './files/input-file.js';

export type ViewOptions = Given<typeof VIEW_OPTIONS>;

function readWhole(path: string): { bytes: Uint8Array; name: string } {
  const file = new InputFile(path);
  try {
    const { buffer, byteOffset, length } = file.rest();
    return { bytes: new Uint8Array(buffer, byteOffset, length), name: file.name };
  } finally {
    file.close();
  }
}

/** `-` is standard input. */
export function viewFile(
  source: string | Uint8Array,
  settings: Checked<typeof VIEW_OPTIONS>,
): Promise<ViewResult> {
  const file = typeof source === 'string' ? readWhole(source) : { bytes: source, name: 'the buffer' };
  const mayBeDamaged = settings.guess && !pictureKindOf(file.bytes);
  return viewBuffer(
    file,
    settings,
    mayBeDamaged ? decodeDamaged : (bytes) => decodePicture(bytes, file.name),
  );
}

/** Turns a buffer from a board, or the file that holds one, into a picture. */
export async function view(
  source: Path | Uint8Array | ArrayBuffer,
  options?: ViewOptions,
): Promise<ViewResult> {
  return viewFile(checkArgument('source', fileOrBytes, source), checkOptions('view', VIEW_OPTIONS, options));
}
