import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatSignal, parseSignal } from '../../sensors/bus/signal.js';
import { findChip } from '../../sensors/chips/catalogue.js';
import { sensorFindings } from '../../sensors/registers/findings.js';
import { asFile, boardWith, CHIP_NAMES, deviceWith, pairs, working } from '../support/sensors.js';

function portOf(board, name) {
  const { address, registerBytes } = findChip(name);
  const number = (register) => (registerBytes === 2 ? [register >> 8, register & 0xff] : [register]);
  return {
    write: (writes) =>
      writes.map(([register, value]) => board.i2c.write(address, [...number(register), value])),
    read: (register, length = 1) =>
      board.i2c.write(address, number(register)) && [...board.i2c.read(address, length)],
  };
}

function open(name, options = {}) {
  const board = boardWith({ sensor: name, ...options });
  return { board, ...portOf(board, name) };
}

/** Fetches the start of each of 96 lines, and gives the first four bytes. */
function fetchFrame(board, meanwhile = () => {}) {
  const registers = {
    CAMCR: 0x10,
    CAPWR: 0x00600100,
    CFSZR: 0x00600080,
    CDWDR: 0x100,
    CDOCR: 0x17,
    CDAYR: 0x22000000,
    CETCR: 0,
  };
  for (const [name, value] of Object.entries(registers)) board.write(name, value);
  board.advance(1000);
  board.write('CAPSR', 1);
  board.waitUntil(() => board.ceu.registers.field('CPTON') === 1, 'a capture');
  meanwhile();
  board.waitFor('CPE');
  return Buffer.from(board.readMemory(0x22000000 + 95 * 0x100, 4)).toString('hex');
}

test.each([
  ['ov5640', 0x3c, 0x300a, [0x56, 0x40]],
  ['ov3640', 0x3c, 0x300a, [0x36, 0x4c]],
  ['ov7725', 0x21, 0x0a, [0x77, 0x21]],
  ['ov7670', 0x21, 0x0a, [0x76, 0x73]],
  ['ov2640', 0x30, 0x0a, [0x26, 0x42]],
])(
  '%s answers at its own address alone, with an ID that cannot be written',
  (name, address, register, id) => {
    const { board, read, write } = open(name);
    const answering = Array.from({ length: 128 }, (_, at) => at).filter((at) => board.i2c.write(at, []));
    write([[register, 0]]);
    expect([answering, board.i2c.read(address + 1, 1), read(register, 2)]).toEqual([
      [address],
      undefined,
      id,
    ]);
  },
);

test('a camera without registers acknowledges nothing, and bad transfers are refused', () => {
  const { i2c } = boardWith({ signal: '128x96:UYVY' });
  expect(i2c.write(0x3c, [0])).toBe(false);
  expect(() => i2c.write(0x80, [0])).toThrow(/7 bits/);
  expect(() => i2c.write(0x3c, [0x3008, 2])).toThrow(/not a byte/);
  expect(() => boardWith({ sensor: 'ov772x', sensorInit: [[0x12, 0]] })).toThrow(
    /not modelled at register level.*ov7725/,
  );
});

test('a burst advances, registers read back, and a soft reset restores them', () => {
  const { board, read, write } = open('ov5640');
  board.i2c.write(0x3c, [0x38, 0x08, 0x02, 0x80]);
  expect(read(0x3808, 4)).toEqual([0x02, 0x80, 0x07, 0x98]);
  write(pairs('3008=82'));
  expect([read(0x3808, 2), read(0x3008)]).toEqual([[0x0a, 0x20], [0x02]]);
});

test("the OV2640's banks are apart, and its window resets by mode", () => {
  const { read, write } = open('ov2640');
  write(pairs('ff=00 44=11 ff=01 44=22 12=40'));
  expect([read(0x44), read(0x18)]).toEqual([[0x22], [0x43]]);
  write(pairs('ff=00'));
  expect([read(0x44), read(0x0a)]).toEqual([[0x11], [0]]);
});

test('a group acts only when it is launched', () => {
  const { board, read, write } = open('ov5640', { sensorInit: working('ov5640') });
  write(pairs('3212=03 3808=01 3809=40 3212=13'));
  expect([read(0x3809), board.sensor.signal().width]).toEqual([[0x80], 640]);
  write(pairs('3212=a3'));
  expect([read(0x3809), board.sensor.signal().width]).toEqual([[0x40], 320]);
});

