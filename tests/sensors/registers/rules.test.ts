import { expect, test } from 'vitest';
import { SENSOR_RULES } from '../../../base/rules/sensor.js';
import { Board } from '../../../emulator/board.js';
import { busCode } from '../../../pipeline/formats.js';
import { changeFor } from '../../../sensors/registers/change.js';
import { sensorFindings } from '../../../sensors/registers/findings.js';
import { asFile, CHIP_NAMES, deviceWith, pairs, working } from '../../support/sensors.js';

/** Every real table sets gamma and the like. The note on that is tested with the colours. */
const findingsOf = (name, rows) =>
  sensorFindings(deviceWith(name, rows)).filter(({ rule }) => rule !== 'sensor-ignored');

/** The table as a user would edit it. */
function edited(rows, edits) {
  return rows.flatMap((row) => {
    const here = edits.filter(({ line }) => line === row.line);
    const added = here
      .filter(({ add }) => add)
      .map(({ name, to }) => ({ register: Number(name), value: Number(to) }));
    const change = here.find(({ add }) => !add);
    if (change) expect(Number(change.name)).toBe(row.register);
    return [change ? { ...row, value: Number(change.to) } : row, ...added];
  });
}

test.each(CHIP_NAMES)('the working table of %s earns nothing', (name) => {
  expect(findingsOf(name, asFile(working(name)))).toEqual([]);
});

const TRAPS = [
  ['ov5640', '3017=00', 'pads', '0x3017 to 0x7f'],
  ['ov5640', '301d=10', 'pads', '0x301d to 0x00'],
  ['ov5640', '3008=42', 'asleep', '0x3008 to 0x02'],
  ['ov5640', '300e=45', 'port-off', 'MIPI.*not modelled'],
  ['ov5640', '4202=0f', 'port-off', '0x4202 to 0x00'],
  ['ov5640', '4300=30 3002=1c 3821=27', 'held-in-reset', '0x3002 to 0x00'],
  ['ov5640', '3212=01 3808=01 3809=40 3212=11', 'group-hold', '0xa1 to 0x3212'],
  ['ov5640', '3212=00 3808=01 3809=40', 'group-hold', '0x10 and then 0xa0'],
  ['ov5640', '5001=83', 'scaler', '0x5001 to 0xa3'],
  ['ov5640', '3808=08', 'size', 'made from only'],
  ['ov5640', '380e=01', 'size', 'too short'],
  ['ov5640', '3808=00 3809=00', 'no-frame', '0x480'],
  ['ov5640', '4300=61', 'format-source', '0x501f to 0x01'],
  ['ov5640', '5000=a6', 'format-source', '0x5000 to 0xa7'],
  ['ov5640', '460c=22 3824=10', 'line-time', '0x3824 to'],
  ['ov5640', '3820=42', 'flip', '0x3820 to 0x46'],
  ['ov5640', '4300=30 3002=00 3006=ff 3821=21 3821=07', 'overwritten', '0x3821 to 0x27'],
  ['ov5640', '4740=24', 'gated-clock', '0x4740 to 0x20'],
  ['ov5640', '3018=00', 'pads', '^OV5640 0x3018 = 0x00'],
  ['ov5640', '4745=01', 'altered-bits', 'bits reversed.*0x4745 to 0x00'],
  ['ov7725', '0c=18', 'altered-bits', 'bits reversed.*0x0c to 0x10'],
  ['ov7725', '15=80', 'altered-bits', 'negative.*0x15 to 0x00'],
  ['ov7670', '3e=19 73=f1', 'scaler', 'the scaler is off.*0x0c to 0x04'],
  ['ov7725', '09=11', 'asleep', '0x09 to 0x01'],
  ['ov7725', '12=40', 'window', '0x12 to 0x00'],
  ['ov7725', '17=3f 18=50 19=03 1a=78 29=50 2c=78', 'window', '0x12 to 0x40'],
  ['ov7725', '65=20 29=50 2c=78', 'scaler', '0x65 to 0x2f'],
  ['ov7725', '0d=41 11=80', 'clock', '96 MHz.*0x11 to 0x81'],
  ['ov7725', '12=04', 'format-source', '0x12 to 0x06'],
  ['ov7725', '0c=c0', 'overwritten', '0x0c to 0xd0'],
  ['ov7670', '12=04', 'format-source', '0x40 to 0xd0'],
  ['ov7670', '40=d0 12=06', 'overwritten', '0x12 to 0x04'],
  ['ov7670', '40=d0 12=10 12=04', 'overwritten', '0x12 to 0x14'],
  ['ov7670', '0c=04', 'scaler', '0x3e to 0x11'],
  ['ov7670', '17=39 18=27', 'window', '0x17 to 0x13'],
  ['ov2640', 'ff=00 e0=04', 'held-in-reset', 'DSP 0xe0 to 0x00'],
  ['ov2640', 'ff=00 05=01', 'format-source', 'DSP 0x05 to 0x00'],
  ['ov2640', 'ff=01 da=09', 'bank', 'DSP 0xda to 0x09'],
  ['ov2640', 'ff=01 12=40', 'size', 'expects 1600x1200.*800x600'],
  ['ov2640', 'ff=01 04=68', 'flip', 'sensor 0x04 to 0x78'],
  ['ov2640', 'ff=00 d3=20', 'line-time', 'DSP 0xd3 to'],
  ['ov7670', '13=e6 10=00', 'exposure', 'dark.*0x13 to 0xe7'],
  ['ov7725', '13=fe 10=00', 'exposure', '0x13 to 0xff'],
  ['ov5640', '3503=01 3501=00', 'exposure', '0x3503 to 0x00'],
  ['ov2640', 'ff=01 13=e4 10=00', 'exposure', 'sensor 0x13 to 0xe5'],
  ['ov3640', '3002=00 3003=00 3013=f6', 'exposure', '0x3013 to 0xf7'],
  ['ov7670', '13=e5 01=00 02=00', 'white-balance', 'green.*0x13 to 0xe7'],
  ['ov7725', '13=fd 02=00', 'white-balance', 'lacks a colour.*0x13 to 0xff'],
  ['ov5640', '3406=01 3400=00 3401=00 3404=00 3405=00', 'white-balance', 'green.*0x3406 to 0x00'],
  ['ov2640', 'ff=00 c7=40 cc=00 ce=00', 'white-balance', 'DSP 0xc7 to 0x00'],
  ['ov3640', '332b=08 33a7=00', 'white-balance', '0x332b to 0x00'],
  ['ov7725', 'a6=46', 'effect', 'negative.*0xa6 to 0x06'],
  ['ov5640', '5580=18 5583=40 5584=a0', 'effect', 'tinted.*0x5580 to 0x00'],
  ['ov2640', 'ff=00 7c=00 7d=40', 'effect', 'negative.*0x7d at index 0 to 0x00'],
  ['ov7670', '3a=14', 'effect', 'grey.*0x3a to 0x04'],
  ['ov7670', '18=00', 'window', '8 pixels short.*0x18 to 0x01'],
  ['ov3640', '3086=03', 'asleep', '0x3086 to 0x02'],
  ['ov3640', '30b0=00', 'pads', '0x30b0 to 0xff'],
  ['ov3640', '3088=02 3089=80 308a=01 308b=e0', 'scaler', '0x3362 to 0x12.*0x3363 to 0x88.*0x3364 to 0xe4'],
  ['ov3640', '304c=88', 'line-time', '0x304c to'],
  ['ov3640', '3404=11', 'format-source', '0x3400 to 0x01'],
];

