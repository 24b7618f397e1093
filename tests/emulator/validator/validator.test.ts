import { expect, test } from 'vitest';
import { captureFrame, program, rig } from '../../support/rig.js';
import {
  asDump,
  asWrites,
  checkDump,
  checkText,
  errorsOf,
  FETCH,
  IMAGE,
  rulesOf,
  STREAM,
  WOVEN,
} from '../../support/set-ups.js';

test('any board is held against its expected format and buffer, as soon as it is armed', () => {
  const board = rig({ ...IMAGE, CDOCR: 0x16 }, '', {
    expect: 'NV16',
    buffer: { address: 0x0c000000, length: 20000 },
  });
  expect(board.findings).toEqual([]);
  program(board, { CETCR: 0, CAPSR: 1 });
  expect(errorsOf(board).map(({ rule }) => rule)).toEqual(['byte-order', 'buffer-overrun']);
});

test('an address that is written between CE and VD is in time', () => {
  const board = rig({ ...IMAGE, CDACR: 0, CETCR: 0, CAPSR: 1 });
  expect(rulesOf(board)).toContain('address-unset');
  board.write('CDACR', IMAGE.CDACR);
  board.waitFor('CPE');
  expect(board.findings).toEqual([]);
});

test('a repeated finding is counted, with the line that it first came up on', async () => {
  const { findings } = await checkText(
    asWrites({ CDOCR: 0x10, ...IMAGE, CAMCR: 0x200 }) + 'W 0x74 0\nW 0x00 1\nIRQ\n'.repeat(5),
  );
  expect(findings).toMatchObject([{ rule: 'component-order', field: 'DTARY', count: 5, line: 9 }]);
});

test('a fault in one buffer of a rotation is found', () => {
  const board = rig(FETCH, '', { buffer: ['0x0c000000+24576', '0x0d000000+24572'] });
  board.advance(1000);
  for (const CDAYR of [0x0c000000, 0x0d000000, 0x0c000000, 0x0d000000]) {
    program(board, { CDAYR });
    captureFrame(board);
  }
  expect(board.findings).toMatchObject([{ rule: 'buffer-overrun', count: 2 }]);
});

test('a fault on plane B is named and fixed there', async () => {
  const onB = Object.fromEntries(
    ['CAPWR', 'CDWDR', 'CDAYR', 'CDACR', 'CDOCR'].map((name) => [`${name}_B`, IMAGE[name]]),
  );
  const { findings } = await checkDump({ ...IMAGE, ...onB, CRCNTR: 2 });
  expect([findings[0].register, findings[0].fix]).toEqual(['CFSZR', { CFSZR_B: '0x00600080' }]);
});

test('a change of mode brings with it all that the new mode needs', async () => {
  const { findings } = await checkDump({ ...IMAGE, CDACR: 0x0c003000 }, { expect: 'YUYV' });
  expect(findings[0].fix).toEqual({ CAMCR: '0x00000010', CDWDR: '0x00000100', CDOCR: '0x00000016' });
});

test('ignoring a rule drops its echoes, but not an error that only a warning stood for', async () => {
  expect(errorsOf(await checkDump({ ...IMAGE, CFSZR: 0 }, { ignore: ['clip-empty'] }))).toEqual([]);
  const padded = await checkDump(
    { ...FETCH, CDWDR: 0x120 },
    { ignore: ['fetch-stride'], buffer: '0x0c000000+24576' },
  );
  expect(errorsOf(padded).map(({ rule }) => rule)).toEqual(['buffer-overrun']);
});

test('a flag in a dump is folded under its cause, and stands alone when the registers are right', async () => {
  const [cause] = (await checkDump({ ...IMAGE, CFSZR: 0, CETCR: 0x00100300 })).findings;
  expect(cause.echoes.map(({ rule }) => rule)).toContain('recorded-flag');
  const [alone] = (await checkDump({ ...IMAGE, CETCR: 0x00010300 })).findings;
  expect([alone.severity, alone.field, alone.message]).toEqual([
    'warning',
    'CDTOF',
    expect.stringMatching(/memory is too slow/),
  ]);
});

test('a dump without addresses gets the same picture and no error, and is told what was left out', async () => {
  const { CDAYR: _, CDACR: __, ...partial } = IMAGE;
  const [whole, result] = [await checkDump(IMAGE), await checkDump(partial)];
  expect(result.raw).toEqual(whole.raw);
  expect(result.registers.CDAYR).toBe('0x00000000');
  expect(result.findings).toMatchObject([
    { severity: 'note', message: expect.stringMatching(/CMCYR.*CDBYR, CDBCR/) },
  ]);
  const started = await checkDump({ ...partial, CDAYR: 0, CAPSR: 1 });
  expect(errorsOf(started)[0].rule).toBe('address-unset');
});

