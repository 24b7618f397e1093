import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { QtestSession } from '../../../node/qtest/qtest.js';
import { CEU, ceu, expectRefusal, isWindows, scratchFolder } from '../../support/cli.js';
import { FETCH, FIRST_VD, rig, sentLine } from '../../support/rig.js';
import { boardWith } from '../../support/sensors.js';

function talk(board, ...lines) {
  const session = new QtestSession(board);
  return lines.flatMap((line) => session.answer(line).trim().split('\n'));
}

test('memory is little-endian at every width, and numbers follow C', () => {
  const replies = talk(
    rig(),
    'writeq 0x100 0x1122334455667788',
    'writeb 0400 255',
    'readl 256',
    'readw 0x106',
    'readq 0x100',
    'endianness',
  );
  expect(replies).toEqual([
    'OK',
    'OK',
    'OK 0x00000000556677ff',
    'OK 0x0000000000001122',
    'OK 0x11223344556677ff',
    'OK little',
  ]);
});

test('blocks move as hex and as base64, and short hex is filled with zeros', () => {
  const replies = talk(
    rig(),
    'memset 0 8 0xee',
    'write 1 3 0xab',
    'b64write 5 2 AQI=',
    'read 0 8',
    'b64read 5 2',
    'memset 0 0 1',
    'write 0 1 0x',
  );
  expect(replies).toEqual([
    'OK',
    'OK',
    'OK',
    'OK 0xeeab0000ee0102ee',
    'OK AQI=',
    'OK',
    'ERR invalid argument size',
  ]);
});

test("registers lie at the chip's addresses, planes and aliases included", () => {
  const board = rig({}, '', { chip: 'ra8d1' });
  const replies = talk(
    board,
    'readl 0x4034805c',
    'writel 0x4034903c 0x12345678',
    'readw 0x5034a03e',
    'readl 0xfe91005c',
  );
  expect(replies).toEqual(['OK 0x0000000000000100', 'OK', 'OK 0x0000000000001234', 'OK 0x0000000000000000']);
});

test('time moves only by the clock commands and the cost of a register access', () => {
  const replies = talk(
    rig(),
    'clock_step 100',
    'readl 0',
    'clock_set 150',
    'clock_set 10',
    'clock_step 0',
    'clock_step',
    'readl 0xfe910000',
    'clock_step 1',
  );
  expect(replies.filter((reply) => !reply.includes('0x'))).toEqual([
    'OK 100',
    'OK 150',
    'FAIL 150',
    'FAIL cannot advance clock by 0',
    `OK ${FIRST_VD}`,
    `OK ${FIRST_VD + 50}`,
  ]);
});

test('a capture raises the interrupt ahead of the reply, and the frame is in memory', () => {
  const board = rig({ ...FETCH, CEIER: 1 });
  const replies = talk(
    board,
    'irq_intercept_out /ceu',
    'writel 0xfe910000 1',
    'clock_set 4000000',
    'read 0x0c000100 4',
    'writel 0xfe910074 0',
  );
  const start = Buffer.from(sentLine(1).slice(0, 4)).toString('hex');
  expect(replies).toEqual(['OK', 'OK', 'IRQ raise 0', 'OK 4000000', `OK 0x${start}`, 'IRQ lower 0', 'OK']);
});

test('a negative or wide value is cut down to the access, as QEMU does', () => {
  const writes = ['writel 0 -1', 'writeb 4 0x1234', 'writew 6 -0x2', 'memset 8 1 0x1ab'];
  expect(talk(rig(), ...writes, 'read 0 9').at(-1)).toBe('OK 0xffffffff3400feffab');
});

test("the sensor's registers are reached over I²C", () => {
  const board = boardWith({ sensor: 'ov5640' });
  expect(talk(board, 'ceu_i2c_write 0x3c 0x300a', 'ceu_i2c_read 0x3c 2', 'ceu_i2c_read 0x21 1')).toEqual([
    'OK',
    'OK 0x5640',
    'FAIL address 0x21 was not acknowledged',
  ]);
});