test.each(TRAPS)('%s with %s breaks sensor-%s, and the edits fix it', (name, writes, rule, words) => {
  const rows = asFile(working(name, writes));
  const [finding] = findingsOf(name, rows);
  expect(finding).toMatchObject({ rule: `sensor-${rule}`, message: expect.stringMatching(words) });
  const serious = (table) =>
    findingsOf(name, table).filter((left) => left.severity !== 'note' || left.rule === finding.rule);
  expect(serious(edited(rows, finding.edits))).toEqual([]);
  expect(serious([...rows, ...finding.writes])).toEqual([]);
});

test.each([
  ['ov5640', '4300=91 501f=01', /RGB444.*not modelled/],
  ['ov5640', '4730=01', /BT.656 is not modelled/],
  ['ov5640', '503d=81', /test pattern is not modelled/],
  ['ov7725', '12=0e', /RGB444 is not modelled/],
  ['ov7670', '12=04 8c=02', /RGB444 is not modelled/],
  ['ov2640', 'ff=00 da=0c', /format is not modelled/],
  ['ov3640', '3404=14', /format is not modelled/],
])('%s with %s says what is not modelled', (name, writes, words) => {
  expect(findingsOf(name, asFile(working(name, writes)))).toMatchObject([
    { rule: 'sensor-not-modelled', message: expect.stringMatching(words) },
  ]);
});

