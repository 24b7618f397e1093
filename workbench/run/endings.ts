/** The ways in which an image's run ends, in words. */
import { createFinding, type Finding } from '../../base/finding.js';
import { formatDuration, hex } from '../../base/notation.js';
import type { CodeSite } from '../../base/place.js';
import { holds } from '../../emulator/ceu/memory-maps.js';
import type { FirmwareImage } from '../../readers/firmware/image.js';
import { wordAt } from '../../readers/firmware/segments.js';
import { plural } from '../text/layout.js';
import { FLASH, FLAT_BUILD } from './bootable.js';
import { describeStack, type StackFrame, siteOf } from './call-stack.js';
import type { Wait } from './wait-probe.js';
import type { Watchdog } from './watchdog.js';

type CallStack = readonly StackFrame[];

export const trapped = (stack: CallStack): Finding =>
  createFinding(
    'program-trapped',
    `The firmware stopped at a BKPT ${describeStack(stack)}. That is usually its error trap, and its last output may say why.`,
    { at: siteOf(stack) },
  );

export const interrupted = (stack: CallStack, time: number): Finding =>
  createFinding(
    'program-interrupted',
    `The run was stopped after ${formatDuration(time)} of virtual time, ${describeStack(stack)}.`,
    {
      at: siteOf(stack),
    },
  );

/** BXNS and BLXNS, with any register. */
const isBranchToNonSecure = (encoding: number): boolean =>
  encoding < 0x10000 && (encoding & 0xff07) === 0x4704;

/** Bytes that are no instruction of ours are our gap, unless they are no part of the firmware's code. */
export function unknownInstruction(
  image: FirmwareImage,
  address: number,
  encoding: number,
  stack: CallStack,
): Finding {
  const at = siteOf(stack);
  const [variable, where] = [image.symbols.variableAt(address), describeStack(stack)];
  const isErased =
    holds(FLASH, address) && [0, 2].every((back) => wordAt(image.segments, address - back) === undefined);
  if (variable || isErased) {
    const what = variable ? `the variable ${variable.name}` : 'erased flash';
    return createFinding('program-crashed', `The firmware crashed: it jumped into ${what}, ${where}.`, {
      at,
    });
  }
  const message = isBranchToNonSecure(encoding)
    ? `The firmware turns to its non-secure half ${where}. ${FLAT_BUILD}.`
    : `The emulator lacks the instruction ${hex(encoding, encoding < 0x10000 ? 4 : 8)} at ${hex(address)}, ${where}. ` +
      'That is a gap of the emulator, not a fault of the firmware.';
  return createFinding('emulator-gap', message, { at });
}

export interface Standstill {
  readonly watchdog: Watchdog;
  readonly wait: Wait;
  readonly usesCeu: boolean;
  /** A capture was started, and the firmware has not learnt of its end. */
  readonly awaitsFrame: boolean;
  /** Where it last wrote to the CEU or used the I²C bus, if it ever did. */
  readonly lastAtCamera: CodeSite | undefined;
  readonly takesKeys: boolean;
  readonly resets: number;
  /** Another finding says why, so there is no need to guess. */
  readonly isExplained: boolean;
}

const sentences = (...parts: readonly (string | false | undefined)[]): string =>
  parts.filter(Boolean).join('. ');

function situationOf({ watchdog, wait, usesCeu, awaitsFrame, resets }: Standstill): string {
  if (wait.isOurGap && !awaitsFrame)
    return sentences(
      "The firmware waits for a block that the emulator does not model, so the gap is ours and not the firmware's",
      wait.reading,
    );
  return sentences(
    usesCeu ? watchdog.situation : 'The program had not touched the CEU',
    wait.reading,
    resets > 0 && `It has reset the chip ${plural(resets, 'time')}`,
  );
}

function hintsOf({ wait, awaitsFrame, lastAtCamera, takesKeys, isExplained }: Standstill): string {
  if (isExplained || awaitsFrame || wait.isOurGap) return '';
  const { functions = [], calledFrom = lastAtCamera } = lastAtCamera ?? {};
  const isElsewhere =
    calledFrom?.file !== undefined && !wait.stack.some((frame) => functions.includes(frame.function ?? ''));
  return sentences(
    isElsewhere && `It last used the camera at ${calledFrom.file}:${calledFrom.line}`,
    wait.isBusy && 'It was still at work, so it may only need a higher limit',
    takesKeys && !wait.isBusy && 'If it waits for a key, pipe the keys in, as in `echo 1 | ceu run ...`',
    !lastAtCamera && 'If it is not meant to use the camera, give --time',
  );
}

/** `how` completes "It was stopped ...", where that was not for the wait limit. */
export function stuck(standstill: Standstill, how?: string): Finding {
  const { watchdog, wait } = standstill;
  const [place, situation, hints] = [describeStack(wait.stack), situationOf(standstill), hintsOf(standstill)];
  const message = how
    ? `${situation}. It was stopped ${place}, ${how}.`
    : watchdog.complaint(place, situation);
  return createFinding('program-stuck', hints ? `${message} ${hints}.` : message, { at: siteOf(wait.stack) });
}

export const endless = (stack: CallStack, frames: number, how: string): Finding =>
  createFinding(
    'program-stuck',
    `The firmware was stopped ${how} and ${plural(frames, 'frame')}, ${describeStack(stack)}. ` +
      'If it is meant to go on for ever, give --frames or --time.',
    { at: siteOf(stack) },
  );

export const outOfTime = (frames: number, wanted: number | undefined, stack: CallStack): Finding =>
  createFinding(
    'no-frame',
    `--time ended the run after ${plural(frames, 'frame')}${wanted ? `, and --frames asks for ${wanted}` : ', though the firmware uses the CEU'}. ` +
      `It was ${describeStack(stack)}.`,
    { severity: wanted ? 'error' : 'warning', at: siteOf(stack) },
  );
