import { once } from 'node:events';
import { describe, expect, test } from 'vitest';
import { capture } from '../../../node/capture.js';
import { check } from '../../../node/check.js';
import { checkOverGdb } from '../../../node/gdb/check.js';
import { GdbRemote } from '../../../node/gdb/remote.js';
import { CEU_BASE, FRAME_BASE, gdbServer, packet, SOUND } from '../../support/gdb-server.js';
import { asDump, faultsOf } from '../../support/set-ups.js';

const { raw: frame } = await capture({
  signal: '160x120:RGB565_LE',
  format: 'RGB565',
  image: 'pattern:ramps',
});
const QUERY = expect.stringMatching(/^qSupported:./);
const SETTINGS = { chip: 'ra8d1', expect: 'RGB565', workers: 0 };
const verdictOn = async (board, send, settings) =>
  checkOverGdb((await gdbServer({ frame, ...board }, send)).address, { ...SETTINGS, ...settings });

test.each([0x1000, 0x20])(
  'with packets of %d bytes, it reads the frame and sends nothing but reads',
  async (packetSize) => {
    const { address, requests } = await gdbServer({ frame, packetSize });
    const result = await checkOverGdb(address, SETTINGS);
    expect([faultsOf(result), Buffer.from(result.buffer.view.bytes).equals(frame)]).toEqual([[], true]);
    expect(requests.filter((request) => !/^m[0-9a-f]+,[0-9a-f]+$/.test(request))).toEqual([QUERY]);
  },
);

test('runs, console output and one bad checksum are no trouble', async () => {
  let count = 0;
  const result = await verdictOn({}, (answer, socket) =>
    socket.write(
      count++ === 3 ? '+$00#00' : `+${packet('O6869')}${packet(answer.replaceAll('0000', '0* '))}`,
    ),
  );
  expect([faultsOf(result), Buffer.from(result.buffer.view.bytes).equals(frame)]).toEqual([[], true]);
});

test.each([
  ['drops the connection', {}, (_, socket) => socket.destroy(), /dropped.*one client/],
  [
    'answers with an error',
    {},
    (_, socket) => socket.write(`+${packet('E01')}`),
    /cannot read 4 bytes at 0x40348000.*E01/,
  ],
  ['garbles every checksum', {}, (answer, socket) => socket.write(`+$${answer}#zz`), /bad checksum 3 times/],
  ['has tiny packets', { packetSize: 8 }, undefined, /too small/],
  [
    'shows every register as 0',
    { registers: {} },
    undefined,
    /module clock is probably off.*gdb_report_data_abort/,
  ],
])('a server that %s gets one message', (_, board, send, message) =>
  expect(verdictOn(board, send)).rejects.toThrow(message),
);

test.each([
  ['says nothing', () => undefined, /no answer within 0.2 s/],
  ['is a telnet console', (_, socket) => socket.write('Open On-Chip Debugger\r\n> '), /no GDB server.*3333/],
])('a server that %s is given up on', async (_, send, message) => {
  const remote = new GdbRemote((await gdbServer({}, send)).address, 200);
  await expect(remote.read(CEU_BASE, 4)).rejects.toThrow(message);
});

test('no server gets one message', async () => {
  const { address, server } = await gdbServer({});
  await once(server.close(), 'close');
  await expect(checkOverGdb(address, SETTINGS)).rejects.toThrow(/nothing listens there/);
});

test.each([
  ['an absurd size', { CAPWR: 0x0ffc1ffc, CFSZR: 0x0ffc0ffc, CDWDR: 0x1ffc, CAMCR: 0, CDACR: 0x6a000000 }],
  ['an address in the DTCM', { CDAYR: 0x20000000 }],
  ['an address among the peripherals', { CDAYR: 0x40000000 }],
])('with %s in the registers, no buffer is read', async (_, changes) => {
  const { address, requests } = await gdbServer({ frame, registers: { ...SOUND, ...changes } });
  const { buffer, findings } = await checkOverGdb(address, SETTINGS);
  expect([buffer, JSON.stringify(findings).includes('was not read')]).toEqual([undefined, true]);
  expect(requests.filter((request) => !request.startsWith('m40348'))).toEqual([QUERY]);
});

