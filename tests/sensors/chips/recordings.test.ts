import { expect, test } from 'vitest';
import { formatSignal, frameClocks, parseSignal } from '../../../sensors/bus/signal.js';
import { likelyChip } from '../../../sensors/chips/identify.js';
import { sensorFindings } from '../../../sensors/registers/findings.js';
import { recorded } from '../../support/recordings.js';
import { asFile, boardWith, deviceWith, TABLES } from '../../support/sensors.js';

const FAMILIES = {
  YUV: /^[YUV]{4}$/,
  RAW: /^S[BGR]{4}8$/,
  RGB565: /^[RGB]{3}565/,
  RGB555: /^[RGB]{3}555/,
  JPEG: /^JPEG$/,
  GREY: /^GREY$/,
};

test.each(TABLES)(
  '$id gives what its project states',
  ({ sensor, xclk, writes, expect: stated, disputed }) => {
    const device = deviceWith(sensor, asFile(writes), xclk ?? undefined);
    const { streaming, signal, fps } = device.output;
    const found = { ...signal, code: signal.code.shortName, fps, pclk: signal.pixelClock };
    for (const [key, value] of Object.entries(stated).filter(([key]) => !disputed?.includes(key))) {
      if (key === 'family') expect(found.code).toMatch(FAMILIES[value]);
      else if (key !== 'fps' && key !== 'pclk') expect(found[key], key).toBe(value);
      else if (xclk)
        expect(Math.abs(found[key] - value), key).toBeLessThanOrEqual(Math.max(0.05 * value, 0.6));
    }
    const findings = sensorFindings(device);
    expect([streaming, findings.filter(({ severity }) => severity === 'error')]).toEqual([true, []]);
    expect(likelyChip(device.table).name).toBe(sensor);
    expect(parseSignal(formatSignal(signal))).toEqual(signal);
    if (findings.every(({ rule }) => rule !== 'sensor-line-time'))
      expect(signal.pixelClock / frameClocks(signal) / fps).toBeCloseTo(1, 2);
  },
);

const WORDS_THAT_AGREE = {
  'renesas-ra8d1-640x480-bars-ov3640': 312,
  'renesas-ra8e1-320x240-bars-ov3640': 153,
  'renesas-ra8p1-640x480-bars-ov5640': 310,
};

test.each(recorded('silicon-bars'))('a captured row of $id is as dumped from silicon', (dump) => {
  const { id, chip, sensor, xclk, writes, registers, line, lineMask = '0xff' } = dump;
  const board = boardWith({ chip, sensor, xclk, sensorInit: writes });
  for (const [name, value] of Object.entries(registers)) board.write(name, Number(value));
  board.write('CDAYR', 0x22000000);
  board.write('CAPSR', 1);
  board.waitFor('CPE');

  const masked = (bytes) => [...bytes].map((byte) => byte & Number(lineMask)).join();
  const dumped = line.flatMap(([count, word]) => Array(count).fill(masked(Buffer.from(word, 'hex'))));
  const row = board.readMemory(0x22000000 + 100 * 4 * dumped.length, 4 * dumped.length);
  const equal = dumped.filter((word, index) => word === masked(row.subarray(4 * index, 4 * index + 4)));
  expect(equal.length / dumped.length).toBeGreaterThanOrEqual(0.94);
  // docs/accuracy.md quotes it.
  expect(equal.length).toBe(WORDS_THAT_AGREE[id]);
});
