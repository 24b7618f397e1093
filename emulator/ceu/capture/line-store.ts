/** Puts a range of output lines where the address registers say, through the scaler or the plain copy. */
import { arena } from '../../../pipeline/arena.js';
import { ADDRESS_SPACE } from '../memory.js';
import type { Stored } from '../observer.js';
import type { CeuSettings } from '../settings.js';
import type { Outlet } from './transfer.js';

/** Makes lines `first` up to `end`, given where line 0 of each plane would go. */
export type MakeLines = (first: number, end: number, luma: number, chroma: number, stride: number) => void;

/** How many chroma lines the first `lines` output lines have. */
export function chromaLinesIn({ mode, halveChroma }: CeuSettings, lines: number): number {
  if (mode !== 'image capture') return 0;
  return halveChroma ? Math.ceil(lines / 2) : lines;
}

const extentOf = ({ lines, stride, length }: Stored): number =>
  lines === 0 ? 0 : (lines - 1) * stride + length;

/** True unless the order of the writes matters or an address wraps. */
function canWriteInPlace(luma: Stored, chroma: Stored): boolean {
  const [lumaEnd, chromaEnd] = [luma.address + extentOf(luma), chroma.address + extentOf(chroma)];
  const apart = chroma.lines === 0 || lumaEnd <= chroma.address || chromaEnd <= luma.address;
  return luma.stride >= luma.length && apart && Math.max(lumaEnd, chromaEnd) <= ADDRESS_SPACE;
}

/** Stores lines that lie within one bundle, and gives the number of bytes. */
function storeRun(
  settings: CeuSettings,
  outlet: Outlet,
  length: number,
  first: number,
  end: number,
  make: MakeLines,
): number {
  const { stride, bundleSize } = settings;
  const { memory } = outlet;
  const addresses = settings.addresses[Math.floor(first / bundleSize) % 2 === 0 ? 0 : 1];
  const chromaBefore = (line: number): number => chromaLinesIn(settings, line);
  const plane = (base: number, skipped: number, lines: number): Stored => ({
    address: (base + skipped * stride) % ADDRESS_SPACE,
    length,
    lines,
    stride,
  });
  const luma = plane(addresses.luma, first % bundleSize, end - first);
  const chroma = plane(
    addresses.chroma,
    chromaBefore(first % bundleSize),
    chromaBefore(end) - chromaBefore(first),
  );
  const makeAt = (lumaAt: number, chromaAt: number, step: number): void =>
    make(first, end, lumaAt - first * step, chromaAt - chromaBefore(first) * step, step);

  if (canWriteInPlace(luma, chroma)) {
    const place = (area: Stored): number =>
      area.lines > 0 ? memory.contiguous(area.address, extentOf(area)) : 0;
    // If two planes share a page, placing the second can move the first. After that, neither moves.
    place(luma);
    const chromaAt = place(chroma);
    makeAt(place(luma), chromaAt, stride);
  } else {
    arena.borrow((luma.lines + chroma.lines) * length, ({ address }) => {
      const staged = (row: number): Uint8Array => arena.view({ address: address + row * length, length });
      makeAt(address, address + luma.lines * length, length);
      for (let line = first; line < end; line++) {
        memory.write(luma.address + (line - first) * stride, staged(line - first));
        if (chromaBefore(line + 1) === chromaBefore(line)) continue;
        const row = chromaBefore(line) - chromaBefore(first);
        memory.write(chroma.address + row * stride, staged(luma.lines + row));
      }
    });
  }
  outlet.stored(luma);
  if (chroma.lines > 0) outlet.stored(chroma);
  return (luma.lines + chroma.lines) * length;
}

/** Stores lines of `length` bytes, and gives the number of bytes. */
export function storeLines(
  settings: CeuSettings,
  outlet: Outlet,
  length: number,
  first: number,
  end: number,
  make: MakeLines,
): number {
  let bytes = 0;
  for (let line = first; line < end; ) {
    const runEnd = Math.min(end, line - (line % settings.bundleSize) + settings.bundleSize);
    bytes += storeRun(settings, outlet, length, line, runEnd, make);
    line = runEnd;
  }
  return bytes;
}
