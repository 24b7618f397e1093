/** Picks the image out of what was opened. Sources that come with it let a finding show its line. */

import exampleSources from '#example/ra8-camera';
import image from '#example/ra8-camera/camera.elf';
import { baseName, inMebibytes, LIMITS } from '../../../workbench/check/evidence/files.js';
import { bytesOf, type OpenedFile } from '../parts/files.js';
import type { Firmware } from '../worker/run.js';

const IMAGE_NAME = /\.(elf|axf|out|hex|ihex|srec|s19|mot)$/i;
/** These have the lines of the sources. */
const ELF_NAME = /\.(elf|axf|out)$/i;
const SOURCE_NAME = /\.(c|h|cc|cpp|cxx|hpp|s)$/i;
const PICTURE_NAME = /\.(png|jpe?g|webp|bmp)$/i;

export const EXAMPLE = {
  name: 'ra8-camera',
  firmware: { name: 'camera.elf', bytes: image },
  sources: Object.entries(exampleSources).map(
    ([name, text]): OpenedFile => ({ name, content: new Blob([text]), found: true }),
  ),
};

export interface Opened {
  readonly firmware: Firmware | undefined;
  readonly sources: readonly OpenedFile[];
  readonly pictures: OpenedFile[];
}

const savedAt = ({ content }: OpenedFile): number => (content instanceof File ? content.lastModified : 0);

/** Of several images, the newest ELF. A file that was picked alone is told by its content, whatever its name. */
export async function openFirmware(files: readonly OpenedFile[]): Promise<Opened> {
  const sources = files.filter(({ name }) => SOURCE_NAME.test(name));
  const pictures = files.filter(({ name, found }) => !found && PICTURE_NAME.test(name));
  const others = files.filter(
    (file) => !file.found && !SOURCE_NAME.test(file.name) && !pictures.includes(file),
  );
  const [file = others[0]] = files
    .filter(({ name }) => IMAGE_NAME.test(name))
    .sort((a, b) => Number(ELF_NAME.test(b.name)) - Number(ELF_NAME.test(a.name)) || savedAt(b) - savedAt(a));
  if (file && file.content.size > LIMITS.namedBytes)
    throw new Error(`cannot read ${file.name}: it is larger than ${inMebibytes(LIMITS.namedBytes)}`);
  return { firmware: file && { name: file.name, bytes: await bytesOf(file) }, sources, pictures };
}

/** The image has the paths of the computer that built it, so the file whose path ends most alike is taken, if just one does. */
export function sourceNamed(path: string, sources: readonly OpenedFile[]): OpenedFile | undefined {
  const parts = path.split(/[\\/]/);
  let candidates = sources.filter(({ name }) => baseName(name) === parts.at(-1));
  for (let depth = 2; candidates.length > 1 && depth <= parts.length; depth++)
    candidates = candidates.filter(({ name }) => name.split('/').at(-depth) === parts.at(-depth));
  return candidates.length === 1 ? candidates[0] : undefined;
}
