import { expect, test } from 'vitest';
import { formatSignal, parseSignal } from '../../../sensors/bus/signal.js';
import { boardWith } from '../../support/sensors.js';

/** A line is 320 clocks of a microsecond each. */
const PULSE = '128x96:UYVY,pclk=1MHz,vblank=10,vpulse=2,vback=5';

function lineOfVd(signal, CAMCR) {
  const board = boardWith({ signal });
  board.write('CAMCR', CAMCR);
  board.advance(1000);
  board.write('CETCR', 0);
  board.waitFor('VD');
  return board.now / 320_000;
}

test('VD comes with the first HD after the chosen edge of the pulse', () => {
  const [rising, falling] = [0x10, 0x12];
  expect([lineOfVd(PULSE, rising), lineOfVd(PULSE, falling)]).toEqual([10, 10]);
  const continuous = `${PULSE},hd=continuous`;
  expect([lineOfVd(continuous, rising), lineOfVd(continuous, falling)]).toEqual([3, 5]);
  expect([lineOfVd(`${continuous},vsync=low`, rising), lineOfVd(`${continuous},vsync=low`, falling)]).toEqual(
    [5, 3],
  );
});

test('data enable fetch gets the frame between low pulses, and nothing during a high one', () => {
  const fetched = (vsync) => {
    const board = boardWith({ signal: `${PULSE},vsync=${vsync}` });
    for (const [name, value] of Object.entries({ CAMCR: 0x20, CDAYR: 0x22000000, CAPSR: 1 }))
      board.write(name, value);
    board.advance(1e6);
    board.write('CETCR', 0);
    board.write('CAPSR', 1);
    board.advance(100e6);
    return board.read('CDSSR');
  };
  expect([fetched('low'), fetched('high')]).toEqual([128 * 96 * 2, 0]);
});

test('the pulse form is written as it is read, and must fit the blanking', () => {
  expect(formatSignal(parseSignal(PULSE))).toBe(PULSE);
  expect(parseSignal('640x480:YUYV,vpulse=4,vback=18')).toMatchObject({ vblank: 22, vback: 18 });
  expect(() => parseSignal('640x480:YUYV,vblank=4,vpulse=3,vback=2')).toThrow(/at least 5/);
  expect(() => parseSignal('640x480:YUYV,vback=2')).toThrow(/needs vpulse/);
});
