import fc from 'fast-check';
import { expect, test } from 'vitest';
import { hex } from '../../../base/notation.js';
import { extract, FIELD, insert } from '../../../emulator/ceu/registers/fields.js';
import { correctedRegisters } from '../../../workbench/check/explain/corrected-registers.js';
import { checkDump, errorsOf, FETCH, HALVED, IMAGE, rulesOf, STREAM, WOVEN } from '../../support/set-ups.js';

const owning = (bytes) => ({ buffer: `0x0c000000+${bytes}` });
const VALID = {
  image: [IMAGE, { expect: 'NV16', ...owning(24576) }],
  offset: [
    { ...IMAGE, CAMCR: 0x303, CAMOR: 16, CDOCR: 7 },
    { signal: '128x96:YUYV,lead=16,hsync=low,vsync=low,hd=continuous', expect: 'NV21', ...owning(18432) },
  ],
  fetch: [FETCH, { expect: 'UYVY', ...owning(24576) }],
  rgb: [
    { ...FETCH, CDOCR: 0x16 },
    { signal: '128x96:RGB565_BE', expect: 'RGB565', ...owning(24576) },
  ],
  stream: [STREAM, { signal: '128x96:GREY', expect: 'GREY', ...owning(12288) }],
  woven: [WOVEN, { signal: '128x192:UYVY,fields=TB', expect: 'NV16', ...owning(49152) }],
  halved: [
    { ...HALVED, CAPWR: 0x00c00200, CFSZR: 0x00600080, CDWDR: 0x80, CDACR: 0x0c003000 },
    { signal: '256x192:UYVY', expect: 'NV16', ...owning(24576) },
  ],
};

const SET_UP = [
  'CAPCR',
  'CAMCR',
  'CAMOR',
  'CAPWR',
  'CAIFR',
  'CFLCR',
  'CFSZR',
  'CDWDR',
  'CDAYR',
  'CDACR',
  'CDBYR',
  'CDBCR',
  'CFWCR',
  'CLFCR',
  'CDOCR',
];
const FIELDS = Object.values(FIELD).filter(({ register }) => SET_UP.includes(register));

/** Slips that people make, and plain noise. */
const slip = fc.oneof(
  fc.constantFrom(
    () => 0,
    (v) => 2 * v,
    (v) => Math.floor(v / 2),
  ),
  fc.integer({ min: -64, max: 64 }).map((by) => (v) => v + by),
  fc.nat(12).map((bit) => (v) => v ^ (1 << bit)),
);

function corrupted(registers, { name, register, width }, change) {
  const value = registers[register] ?? 0;
  const range = 2 ** width;
  return {
    ...registers,
    [register]: insert(name, value, ((change(extract(name, value)) % range) + range) % range),
  };
}

/** What the application sees: its buffer, and whether it was told that the frame is there. */
async function outcome(registers, options) {
  const buffers = [];
  const length = Number(options.buffer.split('+')[1]);
  const watch = (board) =>
    board.observe({ captureEnded: () => buffers.push(Buffer.from(board.readMemory(0x0c000000, length))) });
  const result = await checkDump(registers, { ...options, watch });
  return { ...result, seen: `${result.frames} ${buffers.at(-1)?.toString('base64')}` };
}

test.each(Object.entries(VALID))(
  'a corruption of %s that changes the picture is flagged, and its fix clears it',
  async (_, [valid, options]) => {
    const good = await outcome(valid, options);
    expect(rulesOf(good)).toEqual(['reset-values']);
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(...FIELDS), slip, async (field, change) => {
        const registers = corrupted(valid, field, change);
        const what = `${field.name}: ${field.register} = ${hex(registers[field.register])}`;
        const bad = await outcome(registers, options);
        const [first] = bad.findings;
        if (bad.seen === good.seen) return;
        expect(first.rule, what).not.toBe('reset-values');
        if (bad.frames === 0) expect(first.severity, what).toBe('error');
        if (Object.keys(first.fix).length === 0) return;

        const fixed = await outcome({ ...registers, ...first.fix }, options);
        expect(
          fixed.findings.map(({ rule, register }) => `${rule} ${register}`),
          what,
        ).not.toContain(`${first.rule} ${first.register}`);
        const { CAPSR: _, CETCR: __, ...corrected } = correctedRegisters(bad);
        expect(errorsOf(await outcome(corrected, options)), what).toEqual([]);
      }),
      { numRuns: Number(process.env.FC_RUNS ?? 120) },
    );
  },
);

