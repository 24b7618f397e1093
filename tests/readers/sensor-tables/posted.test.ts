/** Sensor writes in the forms that people have posted them in. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { describeTables } from '../../../node/sensor.js';
import { loadSensorInit } from '../../../node/sensor-init.js';
import { ROOT, scratchFolder } from '../../support/cli.js';

const path = (name) => join(ROOT, 'tests/fixtures/faults/tables', name);
const faults = ({ findings }) =>
  findings.filter(({ severity }) => severity !== 'note').map(({ rule }) => rule);
const EXAMPLE = { width: 320, height: 240, code: 'RGB565_LE', pclk: 28e6 };

test.each([
  ['analyser.csv', 'ov7670', 4, { width: 320, height: 240, code: 'RGB565_BE' }, ['sensor-gated-clock']],
  [
    'driver-log.txt',
    'ov2640',
    10,
    { width: 320, height: 240, code: 'RGB565_BE' },
    ['sensor-held-in-reset', 'sensor-size'],
  ],
  ['rom.v', 'ov7670', 11, { width: 640, height: 480, code: 'RGB565_BE', pclk: 6e6 }, []],
  ['rtt.txt', 'ov5640', 28, EXAMPLE, []],
  ['teraterm.txt', 'ov5640', 28, EXAMPLE, []],
  ['half-utf16.txt', 'ov5640', 28, EXAMPLE, []],
  ['leading-nul.txt', 'ov5640', 28, EXAMPLE, []],
  ['shift-jis.c', 'ov5640', 29, EXAMPLE, []],
])('%s', async (name, sensor, count, signal, rules) => {
  const defines = ['FRAME_WIDTH=320', 'FRAME_HEIGHT=240'];
  const result = await describeTables(sensor, [path(name)], { defines }, false);
  expect(await loadSensorInit([path(name)], { sensor, defines })).toHaveLength(count);
  expect(result).toMatchObject(signal);
  expect(faults(result).sort()).toEqual(rules);
});

test('one note says what was left out of a log', async () => {
  const { findings } = await describeTables('ov2640', [path('driver-log.txt')], {}, false);
  expect(findings.filter(({ message }) => message.includes('left out'))).toMatchObject([
    {
      message: expect.stringMatching(
        /prefix such as "\[00:00:01.100,000\] <dbg> cam:" on 10 lines, and 2 lines of other text/,
      ),
    },
  ]);
});

test.each([
  [
    'i2c.csv',
    readFileSync(path('analyser.csv'), 'utf8').replace(/0x\w\w,Write,ACK/g, ',Write,NAK'),
    /line 2: nothing acknowledges the address 0x42/,
  ],
  [
    'i2c.csv',
    readFileSync(path('analyser.csv'), 'utf8').replace('0x14', "'20'"),
    /line 5: .* export the capture with its numbers in hex/,
  ],
  [
    'rom.v',
    readFileSync(path('rom.v'), 'utf8').replace("16'h1101", "{8'h11, divider}"),
    /line 6: .*divider.* -D NAME=VALUE/,
  ],
  [
    'boot.log',
    '00> 0x12 0x80\n00> 0x11 0x0g\n00> 0x40 0xd0\n',
    /line 2: "0x11 0x0g" is not a register and a value/,
  ],
])('what cannot be read is refused with its line and its cause (%#)', async (name, text, message) => {
  const file = join(scratchFolder(), name);
  writeFileSync(file, text);
  await expect(loadSensorInit([file], { sensor: 'ov7670' })).rejects.toThrow(message);
});
