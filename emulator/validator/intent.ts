/** What the user says about the application, for the validator to hold the registers against. */
import { CeuError } from '../../base/errors.js';
import { parseAddress, parseBytes } from '../../base/notation.js';
import { type Checked, option, type Reader, unexpected } from '../../base/options.js';
import { parseRuleId } from '../../base/rules/catalogue.js';
import { listOf, numbersOf, parsed } from '../../base/values.js';
import { pixelFormat } from '../../pipeline/formats.js';
import { format } from '../../pipeline/values.js';
import type { AddressRange } from '../ceu/chips.js';
import { ADDRESS_SPACE } from '../ceu/memory.js';
import type { Intent } from './setup.js';

function parseBuffer(text: string): AddressRange {
  const [, address, length] = /^\s*(\w+)\s*\+\s*(\S.*?)\s*$/.exec(text) ?? [];
  if (address === undefined || length === undefined)
    throw new CeuError(`"${text}" is not a buffer; write ADDRESS+BYTES, such as 0x0c000000+153600`);
  return { address: parseAddress(address), length: parseBytes(length) };
}

const buffer: Reader<AddressRange | string, AddressRange> = {
  read(given) {
    const range = typeof given === 'string' ? parseBuffer(given) : numbersOf(given, 'address', 'length');
    if (!range) throw unexpected('"0x0c000000+153600" or { address, length }', given);
    if (range.address >= 0 && range.length > 0 && range.address + range.length <= ADDRESS_SPACE) return range;
    throw new CeuError('a buffer must hold at least one byte and lie within the 32-bit address space');
  },
};

const rule = parsed('the id of a rule', (id): string => parseRuleId(id));

export const INTENT_OPTIONS = {
  expect: option('--expect <FOURCC>', format, 'the pixel format that the application reads'),
  buffer: option('--buffer <ADDR+BYTES>', listOf(buffer, ','), 'the memory that the application owns'),
  ignore: option('--ignore <rule>', listOf(rule, ','), 'keep quiet about a rule (see ceu list rules)'),
};

export type IntentSettings = Checked<typeof INTENT_OPTIONS>;

export const readIntent = ({ expect, buffer = [] }: IntentSettings): Intent => ({
  expect: expect === undefined ? undefined : pixelFormat(expect),
  buffers: buffer,
});
