/** The files that `check` is given: which are worth reading, and what each one is. */

import { CeuError } from '../../../base/errors.js';
import { looksBinary, withoutLogging } from '../../../readers/lines.js';
import { isProjectFile } from '../../../readers/project/build.js';
import { type DecodedFile, decodeFile } from '../../../readers/source-file.js';

export interface ProjectFile {
  /** Its path, with `/` between the parts. */
  readonly name: string;
  readonly bytes: Uint8Array;
  /** It was found in a folder and not named, so it is passed over in silence if it is of no use. */
  readonly found?: boolean | undefined;
  /** It is there only for the sensor's tables that the set-up names. */
  readonly isTable?: boolean | undefined;
}

/** `other` is a dump, a trace, or a sensor's writes as text. */
export type Kind =
  'configuration.xml' | 'ra_cfg.txt' | 'devicetree' | 'Kconfig' | 'project file' | 'C' | 'other';

export interface Input extends DecodedFile {
  readonly kind: Kind;
  readonly found: boolean;
}

const MIB = 2 ** 20;

export const LIMITS = {
  /** Of one file that is named, which may be a long trace. */
  namedBytes: 256 * MIB,
  /** A larger file in a folder is a picture or a model written as C. */
  foundBytes: 4 * MIB,
  folderBytes: 128 * MIB,
  /** Files and folders that are looked at. */
  entries: 50_000,
  /** Of XML, a devicetree or a summary. */
  configurationBytes: 16 * MIB,
} as const;

export const inMebibytes = (bytes: number): string => `${bytes / MIB} MiB`;

const C_NAME = /\.(c|h|cc|cpp|cxx|hpp|inc|ino)$/i;
const DEVICETREE_NAME = /\.(dts|dtsi|dtso|overlay)$/i;
const WANTED_NAME = /(^|\/)(configuration\.xml|ra_cfg\.txt|prj\.conf)$/i;
/** Renesas' packs, an RTOS, a library, and what tools leave behind. */
const OTHERS_CODE =
  /(^|\/)(\.[^./][^/]*|ra\/(fsp|arm|aws|microsoft|tes|segger|lvgl|npu|mcu-tools)|node_modules|CMakeFiles|CMSIS\w*|FreeRTOS(-Kernel)?|rt-thread|threadx|lvgl|SEGGER_RTT|Debug|Release|twister-out)\//i;
const BUILD_OUTPUT = /(^|\/)build[^/]*\/(.*)/i;

/** Whether a folder may hold something to read. The path begins below the folder that was given. */
export function worthEntering(path: string): boolean {
  const inBuild = BUILD_OUTPUT.exec(`${path}/`)?.[2];
  // Of a build, only Zephyr's merged tree is wanted. Sysbuild puts it one folder deeper.
  return !OTHERS_CODE.test(`${path}/`) && (inBuild === undefined || /^([^/]+\/)?(zephyr\/)?$/.test(inBuild));
}

/** The same for a file. */
export function worthReading(path: string): boolean {
  if (OTHERS_CODE.test(path)) return false;
  if (BUILD_OUTPUT.test(path)) return /\/zephyr\/zephyr\.dts$/.test(path);
  return [C_NAME, DEVICETREE_NAME, WANTED_NAME].some((pattern) => pattern.test(path));
}

export const baseName = (name: string): string => name.slice(name.lastIndexOf('/') + 1);

/** With its last slash. */
export const folderOf = (name: string): string => name.slice(0, name.lastIndexOf('/') + 1);

const FSP_STRUCTURE = /\b(capture_cfg_t|ceu_extended_cfg_t)\b/;
/** Far enough into a text to tell what it is. */
const HEAD = MIB;

function kindOf({ name, text }: DecodedFile): Kind {
  if (C_NAME.test(name)) return 'C';
  if (isProjectFile(name) || baseName(name) === '.project') return 'project file';
  if (DEVICETREE_NAME.test(name)) return 'devicetree';
  if (/\.conf$/.test(name)) return 'Kconfig';
  const head = text.slice(0, HEAD);
  if (
    /<raConfiguration\b|<module\s[^<>]*module\.driver\./.test(head) ||
    /(^|\/)configuration\.xml$/i.test(name)
  )
    return 'configuration.xml';
  if (/^FSP Configuration\b|^[ \t]*Instance "[^"\n]*\(r_ceu\)"/im.test(head)) return 'ra_cfg.txt';
  if (/^[ \t]*(\/dts-v1\/|&\w+\s*\{|compatible\s*=\s*"renesas,)/m.test(head)) return 'devicetree';
  return FSP_STRUCTURE.test(head) ? 'C' : 'other';
}

/** Decodes the files, and leaves out those that were found and are no text. */
export function inputsOf(files: readonly ProjectFile[]): Input[] {
  return files.flatMap(({ name, bytes, found = false }) => {
    const tooLarge = (most: number): CeuError =>
      new CeuError(`cannot read ${name}: it is larger than ${inMebibytes(most)}`);
    if (found && bytes.length > (isProjectFile(name) ? LIMITS.configurationBytes : LIMITS.foundBytes))
      return [];
    if (bytes.length > LIMITS.namedBytes) throw tooLarge(LIMITS.namedBytes);
    const file = decodeFile(name, bytes);
    if (looksBinary(file.text.slice(0, 2 ** 16))) {
      if (found) return [];
      throw new CeuError(`${name} is not text; a picture goes in --image, and ceu view shows a buffer`);
    }
    // The readers of dumps and tables take off a logger's prefixes themselves.
    const plain = found || bytes.length > HEAD ? file : { ...file, text: withoutLogging(file.text).text };
    const kind = kindOf(plain);
    if (kind !== 'other' && bytes.length > LIMITS.configurationBytes)
      throw tooLarge(LIMITS.configurationBytes);
    return [{ ...(kind === 'other' ? file : plain), kind, found }];
  });
}
