import { expect, test } from 'vitest';
import { explainRegister } from '../../../workbench/explain-register.js';
import { ceu, expectRefusal } from '../../support/cli.js';

test('the flags that are set are named, the bad ones with likely causes', () => {
  const { stdout } = ceu(['decode', 'CETCR', '0x01120300']);
  expect(stdout.match(/^ {2}[A-Z]+/gm).map((name) => name.trim())).toEqual([
    'HD',
    'VD',
    'IGHS',
    'VBP',
    'NHD',
  ]);
  expect(stdout).toMatch(/VBP.*\n.*likely: CFSZR is 0/);
});

test.each(['(480 << 16) | 1280', '01e00500', '31458560'])('%s is split into its fields', (value) => {
  const { fields } = JSON.parse(ceu(['decode', 'capwr', value, '--json']).stdout);
  expect(fields).toMatchObject([
    { name: 'HWDTH', value: 1280 },
    { name: 'VWDTH', bits: '27:16', value: 480 },
  ]);
});

test.each(['CDOCR', 'cdocr_b', '0x64', '0x1064', '0xe8210064'])('%s names CDOCR', (register) => {
  expect(explainRegister(register, 0x116).remarks).toEqual([
    'In memory, the two bytes of each pair are exchanged.',
    'Bits 0x00000100 are reserved or fixed, and read 0.',
  ]);
});

test.each([
  [['CFOO', '1'], /unknown register/],
  [['0x50', '1'], /no register at offset 0x50/],
  [['CAPWR', '0x100000000'], /32 bits/],
  [['CAPWR', '1 2'], /cannot read the value/],
])('%j is refused', (args, message) => expectRefusal(ceu(['decode', ...args]), message));
