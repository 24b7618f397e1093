import { expect, test } from 'vitest';
import { findingLines } from '../../../workbench/text/findings.js';
import { ceu } from '../../support/cli.js';
import { checkDump, FETCH, IMAGE } from '../../support/set-ups.js';

const byteOrder = async () => (await checkDump({ ...FETCH, CDOCR: 0x10 }, { expect: 'UYVY' })).findings[0];

test('a finding with an edit leads with the setting, and the register follows in brackets', async () => {
  const edit = {
    file: 'configuration.xml',
    line: 412,
    name: 'g_ceu0 > Output > Byte Swapping',
    to: 'Swap 8-bit units, Swap 16-bit units, Swap 32-bit units',
    how: 'tick 8-bit, 16-bit and 32-bit units',
  };
  expect(findingLines([{ ...(await byteOrder()), edits: [edit] }])).toEqual([
    'error    Each 8 bytes are reversed, so the pixels are scrambled.',
    '         configuration.xml:412  g_ceu0 > Output > Byte Swapping: tick 8-bit, 16-bit and 32-bit units.',
    '         [byte-order, CDOCR = 0x00000017]',
  ]);
});

test('a painter colours the severity alone, and the columns stay', async () => {
  const findings = [await byteOrder()];
  const painted = findingLines(findings, (severity, text) => `<${severity}>${text}</>`);
  expect(painted).toEqual(
    findingLines(findings).with(0, findingLines(findings)[0].replace('error', '<error>error</>')),
  );
});

test('messages need one reading', async () => {
  const { findings } = await checkDump({ ...IMAGE, CFSZR: 0, CETCR: 0x00100300 });
  const text = findingLines(findings).join(' ').replace(/ +/g, ' ');
  expect(text).toContain('the clip is 0 pixels wide and 0 lines high');
  expect(text).toContain('As a result, the next frame began before the capture had ended (VBP)');
  expect(text).toContain('As a result, VBP was set on the board.');
  expect(text).not.toMatch(/\b0x0\b|Hence|\w: \w+: /);

  const chips = ceu(['list', 'chips']).stdout;
  expect(chips).toMatch(/sh7724 .*in multiples of 4$/m);
  expect(chips).not.toMatch(/never|always/);
});