test('findings change the exit status only with --strict, and then only errors do', () => {
  const status = (input, ...flags) => {
    const { status, stderr } = ceu(['serve', '--sensor', 'ov7725', ...flags], { input });
    return [status, stderr.split(' ')[0]];
  };
  const [asleep, tooFast] = [
    'ceu_i2c_write 0x21 0x1101\nceu_i2c_write 0x21 0x0910\n',
    'ceu_i2c_write 0x21 0x1180\n',
  ];
  expect([status(asleep), status(asleep, '--strict'), status(tooFast, '--strict')]).toEqual([
    [0, 'error'],
    [1, 'error'],
    [0, 'warning'],
  ]);
});

test('ceu_fault breaks the next frame', () => {
  const board = rig({ ...FETCH, CAPSR: 1 });
  talk(board, 'ceu_fault break-off,line=80', 'clock_step 4000000');
  expect(board.events).toContain('VBP');
});

test.each([
  '',
  'readl',
  'readl zz',
  'readl -4',
  'readl 08',
  'readl 0x100000000',
  'readl 0xfffffffe',
  'readl 0 0',
  'writel 0',
  'writeb 0 0x10000000000000000',
  'writeb 0 --1',
  'ceu_i2c_write 0x3c 0x30',
  'ceu_i2c_write 0x3c 0x300',
  'ceu_i2c_read 0x80 1',
  'read 0 0',
  'read 0 0x7fffffff',
  'write 0 2 0xzz',
  'b64write 0 2 !!!!',
  'clock_step 1e9',
  'clock_step 99999999999999999999',
  'inb 0',
  'ceu_fault x',
  'constructor',
])('%j gets FAIL, and the server carries on', (line) => {
  expect(talk(rig(), line, 'endianness')).toEqual([expect.stringMatching(/^FAIL /), 'OK little']);
});

test('a write past the memory limit gets FAIL', () => {
  expect(talk(rig({}, '', { memoryLimit: 2 ** 20 }), 'memset 0 0x200000 1')[0]).toMatch(
    /^FAIL .*limit of 1 MiB/,
  );
});

test('on standard input it survives an oversized line and ends at the end of input', () => {
  const input = `bogus 1\r\nwrite 0 1 0x${'0'.repeat(40e6)}\nreadl 0xfe91005c`;
  const { status, stdout } = ceu(['serve'], { input });
  expect([status, stdout]).toEqual([
    0,
    "FAIL Unknown command 'bogus'\nFAIL the line is too long\nOK 0x0000000000000100\n",
  ]);
});

test.skipIf(isWindows)(
  'on a socket it serves one client and then removes the socket (POSIX only)',
  async () => {
    const path = join(scratchFolder(), 'ceu.sock');
    const server = spawn(process.execPath, [CEU, 'serve', '--socket', path, '--chip', 'rza1h']);
    const exit = once(server, 'exit');
    await once(server.stderr, 'data');
    expect(await text(connect(path).end('readl 0xe821005c\n'))).toBe('OK 0x0000000000000100\n');
    expect([(await exit)[0], existsSync(path)]).toEqual([0, false]);
  },
);

test.skipIf(isWindows)('a socket never replaces a file (POSIX only)', () => {
  const path = join(scratchFolder(), 'notes');
  writeFileSync(path, 'precious');
  expectRefusal(ceu(['serve', '--socket', path]), /exists already/);
  expect(readFileSync(path, 'utf8')).toBe('precious');
});

test('with a waveform, a step is kept short enough to be written', () => {
  const args = ['serve', '--signal', '128x96:UYVY', '--vcd', 'out.vcd'];
  const { stdout } = ceu(args, {
    cwd: scratchFolder(),
    input: 'clock_step 3600000000000\nclock_step 1000\n',
  });
  expect(stdout).toMatch(/^FAIL .*a minute at once with --vcd\nOK 1000\n$/);
});
