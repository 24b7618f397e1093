import fc from 'fast-check';
import { expect, test } from 'vitest';
import { pack } from '../../../emulator/ceu/registers/fields.js';
import { openBoard } from '../../../index.js';
import { ReportRecorder, renderSection } from '../../../node/report.js';

const upTo = (max) => fc.integer({ min: 0, max });
const register = (name, fields) => fc.record(fields).map((values) => pack(name, values));

const REGISTERS = fc.record({
  CAMCR: register('CAMCR', { HDPOL: upTo(1), VDPOL: upTo(1), JPG: upTo(3), DTARY: upTo(3), DTIF: upTo(1) }),
  CAIFR: register('CAIFR', { IFS: upTo(1) }),
  CAMOR: register('CAMOR', { HOFST: upTo(60), VOFST: upTo(30) }),
  CAPWR: register('CAPWR', { HWDTH: fc.oneof(upTo(140), upTo(8191)), VWDTH: upTo(60) }),
  CFLCR: fc.oneof(fc.constant(0), upTo(2 ** 32 - 1)),
  CFSZR: register('CFSZR', { HFCLP: upTo(70), VFCLP: upTo(30) }),
  CLFCR: upTo(1),
  CDWDR: upTo(200),
  CAPSR: upTo(1),
});
const SIGNALS = [
  'YUYV',
  'UYVY,bus=16,lead=9',
  'UYVY,fields=TB,hd=continuous',
  'GREY,vblank=0',
  'SBGGR10',
  'JPEG',
];
const FAULTS = [[], ['break-off,line=0'], ['break-off,line=7'], ['lost-vd'], ['lost-hd,line=3']];

// Reports are wanted most when the registers are wrong.
test('a report can be made whatever the registers hold and the camera does', async () => {
  const anything = [REGISTERS, fc.constantFrom(...SIGNALS), fc.constantFrom(...FAULTS), upTo(2e6)];
  const property = fc.asyncProperty(...anything, async (registers, code, faults, duration) => {
    const board = await openBoard({ signal: `64x48:${code}`, faults });
    const recorder = new ReportRecorder();
    recorder.watch(board);
    for (const [name, value] of Object.entries(registers)) board.write(name, value);
    board.advance(duration);
    board.close();
    const { html } = await renderSection({ title: '', passed: false, recorder });
    expect(html).toContain('<h3>Registers</h3>');
    expect(html.replace(/base64,[^"]*/g, '')).not.toMatch(/NaN|undefined|Infinity|="0" /);
  });
  await fc.assert(property, { numRuns: 100 });
});