test("what the buffer shows of a register's fault is folded under it", async () => {
  const result = await verdictOn({
    registers: { ...SOUND, CDOCR: 0x10 },
    frame: frame.map((_, at) => frame[at ^ 7]),
  });
  expect(faultsOf(result)).toMatchObject([
    {
      rule: 'byte-order',
      fix: { CDOCR: '0x00000017' },
      echoes: [{ message: expect.stringContaining("board's buffer") }],
    },
  ]);
});

test('no acknowledgement follows the one for QStartNoAckMode, and progress is shown', async () => {
  const { address, server } = await gdbServer({ frame, features: 'QStartNoAckMode+;' });
  let sent = '';
  server.on('connection', (socket) =>
    socket.on('data', (data) => {
      sent += data;
    }),
  );
  const shown = [];
  await checkOverGdb(address, SETTINGS, (text) => shown.push(text));
  expect(sent.split('QStartNoAckMode')[1].match(/\+/g)).toHaveLength(1);
  expect([shown.length, shown.at(-1)]).toEqual([Math.ceil(38400 / 2044), expect.stringContaining('100%')]);
});

test('a target that the server says it has halted for us is resumed', async () => {
  const { address, requests } = await gdbServer({ frame }, (answer, socket, request) =>
    socket.write(`${request.startsWith('qSupported') ? packet('T02thread:01;') : ''}+${packet(answer)}`),
  );
  const { target } = await checkOverGdb(address, SETTINGS);
  expect([requests.at(-1), target]).toEqual(['D', expect.stringContaining('was running')]);
});

test('a buffer behind OSPI is read', async () => {
  const { address, requests } = await gdbServer({ registers: { ...SOUND, CDAYR: 0x90000000 } });
  await checkOverGdb(address, SETTINGS);
  expect(requests.at(-1)).toMatch(/^m90000000,/);
});

describe('zeros, with which OpenOCD answers a read that faults', () => {
  test('all through the buffer have two causes, and neither is picked', async () => {
    const result = await verdictOn({ frame: Buffer.alloc(frame.length) });
    expect(faultsOf(result)).toMatchObject([
      { rule: 'buffer-unread', message: expect.stringMatching(/no frame.*or.*gdb_report_data_abort/) },
    ]);
    expect(result.buffer.view.bytes).toHaveLength(frame.length);
  });

  test('at its end put an incomplete frame in doubt', async () => {
    const result = await verdictOn({ frame: Buffer.from(frame).fill(0, frame.length / 2) });
    expect(result.findings.find(({ rule }) => rule === 'frame-incomplete').message).toContain(
      'gdb_report_data_abort',
    );
  });
});

describe("a sensor's colour bars", async () => {
  const rows = [
    [0x12, 0x46],
    [0x17, 0x3f],
    [0x18, 0x50],
    [0x19, 0x03],
    [0x1a, 0x78],
    [0x29, 0x50],
    [0x2c, 0x78],
    [0x0c, 0x01],
  ];
  const sensor = { sensor: 'ov7725', sensorInit: rows.map(([register, value]) => ({ register, value })) };
  const registers = { ...SOUND, CAPWR: 0x00f00280, CFSZR: 0x00f00140, CDWDR: 0x280, CDOCR: 0x16 };
  const { raw: bars } = await check({ text: asDump(registers), chip: 'ra8d1', expect: 'RGB565', ...sensor });

  test('are held against the model', async () => {
    const same = await verdictOn({ registers, frame: bars }, undefined, sensor);
    expect(same.buffer).toMatchObject({
      spans: [{ address: FRAME_BASE }],
      bars: { identical: 1, levels: 0, edges: 0 },
    });
    const moved = bars.map((_, at) => bars[at % 640 < 8 ? at : at - 8]);
    expect((await verdictOn({ registers, frame: moved }, undefined, sensor)).buffer.bars).toMatchObject({
      levels: 0,
      edges: 4,
    });
  });
});
