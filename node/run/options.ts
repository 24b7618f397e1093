import { type Checked, type Given, type Options, option, redescribed } from '../../base/options.js';
import { callback, duration, listOf, oneOf, text, whole } from '../../base/values.js';
import type { Board } from '../../emulator/board.js';
import { CHIP_OPTIONS, PROGRAM_OPTIONS } from '../../workbench/run/options.js';
import { fileOrBytes, path, RECORDING_OPTIONS } from '../file-options.js';
import { OPEN_OPTIONS } from '../open-board.js';

export const IMAGE_ONLY_OPTIONS = {
  ...CHIP_OPTIONS,
  project: option(
    '--project <folder>',
    path,
    "an image's sources, so that fixes come as FSP settings (default: the project around it)",
  ),
  debug: option('--debug <port>', whole(0, 65535), 'wait for GDB on this port of the loopback address'),
  input: option(undefined, text, "what is typed at an image's console"),
} satisfies Options;

export const RUN_OPTIONS = {
  firmware: option(undefined, fileOrBytes, 'an image: ELF, Intel HEX or S-records'),
  command: option(
    undefined,
    listOf(text),
    'a program that was built with compilerFlags(), and its arguments',
  ),
  ...OPEN_OPTIONS,
  sensor: redescribed(
    OPEN_OPTIONS.sensor,
    'a built-in sensor or a description file (default: what an image probes for; else ov2640)',
  ),
  chip: redescribed(
    OPEN_OPTIONS.chip,
    'an id, a part number or a board (default: what an image is for; else sh7724)',
  ),
  ...PROGRAM_OPTIONS,
  timeout: option('--timeout <time>', duration, 'most real time for the whole run (default: 60s)'),
  ...IMAGE_ONLY_OPTIONS,
  fsp: option(
    '--fsp [folder]',
    path,
    'build a bare-metal FSP project for this computer, and run that; with a program, that was built from it',
  ),
  ram: option(
    '--ram <ADDR+BYTES>',
    OPEN_OPTIONS.buffer,
    "for a program of this computer: plain memory in place of other peripherals' registers",
  ),
  ...RECORDING_OPTIONS,
  stdout: option(
    undefined,
    oneOf('stream', ['stdout', 'stderr', 'ignore']),
    "where the program's standard output goes",
  ),
  watch: option(undefined, callback<(board: Board) => void>(), 'called before the program starts'),
};

export type RunOptions = Given<typeof RUN_OPTIONS>;
export type RunSettings = Checked<typeof RUN_OPTIONS>;
export type ImageSettings = RunSettings & { readonly firmware: string | Uint8Array };

/** In nanoseconds. */
export const DEFAULT_TIMEOUT = 60e9;
