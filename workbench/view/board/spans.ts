/** Where a board's registers say that its frame lies. */

import { hex } from '../../../base/notation.js';
import { storedSize } from '../../../emulator/ceu/capture/window-transfer.js';
import { ADDRESS_SPACE } from '../../../emulator/ceu/memory.js';
import type { AddressRange } from '../../../emulator/ceu/memory-maps.js';
import type { RegisterSet } from '../../../emulator/ceu/registers/register-set.js';
import { readSettings, takesBothFields } from '../../../emulator/ceu/settings.js';
import { isWoven } from '../../../emulator/validator/footprint.js';

/** More than the largest frame that any chip but the SH7372 takes. */
const MOST_BYTES = 32 * 2 ** 20;

/** `otherwise` is the length to take where the registers give none. */
function streamSpans(registers: RegisterSet, otherwise: number): AddressRange[] {
  const { addresses, firewall } = readSettings(registers);
  const address = addresses[0].luma;
  const room = firewall + 1 - address;
  // CDSSR is the length of the last frame. It is 0 until one has ended.
  const length = registers.get('CDSSR') || (room > 0 && room <= MOST_BYTES ? room : otherwise);
  return [{ address, length }];
}

/** In the order of `--raw`: luma and then chroma, each field by field. */
function windowSpans(registers: RegisterSet): AddressRange[] {
  const settings = readSettings(registers);
  const { width, height } = storedSize(settings);
  const stride = settings.stride || width;
  const [top, bottom] = [settings.addresses[0], readSettings(registers, 'bottom').addresses[0]];
  const chromaLines =
    settings.mode === 'image capture' ? Math.ceil(height / (settings.halveChroma ? 2 : 1)) : 0;
  return (
    [
      ['luma', height],
      ['chroma', chromaLines],
    ] as const
  ).flatMap(([plane, lines]) => {
    const fields = takesBothFields(registers) ? [top[plane], bottom[plane]] : [top[plane]];
    const starts = isWoven({ registers, stride }) ? [Math.min(...fields)] : fields;
    return lines > 0 ? starts.map((address) => ({ address, length: stride * lines })) : [];
  });
}

/** Or the reason why there is nothing to read. */
export function frameSpans(registers: RegisterSet, streamBytes: number): AddressRange[] | string {
  const { mode, addresses } = readSettings(registers);
  if (addresses[0].luma === 0) return 'CDAYR is 0, so no capture has been started yet';
  if (registers.field('CBE')) return 'with bundle writes (CDOCR.CBE), memory holds only a part of the frame';
  const spans = mode === 'data enable fetch' ? streamSpans(registers, streamBytes) : windowSpans(registers);
  const total = spans.reduce((sum, { length }) => sum + length, 0);
  if (total === 0) return 'the registers give the frame no size';
  if (total <= MOST_BYTES && spans.every(({ address, length }) => address + length <= ADDRESS_SPACE))
    return spans;
  return `the registers give the frame an absurd size, ${total} bytes from ${hex(addresses[0].luma)}`;
}
