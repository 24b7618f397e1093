/** Refuses an image that no RA8 would start from reset, with the cause and the next step. */
import { indexOfBytes } from '../../base/bytes.js';
import { CeuError } from '../../base/errors.js';
import { hex } from '../../base/notation.js';
import { holds } from '../../emulator/ceu/memory-maps.js';
import type { FirmwareImage } from '../../readers/firmware/image.js';
import { type Segment, wordAt } from '../../readers/firmware/segments.js';

const MIB = 2 ** 20;
/** Wide enough for every part, and for both banks. */
export const FLASH = { address: 0x02000000, length: 4 * MIB };
export const NON_SECURE_FLASH = { address: 0x12000000, length: 4 * MIB };

/** SG, with which secure code begins each entry for non-secure code. */
const SECURE_GATEWAY = [0x7f, 0xe9, 0x7f, 0xe9] as const;

export const FLAT_BUILD =
  'TrustZone is not modelled, so build the camera code as a flat (non-TrustZone) project, and run that image';

/** It begins with a stack pointer in RAM, and the address of Thumb code that the image holds. */
function hasVectorTable(segments: readonly Segment[], address: number): boolean {
  const [stack = 0, reset = 0] = [wordAt(segments, address), wordAt(segments, address + 4)];
  const hasCode = segments.some(({ address, bytes }) => holds({ address, length: bytes.length }, reset));
  return stack >= 0x20000000 && stack < 0xa0000000 && reset % 2 === 1 && hasCode;
}

/** Each gateway is followed by a branch, B.W, whose first halfword begins with the bits 11110. */
function hasSecureGateway({ address, bytes }: Segment): boolean {
  const at = holds(FLASH, address) ? indexOfBytes(bytes, SECURE_GATEWAY) : -1;
  return at >= 0 && (address + at) % 8 === 0 && (bytes[at + 5] ?? 0) >> 3 === 0b11110;
}

function whyNotBootable({ segments }: FirmwareImage): string | undefined {
  const inFlash = segments.find(({ address }) => holds(FLASH, address));
  if (segments.some(({ address }) => holds(NON_SECURE_FLASH, address)))
    return `it ${inFlash ? 'holds a TrustZone pair' : 'is the non-secure half of a TrustZone pair'}. ${FLAT_BUILD}`;
  if (segments.some(hasSecureGateway)) return `it is the secure half of a TrustZone pair. ${FLAT_BUILD}`;
  if (hasVectorTable(segments, FLASH.address)) return undefined;

  if (!inFlash)
    return (
      `it loads at ${hex(segments[0]?.address ?? 0)}, so it is not for an RA8, whose flash is at ${hex(FLASH.address)}. ` +
      'Images run for RA8D1, RA8M1, RA8E1, RA8P1 and RA8D2; for another chip, give its sources to ceu check'
    );
  if (inFlash.address > FLASH.address)
    return (
      `it has no vector table at ${hex(FLASH.address)}, and begins at ${hex(inFlash.address)}. If it is for the second core, ` +
      "which is not modelled, run the first core's image (CPU0). If a boot loader starts it, join the two HEX files and run that"
    );
  const words = [0, 4].map((offset) => hex(wordAt(segments, FLASH.address + offset) ?? 0));
  return (
    `it has no vector table: it begins with ${words.join(' and ')}, which are not a stack pointer in RAM and the odd ` +
    `address of its reset handler. See that the linker script keeps the table, and puts it first at ${hex(FLASH.address)}`
  );
}

export function requireBootable(image: FirmwareImage): void {
  const reason = whyNotBootable(image);
  if (reason) throw new CeuError(`${image.name}: ${reason}`);
}
