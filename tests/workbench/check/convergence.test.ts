/** After `--fix`, a second check is clean, or names what no register can fix. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { extract, FIELD, insert } from '../../../emulator/ceu/registers/fields.js';
import { correctedLines, correctedRegisters } from '../../../workbench/check/explain/corrected-registers.js';
import { asDump, checkText, FETCH, faultsOf, HALVED, IMAGE, STREAM, WOVEN } from '../../support/set-ups.js';

const owning = (bytes) => `0x0c000000+${bytes}`;
const VALID = {
  image: [IMAGE, '128x96:UYVY', 'NV16', owning(24576)],
  offset: [
    { ...IMAGE, CAMCR: 0x303, CAMOR: 16, CDOCR: 7 },
    '128x96:YUYV,lead=16,hsync=low,vsync=low,hd=continuous',
    'NV21',
    owning(18432),
  ],
  fetch: [FETCH, '128x96:UYVY', 'UYVY', owning(24576)],
  pulse: [
    { ...FETCH, CAMOR: 0x50000, CDOCR: 0x16 },
    '128x96:RGB565_BE,hd=continuous,vblank=8,vpulse=2,vback=3',
    'RGB565',
    owning(24576),
  ],
  grey: [
    { ...FETCH, CAPWR: 0x006000b8, CFSZR: 0x0060005c, CDWDR: 0xb8 },
    '188x96:GREY',
    'GREY',
    owning(17664),
  ],
  stream: [{ ...STREAM, CAPWR: 0, CFSZR: 0, CDWDR: 0 }, '128x96:GREY', 'GREY', owning(12288)],
  woven: [WOVEN, '128x192:UYVY,fields=TB', 'NV16', owning(49152)],
  halved: [
    { ...HALVED, CAPWR: 0x00c00200, CFSZR: 0x00600080, CDWDR: 0x80, CDACR: 0x0c003000 },
    '256x192:UYVY',
    'NV16',
    owning(24576),
  ],
};

const SET_UP = /^(CAPCR|CAMCR|CMCYR|CAMOR|CAPWR|CAIFR|CFLCR|CFSZR|CDWDR|CD[AB][YC]R|CFWCR|CLFCR|CDOCR)$/;
const FIELDS = Object.values(FIELD).filter(({ register }) => SET_UP.test(register));
const SIZES = ['CAPWR', 'CFSZR', 'CDWDR', 'CAMOR', 'CFLCR'];

const ofField = fc
  .tuple(
    fc.constantFrom(...FIELDS),
    fc.oneof(
      fc.constantFrom(0, 0.25, 0.5, 2, 4).map((times) => (value) => Math.floor(value * times)),
      fc.integer({ min: -64, max: 64 }).map((by) => (value) => value + by),
      fc.nat(9).map((bit) => (value) => value ^ (1 << bit)),
    ),
  )
  .map(([{ name, register, width }, change]) => (registers) => {
    const value = registers[register] ?? 0;
    const range = 2 ** width;
    return { [register]: insert(name, value, ((change(extract(name, value)) % range) + range) % range) };
  });
const ofRegister = fc
  .tuple(
    fc.constantFrom(...SIZES),
    fc.constantFrom(
      () => 0,
      (value) => (value << 16) | (value >>> 16),
      (value) => value - 0x10001,
    ),
  )
  .map(([register, change]) => (registers) => ({ [register]: change(registers[register] ?? 0) >>> 0 }));

function slipped(valid, slips) {
  const registers = { ...valid };
  for (const slip of slips) Object.assign(registers, slip(registers));
  return registers;
}

test.each(Object.entries(VALID))(
  'up to three slips in %s are fixed in one go',
  (_, [valid, signal, format, buffer]) =>
    fc.assert(
      fc.asyncProperty(
        fc
          .array(fc.oneof(ofField, ofField, ofRegister), { minLength: 1, maxLength: 3 })
          .map((slips) => asDump(slipped(valid, slips))),
        fc.subarray([`# signal: ${signal}\n`, `# expect: ${format}\n`, '# chip: ra8d1\n']),
        fc.constantFrom(undefined, buffer),
        async (dump, comments, buffer) => {
          const options = { signal: undefined, buffer, image: 'pattern:bars' };
          const first = await checkText(comments.join('') + dump, options);
          const corrected = correctedRegisters(first);
          for (const { fix } of faultsOf(first)) expect(corrected).toMatchObject(fix);

          const second = await checkText(correctedLines(first).join('\n'), options);
          expect(faultsOf(second).filter(({ fix }) => Object.keys(fix).length > 0)).toEqual([]);
          // Only a larger buffer helps a frame that does not fit.
          const errors = faultsOf(second).filter(({ severity }) => severity === 'error');
          expect(
            errors.filter(({ rule }) => !/^(buffer-overrun|frame-exceeds-firewall)$/.test(rule)),
          ).toEqual([]);
          expect(second.frames).toBe(1);
        },
      ),
      { numRuns: Number(process.env.FC_RUNS ?? 25) },
    ),
);