test('with no signal, the one that the registers imply is assumed and named', async () => {
  const result = await checkText(asDump({ ...IMAGE, CAMCR: 0x201, CAMOR: 8, CMCYR: 0x00640200 }), {
    signal: undefined,
  });
  expect(result.signal).toBe('128x96:YUYV,vblank=4,lead=8,hblank=248,hsync=low,hd=continuous');
  expect(rulesOf(result)).toEqual(['reset-values', 'signal-assumed']);
  expect(result.findings[1].message).toContain(result.signal);
});

test('an assumed signal follows a trace that changes size', async () => {
  const frame = (registers) => `${asWrites({ ...registers, CETCR: 0, CAPSR: 1 })}IRQ\n`;
  const result = await checkText(
    frame(FETCH) + frame({ CAPWR: 0x00c00200, CFSZR: 0x00c00100, CDWDR: 0x200 }),
    { signal: undefined },
  );
  expect([result.frames, result.picture.width, errorsOf(result)]).toEqual([2, 256, []]);
});

test('recorded reads are not assertions', async () => {
  const result = await checkText(
    `${asWrites({ ...IMAGE, CETCR: 0, CAPSR: 1 })}R 0x14 0xdeadbeef\nR 0x74 0x0000f003\nR 0x7c 1`,
  );
  expect([result.frames, result.findings]).toEqual([1, []]);
});

test.each([
  [{ ...WOVEN, CAMCR: 0x10000 }, undefined],
  [FETCH, 'BG10'],
  [{ ...FETCH, CDOCR: 0x16 }, 'RGB565'],
  [{ ...IMAGE, CAMCR: 0x300 }, 'NV61'],
  [{ ...STREAM, CFWCR: 0x0c000ee1 }, undefined],
])('an assumed signal is never the cause of an error: %o as %s', async (registers, format) => {
  const result = await checkDump(registers, { signal: undefined, expect: format });
  expect([result.frames, errorsOf(result)]).toEqual([1, []]);
});

test('data enable fetch cannot skip the clocks between HD and the data', async () => {
  const result = await checkDump({ ...STREAM, CFWCR: 0 }, { signal: '128x96:GREY,lead=8' });
  expect([result.raw.length, errorsOf(result)[0].rule]).toEqual([136 * 96, 'window-offset']);
});

test('VBP is the consequence of the fault that stops the frame, not of one that only shifts it', async () => {
  const { findings } = await checkDump({ ...IMAGE, CFSZR: 0 }, { signal: '128x96:UYVY,lead=16' });
  const causes = findings.filter(({ echoes }) => echoes.some(({ rule }) => rule === 'frame-not-ended'));
  expect(causes.map(({ rule }) => rule)).toEqual(['clip-empty']);
});

test('a fetch that is cropped by its clip, as Linux does it, earns a warning and no error', async () => {
  const { findings } = await checkDump({ ...FETCH, CFSZR: 0x00300040 });
  expect(findings[0]).toMatchObject({ rule: 'fetch-clip', severity: 'warning' });
});

test('nothing is blamed on a register whose line cannot be read, and the frame is still shown', async () => {
  const { CFSZR, ...rest } = IMAGE;
  const result = await checkText(`${asDump(rest)}CFSZR = 0x0060008g`);
  expect(result.findings[0]).toMatchObject({ rule: 'unreadable-line', severity: 'warning', fix: {} });
  expect([result.unknown.includes('CFSZR'), errorsOf(result)]).toEqual([true, []]);
  expect(result.raw).toEqual((await checkDump(IMAGE)).raw);
});

test('error flags that a trace reads are explained, once each time that they rise', async () => {
  const polls = 'R CETCR 00110300\n'.repeat(3);
  const { findings } = await checkText(`${asWrites({ ...IMAGE, CETCR: 0, CAPSR: 1 })}${polls}`);
  expect(findings).toMatchObject([{ rule: 'recorded-flag', field: 'CDTOF', count: 1, line: 11 }]);
});

test('a wrong mode has no consequence that calls the format out of reach', async () => {
  expect(rulesOf(await checkDump(IMAGE, { expect: 'UYVY' }))).not.toContain('format-unreachable');
});
