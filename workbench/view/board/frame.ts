/** Reads a board's frame, where that is safe, and doubts the zeros in it. */
import { concatBytes } from '../../../base/bytes.js';
import { createFinding, type Finding, isFault } from '../../../base/finding.js';
import { hex } from '../../../base/notation.js';
import type { Chip } from '../../../emulator/ceu/chips.js';
import { type AddressRange, ceuReaches } from '../../../emulator/ceu/memory-maps.js';
import { type DebugTarget, UnreadableAddress, ZEROS_FOR_A_FAULT } from './target.js';

export interface BoardFrame {
  readonly spans: readonly AddressRange[];
  /** Those of the spans, one after another. */
  readonly bytes: Uint8Array;
  /** The bytes of each span. */
  readonly parts: readonly Uint8Array[];
}

/** Reading a peripheral can change it. `findings` are those about the registers. */
export function whyNotToRead(
  spans: readonly AddressRange[],
  chip: Chip,
  findings: readonly Finding[],
): string | undefined {
  if (findings.some(({ rule }) => rule === 'buffer-unreachable')) return 'the CEU cannot have written it';
  const outside = findings.find(({ rule }) => rule === 'address-outside-ram');
  const isExternal = chip.bus !== undefined && spans.every(({ address }) => ceuReaches(chip, address));
  return outside && (isFault(outside) || !isExternal)
    ? 'it lies outside the RAM that is known, where a read could disturb a peripheral'
    : undefined;
}

/** Or the reason why it could not be read. */
export async function readFrame(
  target: DebugTarget,
  spans: readonly AddressRange[],
  showProgress?: (text: string) => void,
): Promise<BoardFrame | string> {
  const total = spans.reduce((sum, { length }) => sum + length, 0);
  const parts: Uint8Array[] = [];
  let before = 0;
  const show = (done: number): void =>
    showProgress?.(
      `reading the board's buffer: ${Math.floor((100 * (before + done)) / total)}% of ${total} bytes`,
    );
  try {
    for (const { address, length } of spans) {
      parts.push(await target.read(address, length, show));
      before += length;
    }
  } catch (error) {
    if (error instanceof UnreadableAddress) return error.message;
    throw error;
  }
  return { spans, parts, bytes: concatBytes(parts) };
}

/** For a server that may answer a faulting read with zeros. What they seem to show of the frame may not be so. */
export function withZerosInDoubt(findings: readonly Finding[], { spans, parts }: BoardFrame): Finding[] {
  const blank = spans.find((_, index) => parts[index]?.every((byte) => byte === 0));
  if (blank) {
    const message = `All ${blank.length} bytes at ${hex(blank.address)} read as 0. Either no frame has been stored there, or ${ZEROS_FOR_A_FAULT}.`;
    return [createFinding('buffer-unread', message)];
  }
  const endsInZeros = parts.some((part) => part.at(-1) === 0);
  return findings.map((finding) =>
    endsInZeros && finding.rule === 'frame-incomplete'
      ? { ...finding, message: `${finding.message} It may also be that ${ZEROS_FOR_A_FAULT}.` }
      : finding,
  );
}
