import { expect, test } from 'vitest';
import { plan } from '../../node/plan.js';
import { explanationLines, outcomeRows } from '../../workbench/text/plan.js';

const summary = async (options) => outcomeRows(await plan(options)).map((row) => row.join(' '));

test('CLFCR is among the registers when sharpness is 0', async () => {
  expect((await plan({ sharpness: 0 })).state.registers.CLFCR).toBe('0x00000001');
  expect((await plan()).state.registers).not.toHaveProperty('CLFCR');
});

test.each([
  [330, 'NV12', '328, not 330: it goes in steps of 4 bytes'],
  [100, 'NV12', '320, not 100: a line has 320 bytes'],
  [9000, 'NV12', '8188, not 9000: CDWDR holds no more'],
  [700, 'YUYV', '640, not 700: the CEU stores fetched data with no padding'],
])('a stride of %i in %s is changed with a reason', async (stride, format, reason) => {
  expect(await summary({ size: '320x240', stride, format })).toContain(` the stride became ${reason}`);
});

test('a stride that is granted needs no reason', async () => {
  expect((await summary({ size: '320x240', stride: 332 })).join()).not.toMatch(/became/);
});

test('the summary says what is shown, and how far that is from the crop', async () => {
  expect(await summary({ size: '320x240' })).toContain('shown 1600x1200+0+0 of the array');
  expect(await summary({ crop: '1025x346+43+421', size: '352x288' })).toContain(
    'shown 1024.4x340.8+42.3+419.5 of the array; its worst edge is 5.6 output pixels off the crop',
  );
});

test("the explanation lists a register-level sensor's I²C writes under the call that made them", async () => {
  const { negotiations } = await plan({ sensor: 'ov5640', size: '320x240' });
  expect(negotiations.flatMap(explanationLines).join('\n')).toMatch(
    /sensor s_fmt 320x240.*\n( +I²C .*\n)*? +I²C .*0x3808 0x01/,
  );
});
