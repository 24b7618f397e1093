/** The manual shows what the emulator does. `UPDATE_PICTURES=1 npx vitest run check-manual` draws its pictures again. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ruleNamed } from '../../../emulator/validator/rules/catalogue.js';
import { loadPicture, savePng } from '../../../node/pictures.js';
import { ceu, ROOT } from '../../support/cli.js';
import { checkDump, IMAGE } from '../../support/set-ups.js';

const page = (name) => readFileSync(join(ROOT, 'docs', name), 'utf8');

const VALID = { ...IMAGE, CAPWR: 0x00c00200, CFSZR: 0x00c00100, CDWDR: 0x100, CDACR: 0x0c00c000 };
const WOVEN = {
  CAIFR: 0x101,
  CAPWR: 0x00600200,
  CFSZR: 0x00600100,
  CDWDR: 0x200,
  CDBYR: 0x0c000100,
  CDBCR: 0x0c00c100,
};

const SLIPS = {
  right: [{}],
  'clip-empty': [{ CFSZR: 0 }],
  'window-exceeds-signal': [{}, { signal: '256x144:UYVY' }],
  'window-short-of-clip': [{ CAPWR: 0x00c00100 }],
  'component-order': [{ CAMCR: 0x200 }],
  'red-and-blue': [{ CAMCR: 0x100 }],
  'byte-order': [{ CDOCR: 0x10 }],
  'chroma-sampling': [{ CDOCR: 7 }],
  'window-offset': [{}, { signal: '256x192:UYVY,lead=48' }],
  'hd-polarity': [{ CAMCR: 1 }, { signal: '256x192:UYVY,hd=continuous' }],
  'fetch-stride': [{ CAMCR: 0x10, CDWDR: 0x204 }, { expect: 'UYVY' }],
  'clip-crops': [{ CAPWR: 0x01800400 }, { signal: '512x384:UYVY' }],
  'planes-overlap': [{ CDACR: 0x0c008000 }],
  'fields-exchanged': [{ ...WOVEN, CAMCR: 0x10000 }, { signal: '256x192:UYVY,fields=TB' }],
};

test.each(Object.entries(SLIPS))(
  'the picture %s is what its slip gives, and its rule is the first finding',
  async (name, [slip, options]) => {
    const { picture, findings } = await checkDump(
      { ...VALID, ...slip },
      { signal: '256x192:UYVY', expect: 'NV16', ...options },
    );
    const path = join(ROOT, `docs/troubleshooting/${name}.png`);
    if (process.env.UPDATE_PICTURES) await savePng(path, picture);
    expect(Buffer.from(picture.data).equals((await loadPicture(path)).data)).toBe(true);
    const row = page('troubleshooting.md')
      .split('\n')
      .find((line) => line.includes(`/${name}.png`));
    expect(findings[0].rule).toBe(/`([a-z-]+)` \|$/.exec(row)?.[1] ?? 'reset-values');
  },
);

test('every rule that the troubleshooting page names exists', () => {
  const ids = [...page('troubleshooting.md').matchAll(/`([a-z-]+)` \|$/gm)].map(([, id]) => id);
  expect(ids.map((id) => ruleNamed(id).id)).toHaveLength(20);
});

test.each(
  [...page('check.md').matchAll(/```console\n\$ ceu (.*)\n([^`]*)```/g)].map(([, command, output]) => [
    command,
    output,
  ]),
)('ceu %s prints what the manual shows', (command, output) =>
  expect(ceu(command.split(' '), { cwd: ROOT }).stdout).toBe(output),
);
