import { describe, expect, test } from 'vitest';
import { fastRig, iicMaster, MS, peripheralPin, SYSTEM, US } from './rig.js';

const GPT0 = 0x40322000;
const AGT0 = 0x40221000;

/** It counts 120 MHz. */
function gptRig(period, more = []) {
  const rig = fastRig();
  rig.startModule('E', 31);
  rig.writeAll(GPT0, [[0x64, period - 1], ...more, [0x2c, 1]]);
  return rig;
}

describe('GPT', () => {
  test('counts its clock, and wraps at its period', () => {
    const { read, wait } = gptRig(120_000);
    wait(2500 * US);
    expect(Math.round(read(GPT0 + 0x48) / 100)).toBe(600);
    expect(read(GPT0 + 0x3c) & 0x40).toBe(0x40);
  });

  test('interrupts once a period, at its end', () => {
    const { link, wait, takeInterrupt } = gptRig(120_000);
    link(3, 0x0a7);
    const seen = Array.from({ length: 6 }, () => {
      wait(400 * US);
      return takeInterrupt(3);
    });
    expect(seen).toEqual([false, false, true, false, true, false]);
  });

  test('takes a buffered period at the end of a cycle', () => {
    const { read, wait } = gptRig(1200, [
      [0x40, 1 << 20],
      [0x68, 99],
    ]);
    expect(read(GPT0 + 0x64)).toBe(1199);
    wait(11 * US);
    expect(read(GPT0 + 0x64)).toBe(99);
  });

  test('is stopped through GTSTP only if GTPSR allows it', () => {
    const { read, write } = gptRig(1200);
    write(GPT0 + 0x08, 1);
    expect(read(GPT0 + 0x2c)).toBe(1);
    write(GPT0 + 0x14, 2 ** 31);
    write(GPT0 + 0x08, 1);
    expect(read(GPT0 + 0x2c)).toBe(0);
  });

  test('sets no alarm while nobody waits for it', () => {
    const { board, link, wait } = gptRig(5);
    link(3, 0x0a7);
    wait(US);
    expect(board.clock.nextDeadline - board.now).toBeGreaterThan(100 * US);
  });
});

test('an AGT counts down, and flags its underflow', () => {
  const { startModule, write, read, wait, link, takeInterrupt } = fastRig();
  startModule('D', 5);
  link(0, 0x046);
  write(AGT0, 59_999, 2);
  write(AGT0 + 8, 1, 1);
  wait(750 * US);
  expect([Math.round(read(AGT0, 2) / 100), read(AGT0 + 8, 1), takeInterrupt(0)]).toEqual([150, 0x03, false]);
  wait(300 * US);
  expect([read(AGT0 + 8, 1), takeInterrupt(0)]).toEqual([0x23, true]);
});

describe('XCLK', () => {
  const PWM = [0x34, 0x109];
  function xclkOf(rig) {
    iicMaster(rig).send(0x3c, [0x30, 0x08, 0x02]);
    rig.wait(MS);
    return rig.board.sensor.device.xclk;
  }

  test('comes from a GPT that has a pin', () => {
    const rig = gptRig(10, [PWM]);
    rig.setPfs('P415', peripheralPin(3));
    expect(xclkOf(rig)).toBe(12e6);
    expect(rig.ra8.assumed).toContainEqual(expect.stringContaining("GPT0's output, at 12 MHz"));
  });

  test('comes from an AGT', () => {
    const rig = fastRig();
    rig.startModule('D', 5);
    rig.setPfs('P102', peripheralPin(1));
    rig.write(AGT0, 2, 2);
    rig.write(AGT0 + 9, 1, 1);
    rig.write(AGT0 + 8, 1, 1);
    expect(xclkOf(rig)).toBe(10e6);
  });

  test('comes from CLKOUT', () => {
    const rig = fastRig();
    rig.setPfs('P205', peripheralPin(9));
    rig.write(SYSTEM + 0x3e, 0x83, 1);
    expect(xclkOf(rig)).toBe(20e6);
  });

  test("is the module's own if the only output is a backlight's", () => {
    const rig = gptRig(60_000, [PWM]);
    rig.setPfs('P415', peripheralPin(3));
    expect([xclkOf(rig), rig.finding('pins-unassigned')]).toEqual([24e6, undefined]);
    expect(rig.ra8.assumed).toContainEqual(expect.stringContaining('its own oscillator of 24 MHz'));
  });

  test('without a pin is a warning', () => {
    const rig = gptRig(10, [PWM]);
    expect(xclkOf(rig)).toBe(24e6);
    expect(rig.finding('pins-unassigned')).toMatchObject({
      severity: 'warning',
      message: expect.stringContaining('GPT0'),
    });
  });
});
