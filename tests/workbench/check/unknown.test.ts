/** Unknown is not zero. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { correctedLines, correctedRegisters } from '../../../workbench/check/explain/corrected-registers.js';
import {
  asDump,
  asList,
  checkDump,
  checkText,
  errorsOf,
  FETCH,
  faultsOf,
  HALVED,
  IMAGE,
  STREAM,
  WOVEN,
} from '../../support/set-ups.js';

const without = (registers, ...names) =>
  Object.fromEntries(Object.entries(registers).filter(([name]) => !names.includes(name)));
const checkList = (registers, options) => checkText(asList(registers), options);
const noteOf = ({ findings }) => findings.find(({ rule }) => rule === 'reset-values').message;
const code = (...statements) => statements.map((statement) => `R_CEU->${statement};\n`).join('');

const VALID = [
  [IMAGE, '128x96:UYVY', 'NV16', 24576],
  [
    { ...IMAGE, CAMCR: 0x303, CAMOR: 16, CDOCR: 7 },
    '128x96:YUYV,lead=16,hsync=low,vsync=low,hd=continuous',
    'NV21',
    18432,
  ],
  [{ ...FETCH, CDOCR: 0x16 }, '128x96:RGB565_BE', 'RGB565', 24576],
  [{ ...FETCH, CAMOR: 0x00100040 }, '192x128:UYVY', 'UYVY', 24576],
  [{ ...FETCH, CAMCR: 0x1010, CAPWR: 0x00600080 }, '128x96:UYVY,bus=16', 'UYVY', 24576],
  [STREAM, '128x96:GREY', 'GREY', 12288],
  [WOVEN, '128x192:UYVY,fields=TB', 'NV16', 49152],
  [
    { ...HALVED, CAPWR: 0x00c00200, CFSZR: 0x00600080, CDWDR: 0x80, CDACR: 0x0c003000 },
    '256x192:UYVY',
    'NV16',
    24576,
  ],
];

test('no part of a valid set-up earns an error, whatever is left out of the list', () =>
  fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...VALID).chain(([registers, signal, format, bytes]) =>
        fc.tuple(
          fc.subarray(Object.entries(registers), { minLength: 1 }).map(Object.fromEntries),
          fc.record({
            signal: fc.constantFrom(undefined, signal),
            expect: fc.constantFrom(undefined, format),
            buffer: fc.constantFrom(undefined, `0x0c000000+${bytes}`),
          }),
        ),
      ),
      async ([shown, options]) => {
        const result = await checkList(shown, { ...options, image: 'pattern:bars' });
        expect(errorsOf(result)).toEqual([]);
        expect(result.unknown.filter((name) => name in shown)).toEqual([]);
        for (const { fix } of result.findings)
          expect(Object.keys(fix).filter((name) => !(name in shown))).toEqual([]);
      },
    ),
    { numRuns: Number(process.env.FC_RUNS ?? 100) },
  ));

test('a clip that is not shown follows from the window, and is named as the next to print', async () => {
  const result = await checkList(without(IMAGE, 'CFSZR'));
  expect([result.unknown.includes('CFSZR'), result.registers.CFSZR, faultsOf(result)]).toEqual([
    true,
    '0x00000000',
    [],
  ]);
  expect(result.raw).toEqual((await checkDump(IMAGE)).raw);
  expect(noteOf(result)).toMatch(/^Not shown.*CFSZR.*Print CFSZR next/);
  expect(correctedRegisters(result)).not.toHaveProperty('CFSZR');
  expect(faultsOf(await checkText(correctedLines(result).join('\n'), { signal: undefined }))).toEqual([]);
});

test('the picture keeps a reset value that lets a frame through', async () => {
  const result = await checkList(without(IMAGE, 'CDOCR'), { expect: 'NV16' });
  expect(result.raw).toEqual((await checkDump({ ...IMAGE, CDOCR: 0 })).raw);
  expect([faultsOf(result), noteOf(result)]).toEqual([
    [],
    expect.stringContaining('CDOCR (it should be 0x00000017)'),
  ]);
});

test('with no size there is no frame and no signal, and what is shown is still judged', async () => {
  const result = await checkList({ CAMCR: 0x10, CDOCR: 0x10 }, { signal: undefined, expect: 'YUYV' });
  expect([result.signal, result.frames, result.raw.length]).toEqual(['unknown', 0, 0]);
  expect(faultsOf(result)).toMatchObject([{ rule: 'byte-order', fix: { CDOCR: '0x00000017' } }]);
  expect(JSON.stringify(result.findings)).not.toMatch(/640|480/);
});

test('a fault of the shown registers is found beside those that are not shown', async () => {
  const result = await checkList({ ...without(IMAGE, 'CDWDR', 'CDOCR'), CDACR: 0x0c001000 });
  expect(errorsOf(result)).toMatchObject([{ rule: 'planes-overlap', fix: { CDACR: '0x0c003000' } }]);
});

test('in C, a register that is never written has its reset value', async () => {
  const result = await checkText(code('CAPWR = 0x00600100', 'CDWDR = 128', 'CDOCR = 0x17'));
  expect([result.unknown, errorsOf(result).map(({ rule }) => rule)]).toEqual([[], ['clip-empty']]);
});

test.each([
  [[], 'address-unset'],
  [['CDACR = (uint32_t)frame + 128 * 48'], 'planes-overlap'],
])('planes in an array that only the linker places are judged by their offsets: %j', async (chroma, rule) => {
  const rest = [
    'CAPWR = 0x00600100',
    'CFSZR = 0x00600080',
    'CDWDR = 128',
    'CDOCR = 0x17',
    'CDAYR = (uint32_t)frame',
  ];
  const text = (...more) => `uint8_t frame[24576];\n${code(...rest, ...more)}`;
  expect(errorsOf(await checkText(text(...chroma)))).toEqual([
    expect.objectContaining({
      rule,
      fix: {},
      message: expect.stringContaining('CDACR should be CDAYR + 12288'),
    }),
  ]);
  expect(faultsOf(await checkText(text('CDACR = (uint32_t)frame + 128 * 96')))).toEqual([]);
});

test('a flag from the board is not explained away by a register that is not shown', async () => {
  const result = await checkText(`${asDump(without(IMAGE, 'CFSZR'))}CETCR = 0x00100300`);
  expect(faultsOf(result)).toMatchObject([{ rule: 'recorded-flag', field: 'VBP' }]);
});
