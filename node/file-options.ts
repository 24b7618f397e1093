/** Options that name files. */
import { fileURLToPath } from 'node:url';
import { CeuError } from '../base/errors.js';
import { isPlainObject, option, type Reader, unexpected } from '../base/options.js';
import { bytesOf, listOf } from '../base/values.js';
import type { Picture } from '../pipeline/picture.js';
import { type PictureSource, picture } from '../pipeline/values.js';

/** A path, or a `file:` URL. */
export type Path = string | { readonly href: string; readonly protocol: string };

export const path: Reader<Path, string> = {
  read(given) {
    const url = typeof given === 'string' && /^(file|https?):\/\//i.test(given) ? URL.parse(given) : given;
    if (url instanceof URL) {
      if (url.protocol === 'file:' && (url.host === '' || process.platform === 'win32'))
        return fileURLToPath(url);
      throw new CeuError(`${url.href} is not a file of this machine; download it first`);
    }
    if (typeof given === 'string') return given;
    throw unexpected('the path of a file', given);
  },
};

/** A file, or its bytes. */
export const fileOrBytes: Reader<Path | Uint8Array | ArrayBuffer, string | Uint8Array> = {
  read(given) {
    const source = typeof given === 'string' || given instanceof URL ? path.read(given) : bytesOf(given);
    if (source === undefined) throw unexpected('the path of a file, or its bytes', given);
    return source;
  },
};

/** A picture, the bytes of a picture's file, `pattern:NAME`, or the path of a picture, a Y4M video or raw frames. */
export type ImageSource = string | Uint8Array | Picture;

export const image: Reader<Path | Uint8Array | ArrayBuffer | PictureSource, ImageSource> = {
  read: (given) =>
    isPlainObject(given) || Object(given).data !== undefined ? picture.read(given) : fileOrBytes.read(given),
};

export const IMAGE_OPTIONS = {
  /** Several are shown in turn. */
  image: option(
    '--image <image>',
    listOf(image),
    'a picture, a Y4M video, pattern:NAME, or a .raw file of frames (default: the test card)',
  ),
};

export const RECORDING_OPTIONS = {
  trace: option('--trace <file>', path, 'write the register accesses'),
  vcd: option('--vcd <file>', path, 'write syncs, status and events as a waveform'),
};

export const REPORT_OPTIONS = {
  report: option('--report <file.html>', path, 'write a self-contained visual report'),
};

export const JUNIT_OPTIONS = {
  junit: option('--junit <file>', path, 'write the results as JUnit XML'),
};
