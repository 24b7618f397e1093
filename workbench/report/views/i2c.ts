import { hex } from '../../../base/notation.js';
import type { I2cTransfer } from '../../../emulator/ceu/observer.js';
import { plural } from '../../text/layout.js';
import { type Content, type Html, html, panel } from '../html.js';
import type { ReportRecording } from '../recorder.js';

const MOST_BYTES = 16;
/** More transfers than this start folded. */
const MOST_OPEN = 24;

const digits = (bytes: Uint8Array): string[] => Array.from(bytes, (byte) => hex(byte, 2).slice(2));

/** A write begins with the number of a register, of `registerBytes`. */
function transferView(
  { time, address, kind, bytes, acknowledged }: I2cTransfer,
  registerBytes: number,
): Html {
  const first = kind === 'write' && acknowledged && bytes.length >= registerBytes ? registerBytes : 0;
  const data = digits(bytes.subarray(first, first + MOST_BYTES)).join(' ');
  return html`<li class="${acknowledged ? kind : 'bad'}"><small>${(time / 1e6).toFixed(3)} ms</small>
    ${hex(address, 2)} ${kind === 'write' ? 'W' : 'R'}
    ${first > 0 && html`<b>0x${digits(bytes.subarray(0, first))}</b>`}
    ${data}${bytes.length > first + MOST_BYTES && ' …'}${!acknowledged && html` <b>NACK</b>`}</li>`;
}

export function i2cView({ board, i2c: { first, count, refused } }: ReportRecording): Content {
  if (count === 0) return undefined;
  const registerBytes = board.sensor.device?.chip.registerBytes ?? 0;
  return panel(
    'i2c',
    'I²C',
    `${plural(count, 'transfer')}${refused > 0 ? `, ${refused} not acknowledged` : ''}`,
    html`<details${(count <= MOST_OPEN || refused > 0) && ' open'}>
      <summary>${first.length < count ? `The first ${first.length}` : 'Each'}: time, address, direction, register and data</summary>
      <ol>${first.map((transfer) => transferView(transfer, registerBytes))}</ol></details>`,
  );
}