test('a setting ahead of the soft reset is missed only if it would have mattered', () => {
  const table = working('ov7725');
  expect(findingsOf('ov7725', asFile([...pairs('12=46 2c=78 9b=08'), ...table]))).toEqual([]);
  const rows = asFile([...pairs('33=66'), ...table.filter(([register]) => register !== 0x33)]);
  const [finding] = findingsOf('ov7725', rows);
  expect(finding).toMatchObject({
    rule: 'sensor-before-reset',
    message: expect.stringMatching(/\(init.c:2\) undoes 0x33 = 0x66 \(init.c:1\)/),
  });
  expect(deviceWith('ov7725', edited(rows, finding.edits)).output.fps).toBeCloseTo(
    6e6 / (2 * 784 * (510 + 0x66)),
    3,
  );
});

test('a reset that comes last is named as the cause of the silence', () => {
  const rows = asFile(working('ov5640', '3008=82'));
  const [finding] = findingsOf('ov5640', rows);
  expect(finding).toMatchObject({
    rule: 'sensor-before-reset',
    severity: 'error',
    edits: [{ line: rows.length, to: '0x02' }],
  });
  expect(findingsOf('ov5640', edited(rows, finding.edits))).toEqual([]);
});

test("each sensor knows every other's table", () => {
  for (const name of CHIP_NAMES) {
    for (const other of CHIP_NAMES.filter((candidate) => candidate !== name))
      expect(findingsOf(name, asFile(working(other)))).toMatchObject([
        { rule: 'sensor-other-table', message: expect.stringContaining(`--sensor ${other}`) },
      ]);
  }
});

test('rows for another address have no effect, which is an error if no others are left', () => {
  const table = asFile(working('ov7725'));
  const at = (device) => table.map((row) => ({ ...row, device }));
  expect([findingsOf('ov7725', at(0x21)), findingsOf('ov7725', at(0x42))]).toEqual([[], []]);
  expect(findingsOf('ov7725', at(0x60))).toMatchObject([{ rule: 'sensor-address', severity: 'error' }]);
  expect(findingsOf('ov7725', [...table, { device: 0x43, register: 0x09, value: 0x10 }])).toMatchObject([
    { rule: 'sensor-address', severity: 'note' },
  ]);
});

test('what a reader assumed is passed on', () => {
  const [first, ...rest] = asFile(working('ov7725'));
  expect(
    findingsOf('ov7725', [{ ...first, assumed: ['QVGA is taken to be undefined.'] }, ...rest]),
  ).toMatchObject([{ rule: 'sensor-table-assumed', message: 'QVGA is taken to be undefined.' }]);
});

test('the tests here break every rule', () => {
  const broken = [
    ...TRAPS.map(([, , rule]) => rule),
    'not-modelled',
    'colour-matrix',
    'ignored',
    'before-reset',
    'other-table',
    'address',
    'table-assumed',
  ];
  expect(new Set(broken.map((name) => `sensor-${name}`))).toEqual(new Set(Object.keys(SENSOR_RULES)));
});

test.each(CHIP_NAMES)('%s can be told how to send another format, size and polarity', (name) => {
  const rows = asFile(working(name));
  const wanted = { code: busCode('RGB565_BE'), width: 320, height: 240, hsync: 'low' };
  const change = changeFor(deviceWith(name, rows), { ...wanted, size: wanted });
  const table = edited(rows, change.edits);
  const device = deviceWith(name, table);
  expect([device.output.signal, findingsOf(name, table)]).toMatchObject([wanted, []]);
  expect(changeFor(device, { code: busCode('Y10') })).toBeUndefined();
});

test('what only comes of a group that is held back is not reported beside it', () => {
  const rows = asFile(working('ov5640', '3808=08 3212=01 3808=02 3212=11'));
  expect(findingsOf('ov5640', rows).map(({ rule }) => rule)).toEqual(['sensor-group-hold']);
});

test("a window that suits the fixed sensor is not blamed, but follows from the sensor's slip", () => {
  const board = new Board({
    sensor: 'ov7670',
    expect: 'RGBR',
    sensorInit: asFile(working('ov7670', '12=04 40=d0 0c=04 17=16 18=04 32=24')),
  });
  const qvga = {
    CAMCR: 0x10,
    CAPWR: 0x00f00280,
    CFSZR: 0x00f00140,
    CDWDR: 640,
    CDAYR: 0x0c000000,
    CDOCR: 0x17,
    CAPSR: 1,
  };
  for (const [name, value] of Object.entries(qvga)) board.write(name, value);
  board.waitFor('CPE');
  expect(board.findings.filter(({ severity }) => severity === 'error')).toMatchObject([
    { rule: 'sensor-scaler', echoes: [{ rule: 'window-in-pixels' }] },
  ]);
  board.close();
});
