import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CeuError } from '../../../base/errors.js';
import { loadCParser } from '../../../node/c-parser.js';
import { readRecording } from '../../../readers/registers/read.js';

async function read(text) {
  const recording = await readRecording({ name: 'regs.txt', text }, { loadParser: loadCParser });
  const steps = Array.from({ length: recording.steps.length }, (_, index) => recording.steps.at(index));
  return {
    ...recording,
    steps,
    values: Object.fromEntries(steps.map(({ offset, value }) => [offset, value])),
  };
}

test.each([
  'CAPWR=0x01E00500',
  'capwr: 01e00500',
  'CAPWR = 0x01e0 0500',
  "CAPWR = H'01E0 0500",
  'CAPWR：０ｘ０１Ｅ００５００',
  'CAPWR 0x1e00500',
  'CAPWR = 31458560',
  'CAPWR = 01E00500h',
  'CAPWR (0x14) = 0x01e00500',
  'CAPWR [0xfe910014]: 0x01e00500',
  'CAPWR 0x14 0x01e00500',
  '0xfe910014 CAPWR = 0x01e00500',
  '0x14 CAPWR: 0x01e00500',
  '[00:00:01.234,000] <inf> ceu: CEU_CAPWR = 0x01e00500 (31458560)',
  '"CAPWR": "0x01e00500",',
  '| CAPWR | 0x01e00500 |',
  'CAPWR  0x01e00500  Window size: HWDTH=1280 VWDTH=480',
  '0xfe910014 <ceu_regs+20>:\t0x01e00500',
  '0xfe910014 <CAPWR>: 0x1e00500',
  '0xfe910014:\t0x00\t0x05\t0xe0\t0x01',
  'e8210014: 0500 01e0    ....',
  '00000014: 01e00500',
  '(gdb) p/x R_CEU->CAPWR\n$3 = 0x1e00500',
  'uart:~$ devmem 0x40348014\nUsing data width 32\nRead value 0x1e00500',
  'Read at address  0xE8210014 (0xb6f00014): 0x01E00500',
  'root@board:~# devmem 0xe8210014 32 0x01e00500',
  '=> mw.l e8210014 01e00500',
  'CEU.CAPWR.LONG = (uint32_t)(480u << 16) + 2 * 640;',
  '#define W 640\n#define CAPWR 0x14\nceu_write(ceu, CAPWR, (480 << 16) | (W * 2));',
  'ceu_write(ceu, CAPWR,\n  (480 << 16) /* lines\n CAPWR = 1 */\n  | 1280);',
  'R_CEU->CAPWR = 0xffff0000; R_CEU->CAPWR &= ~0xfe1f0000; R_CEU->CAPWR |= BIT(10) | 0400;',
  'R_CEU->CAPWR_b.VWDTH = 480;\nR_CEU->CAPWR_b.HWDTH = 1280;',
  '*(volatile uint32_t *)0x40348014 = 0x01e00500;',
  'CEU_REG(0x14) = 0x01e00500u;',
  'writel(0x01e00500, base + CAPWR);',
  'writel(0x01e00500, base + 0x14);',
  'CAPWR\t0x01e00500\t0xe8210014',
  'CAPWR @ 0x40348014 = 0x01e0_0500',
  'CEU.CAPWR_A.BIT.VWDTH = 480; CEU.CAPWR_A.BIT.HWDTH = 1280;',
  'R_CEU->CAPWR = (480U << R_CEU_CAPWR_VWDTH_Pos) | (1280 & R_CEU_CAPWR_HWDTH_Msk);',
  '#define PACK(h, w) (((h) << 16) | (w))\nconst int w = 640, h = 480;\nCEU.CAPWR = PACK(h, 2 * w);',
  'u32 capwr;\ncapwr = 480;\ncapwr <<= 16; capwr |= 1280;\nret = ceu_write(ceu, CAPWR, capwr);',
  'ceu_write(ceu, CAPWR, 1280);\nu32 old = ceu_read(ceu, CAPWR);\nceu_write(ceu, CAPWR, old + 0x1e00000);',
  '#define UNIT 0xe8210000\n*(volatile u32 *)(UNIT + 0x14) = 0x01e00500;\n*(u32 *)(GPIO_BASE + 0x38) = 1;',
  'while (R_CEU->CSTSR & 1) {}\nR_CEU->CAPWR = 0x01e00500;\nwhile (!R_CEU->CETCR_b.CPE);',
  '[ 3.14] ceu: w 0xe8210014 01e00500  # window',
])('%j sets CAPWR', async (text) => {
  const { values, unreadable } = await read(text);
  expect([values, unreadable]).toEqual([{ 20: 0x01e00500 }, []]);
});

test('several values share a line, and digits without 0x are hex if any must be', async () => {
  expect((await read('CDWDR=140 CAPWR=1e00500, CFLCR=20002000')).values).toEqual({
    56: 0x140,
    20: 0x01e00500,
    48: 0x20002000,
  });
  expect((await read('CDWDR=140 CAPWR=0x1e00500')).values[0x38]).toBe(140);
});

test('digits without 0x are hex if in decimal they set bits that do not exist', async () => {
  expect(await read('CAMCR=10 CDWDR=500')).toMatchObject({
    values: { 8: 0x10, 56: 0x500 },
    guessedBase: 'hex',
  });
  expect(await read('CAMCR=16 CDWDR=500')).toMatchObject({
    values: { 8: 16, 56: 500 },
    guessedBase: 'decimal',
  });
});

