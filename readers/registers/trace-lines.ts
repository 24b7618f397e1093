/** The lines of a trace: `W offset value`, `R offset value`, `IRQ`, and `I2C W address bytes`. */
import type { AccessWidth } from '../../emulator/ceu/observer.js';
import { NAME_PATTERN, offsetNamed } from './addresses.js';
import { NotUnderstood, type RecordedTransfer } from './recording.js';

const ACCESS = new RegExp(
  `(?:^|[\\s\\]>:])([WR])\\s+(?:${NAME_PATTERN}|(?:0x)?([0-9a-f]{1,8}))(?:\\s*[,:=]\\s*|\\s+)(?:0x)?([0-9a-f]{1,8})(?:\\s*/([124]))?$`,
  'i',
);
const DAMAGED_ACCESS = /(?:^|[\]>:]\s*)[WR]\s+0x/i;
const INTERRUPT = /(?:^|[\]>:]\s*|^[\d.:TZ -]+\s)IRQ$/i;
const I2C = /^I2C\s+([WR])\b(.*)/i;
const TRANSFER = /^\s+0x([0-7]?[0-9a-f])((?:\s+(?:0x)?[0-9a-f]{1,2})*)(\s+NAK)?$/i;

export type TraceLine =
  | {
      readonly kind: 'write' | 'read';
      readonly address: number;
      readonly value: number;
      readonly bytes: AccessWidth;
    }
  | { readonly kind: 'interrupt' }
  | { readonly kind: 'i2c'; readonly transfer: Omit<RecordedTransfer, 'line'> };

const kindOf = (letter: string): 'write' | 'read' => (/w/i.test(letter) ? 'write' : 'read');

function readTransfer(direction: string, rest: string): TraceLine {
  const [, address, bytes = '', refused] = TRANSFER.exec(rest) ?? [];
  if (address === undefined)
    throw new NotUnderstood('an I²C transfer is I2C, W or R, a 7-bit address, and bytes in hex');
  const transfer = {
    kind: kindOf(direction),
    address: Number.parseInt(address, 16),
    bytes: Uint8Array.from(bytes.match(/\S+/g) ?? [], (byte) => Number.parseInt(byte, 16)),
    acknowledged: refused === undefined,
  };
  return { kind: 'i2c', transfer };
}

export function readTraceLine(line: string): TraceLine | undefined {
  const text = line.split(/#|\/\//, 1)[0]?.trimEnd() ?? '';
  const [, letter, rest = ''] = I2C.exec(text) ?? [];
  if (letter !== undefined) return readTransfer(letter, rest);
  const [, direction, name, suffix, place = '', value = '', bytes = '4'] = ACCESS.exec(text) ?? [];
  if (direction !== undefined) {
    const address = name ? offsetNamed(name, suffix) : Number.parseInt(place, 16);
    return {
      kind: kindOf(direction),
      address,
      value: Number.parseInt(value, 16),
      bytes: Number(bytes) as AccessWidth,
    };
  }
  if (INTERRUPT.test(text)) return { kind: 'interrupt' };
  if (DAMAGED_ACCESS.test(text)) throw new NotUnderstood('an access is W or R, an offset and a 32-bit value');
  return undefined;
}
