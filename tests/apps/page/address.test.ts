import fc from 'fast-check';
import { expect, test } from 'vitest';
import { changed, formatAddress, parseAddress } from '../../../apps/page/address.js';
import { commandLine } from '../../../apps/page/worker/flags.js';

test('a link reads as the flags do, and a plus in it is no space', () => {
  const address = { view: 'crop', settings: { crop: '100x80+10+20', signal: '640x480:YUYV,lead=4' } };
  const hash = '#crop?crop=100x80+10+20&signal=640x480:YUYV,lead=4';
  expect(formatAddress(address)).toBe(hash);
  expect(parseAddress(hash)).toEqual(address);
});

test('any text comes back from a link as it was', () =>
  fc.assert(
    fc.property(fc.oneof(fc.string(), fc.string({ unit: 'grapheme' })), (code) => {
      const address = { view: 'check', settings: { code, chip: 'ra8d1' } };
      expect(parseAddress(new URL(formatAddress(address), 'file:///ceu.html').hash)).toEqual(address);
    }),
  ));

test('a link that was cut short in an escape still opens', () =>
  expect(parseAddress('#check?chip=ra8d1&code=%E3%8').settings.chip).toBe('ra8d1'));

test('an empty value takes a setting away', () =>
  expect(changed({ size: '8x8', chip: 'ra8d1' }, { size: '', format: 'NV12' })).toEqual({
    chip: 'ra8d1',
    format: 'NV12',
  }));

test("a file's name stays one word of the copied command, and runs nothing", () =>
  expect(commandLine(['capture', 'my photo.png', "$(date)'s.png", '--crop', '8x8+0+0'])).toBe(
    `ceu capture "my photo.png" '$(date)'\\''s.png' --crop 8x8+0+0`,
  ));