test('a write in mid-frame acts from the next frame', () => {
  const { board, write } = open('ov7725', { sensorInit: working('ov7725', '0c=11') });
  expect(fetchFrame(board, () => write(pairs('0c=01')))).toBe('ff80ff80');
  expect(fetchFrame(board)).toBe('80ff80ff');
});

test('sleep lets the frame end and then stops the bus, until the sensor is woken', () => {
  const { board, write } = open('ov5640');
  write(working('ov5640', '503d=80'));
  expect(fetchFrame(board, () => write(pairs('3008=42')))).toBe('80ff80ff');
  expect(board.findings.filter(({ rule }) => rule === 'sensor-asleep')).toEqual([]);
  expect(() => fetchFrame(board)).toThrow(/gave up waiting/);
  expect(board.findings[0]).toMatchObject({
    rule: 'sensor-asleep',
    message: expect.stringMatching(/0x3008 to 0x02/),
  });
  write(pairs('3008=02'));
  board.waitFor('CPE');
});

test('frames come at the rate of the registers and XCLK, and real blanking raises NHD', () => {
  const { board } = open('ov7725', { sensorInit: pairs('0d=41 11=01'), xclk: '12MHz' });
  const times = [0, 1].map(() => {
    board.write('CETCR', 0);
    board.waitFor('VD');
    return board.now;
  });
  expect(times[1] - times[0]).toBe((2 * 784 * 510 * 1e9) / 12e6);
  expect(board.events).toContain('NHD');
});

test.each(CHIP_NAMES)('no writes to %s crash or hang it', (name) => {
  const table = working(name);
  const { deciders } = deviceWith(name, asFile(table)).output;
  const { registerBytes, bankSelect = 0x3212 } = findChip(name);
  const registers = [...Object.values(deciders).flat(), bankSelect].map(
    (address) => address % 256 ** registerBytes,
  );
  const register = fc.oneof(
    { weight: 9, arbitrary: fc.constantFrom(...registers) },
    { weight: 1, arbitrary: fc.nat(256 ** registerBytes - 1) },
  );
  const writes = fc.array(fc.tuple(register, fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 0xff))), {
    maxLength: 12,
  });

  const judged = fc.property(writes, (more) => {
    const device = deviceWith(name, asFile([...table, ...more]));
    const { signal, streaming } = device.output;
    const findings = sensorFindings(device);
    expect(parseSignal(formatSignal(signal))).toEqual(signal);
    expect(JSON.stringify(findings)).not.toMatch(/NaN|undefined|Infinity/);
    expect(streaming || findings.some(({ severity }) => severity === 'error')).toBe(true);
  });
  fc.assert(judged, { numRuns: 3 * fc.readConfigureGlobal().numRuns });

  const streamed = fc.property(writes, (more) => {
    const { board, write } = open(name, { sensorInit: table });
    fetchFrame(board, () => write(more));
    board.write('CAPSR', 1);
    board.advance(1e9);
    expect(board.readMemory(0x22000000, 4)).toHaveLength(4);
    board.close();
  });
  fc.assert(streamed, { numRuns: fc.readConfigureGlobal().numRuns / 20 });
});

test.each(['ov5640', 'ov7725', 'ov7670', 'ov3640'])(
  'the driver sets %s by I²C alone, and its table gives the same',
  (name) => {
    const board = boardWith({ sensor: name });
    const twin = boardWith({ sensor: name });
    board.observe({ i2c: ({ address, kind, bytes }) => kind === 'write' && twin.i2c.write(address, bytes) });
    const driver = board.openDriver();
    driver.setFormat({ width: 320, height: 240, pixelformat: 'RGBR' });
    const listed = boardWith({ sensor: name, sensorInit: board.sensor.initTable() });
    driver.requestBuffers(1);
    driver.streamOn();
    expect(formatSignal(board.sensor.signal())).toMatch(/^320x240:RGB565_BE/);
    expect([twin.sensor.exposure(), listed.sensor.exposure()]).toEqual([
      board.sensor.exposure(),
      board.sensor.exposure(),
    ]);
    expect(listed.findings).toEqual([]);
  },
);

test('the driver leaves a sensor with a table as it is, and says why one is silent', () => {
  const driver = boardWith({ sensor: 'ov2640', sensorInit: working('ov2640') }).openDriver();
  driver.setFormat({ width: 160, height: 120, pixelformat: 'NV16' });
  expect(driver.state.sensorFormat).toEqual({ width: 640, height: 480, code: 'YUYV8_2X8' });
  expect(() =>
    boardWith({ sensor: 'ov5640', sensorInit: working('ov5640', '3008=42') }).openDriver(),
  ).toThrow(/sends nothing.*standby/);
});