const CAMCR = (value) => ({ CAMCR: value });

test.each([
  ...[0x10, 0x11, 0x12, 0x13, 0x14, 0x15, 0x16].map((CDOCR) => ['image', { CDOCR }]),
  ...[0x1, 0x10, 0x20, 0x100, 0x200, 0x300, 0x1000].map((value) => ['image', CAMCR(value)]),
  ...[1, 2, 3, 4, 0x10000].map((CAMOR) => ['image', { CAMOR }]),
  ...[0x00600080, 0x00300100, 0, 0x01000060, 0x008000c0].map((CAPWR) => ['image', { CAPWR }]),
  ...[0x00600100, 0x00c00080, 0x00600000, 0x00800060].map((CFSZR) => ['image', { CFSZR }]),
  ...[0, 0x40, 0x100, 0xa0].map((CDWDR) => ['image', { CDWDR }]),
  ...[0, 0x0c001000, 0x0c004000].map((CDACR) => ['image', { CDACR }]),
  ['image', { CDAYR: 0 }],
  ['image', { CDAYR: 0x0c000100 }],
  ['image', { CDOCR: 7 }],
  ['image', { CFLCR: 0x10001000 }],
  ['image', { CAIFR: 0x100 }],
  ['offset', { CAMOR: 0 }],
  ['offset', { CAMOR: 17 }],
  ['offset', CAMCR(0x301)],
  ['offset', { CDOCR: 0x17 }],
  ['fetch', { CAPWR: 0x00600080 }],
  ['fetch', { CFSZR: 0x00600040 }],
  ['fetch', { CDWDR: 0x80 }],
  ['fetch', CAMCR(0)],
  ['rgb', { CDOCR: 0x17 }],
  ['rgb', CAMCR(0)],
  ['stream', { CFWCR: 0x3001 }],
  ['woven', { CAIFR: 0x001 }],
  ['woven', { CAIFR: 0x111 }],
  ['woven', { CDWDR: 0x80 }],
  ['woven', { CDAYR: 0x0c000100 }],
  ['woven', { CDBYR: 0 }],
  ['woven', { CDBYR: 0x0c000000 }],
  ['woven', { CDBCR: 0 }],
  ['woven', CAMCR(0x10000)],
  ['woven', { CAPWR: 0x00c00100 }],
  ['halved', { CAPWR: 0x00c00100 }],
  ['halved', { CFSZR: 0x00c00100 }],
])(
  'in %s, the first finding about %o names that register and gives back its value',
  async (name, slipped) => {
    const [valid, options] = VALID[name];
    const [register] = Object.keys(slipped);
    const [first] = (await checkDump({ ...valid, ...slipped }, options)).findings;
    expect([first.register, first.fix]).toEqual([register, { [register]: hex(valid[register] ?? 0) }]);
  },
);

test.each([
  ['width and stride in pixels', 'fetch', { CAPWR: 0x00600080, CDWDR: 0x80 }],
  ['width and height exchanged', 'image', { CAPWR: 0x01000060, CFSZR: 0x00800060 }],
  ['sizes written minus one', 'image', { CAPWR: 0x005f00ff, CFSZR: 0x005f007f }],
  ['the planes exchanged', 'image', { CDAYR: 0x0c003000, CDACR: 0x0c000000 }],
])('a slip in two registers, %s, is fixed back to the valid set-up', async (_, name, slipped) => {
  const [valid, options] = VALID[name];
  const result = await checkDump({ ...valid, ...slipped }, options);
  expect(Object.keys(slipped)).toContain(result.findings[0].register);
  expect(correctedRegisters(result)).toMatchObject(
    Object.fromEntries(Object.entries(valid).map(([register, value]) => [register, hex(value)])),
  );
});