test('plane B is reached by name and by address', async () => {
  expect((await read('CDAYR_B = 8\ne8211040: 00000010')).values).toEqual({ 4156: 8, 4160: 16 });
});

test('a write to CETCR in C is not taken for flags that were set', async () => {
  expect((await read('ceu_write(ceu, CETCR, ~1);\nCDOCR = 7')).values).toEqual({ 100: 7 });
});

test('a macro that expands without end leaves its register unknown', async () => {
  const { unknown } = await read('#define A (A + A)\nCEU.CAPWR = A;');
  expect(unknown).toMatchObject([{ offset: 20, line: 2, why: '"A" expands without end' }]);
});

test('a comment that is never closed is reported', async () => {
  expect((await read('CDOCR = 7\n/* old\nCDWDR = 8')).unreadable).toMatchObject([{ line: 2 }]);
});

test("U-Boot's text column is not taken for a value, even when it looks like one", async () => {
  expect((await read('e821003c: 34333231 38373635    12345678')).values).toEqual({
    60: 0x34333231,
    64: 0x38373635,
  });
});

test('a trace keeps its order, widths and line numbers', async () => {
  const { kind, steps } = await read('# head\nW 0x08 0x10 /2\n\nIRQ\nR 0x74 0x00000001');
  expect([kind, ...steps]).toEqual([
    'trace',
    { kind: 'write', offset: 8, value: 16, bytes: 2, line: 2 },
    { kind: 'interrupt', offset: 0, value: 0, bytes: 4, line: 4 },
    { kind: 'read', offset: 0x74, value: 1, bytes: 4, line: 5 },
  ]);
});

test.each([
  ['CAPWR = 0x01e0zz00', /not a number/],
  ['CAPWR = 0x01e0 05 00', /does not end/],
  ['CAPWR = 0x101e00500', /32 bits/],
  ['CAPWR = 1.5', /not a number/],
  ['R_CEU->CAPWR = height << 16;', /"height" is not known/],
  ['R_CEU->CAPWR = process.exit(3);', /not known/],
  ['R_CEU->CAPWR = 1 / 0;', /divides by zero/],
  ['R_CEU->CAPWR = big ? 1 : 2;', /not known/],
  ['R_CEU->CAPWR_b.JPG = 1;', /no field JPG/],
  ['CAPWR =', /missing/],
  ['u32 v = 1; v |= flags; R_CEU->CAPWR = v;', /"flags" is not known/],
  ['*(u32 *)(CEU_BASE + 0x14) = width;', /"width" is not known/],
  ['CAPWR++', /missing/],
  ['CAWPR = 0x01e00500', /no register CAWPR \(is it CAPWR\?\)/],
  ['W 0x14 oops', /an access is/],
  ['fe910010: 00000000 01e0#500', /not a hex value/],
  ['0xfe910010:\tCannot access memory at address 0xfe910010', /no whole register/],
  ['# devmem 0xfe910014 32\nBus error', /no value follows/],
])('%j is reported with its line number', async (text, why) => {
  const { unreadable, values } = await read(`CDOCR = 7\n\n${text}\nCDWDR = 8`);
  expect(unreadable).toMatchObject([
    { line: 3, text: text.split('\n')[0].replace('\t', ' '), why: expect.stringMatching(why) },
  ]);
  expect(values).toEqual({ 100: 7, 56: 8 });
});

test.each(
  [
    ['hello\nworld', /no CEU register found in regs.txt/],
    ['e8220000: 00000000 00300000', /line 1 shows memory at 0xe8220000, but a CEU is at .*0xe8210000/],
    ['\nCAPWR = what', /line 2 names one/],
    [`CAPWR = ${'('.repeat(50_000)}1`, /line 1: .*nested more than 64/],
    [`CAPWR = ${'~'.repeat(50_000)}1`, /nested more than 64/],
    ['x'.repeat(2 ** 20 + 1), /longer than 1 MiB/],
    ['# signal: 1x1:YUYV\nCDOCR = 7', /line 1: a signal must be/],
  ].map(([text, message]) => ({ text, message })),
)('an input is refused with $message', async ({ text, message }) => {
  await expect(read(text)).rejects.toThrow(message);
});

test('any jumble of the pieces of dumps is read or refused, and never crashes', async () => {
  const pieces = [
    'CAPWR',
    'CETCR_B',
    '_b',
    '.',
    'JPG',
    'u32 v',
    'v',
    '#define v',
    '=',
    ' ',
    ' ',
    '\n',
    '0x',
    '14',
    'fe910014',
    ':',
    '(',
    ')',
    '<<',
    '|',
    '/*',
    '*/',
    '#',
    'W ',
    'IRQ',
    'devmem ',
    ';',
    '{',
    ',',
    '-',
    '99999999999',
  ];
  await fc.assert(
    fc.asyncProperty(fc.array(fc.constantFrom(...pieces), { maxLength: 40, size: 'max' }), async (parts) => {
      try {
        for (const { value } of (await read(parts.join(''))).steps) expect(value >>> 0).toBe(value);
      } catch (error) {
        expect(error).toBeInstanceOf(CeuError);
      }
    }),
    { numRuns: 2000 },
  );
});
