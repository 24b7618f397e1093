/** The manual shows what the emulator does. `UPDATE_PICTURES=1 npx vitest run check/manual` draws its pictures again. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseRuleId } from '../../../base/rules/catalogue.js';
import { capture, check, view } from '../../../index.js';
import { loadPicture, savePng } from '../../../node/pictures.js';
import { ceu, ROOT } from '../../support/cli.js';

const page = (name) => readFileSync(join(ROOT, 'docs', name), 'utf8');

async function expectPicture(name, picture) {
  const path = join(ROOT, `docs/troubleshooting/${name}.png`);
  if (process.env.UPDATE_PICTURES) await savePng(path, picture);
  expect(Buffer.from(picture.data).equals((await loadPicture(path)).data)).toBe(true);
}

function ruleBeside(name) {
  const row = page('troubleshooting.md')
    .split('\n')
    .find((line) => line.includes(`/${name}.png`));
  return /`([a-z-]+)` \|$/.exec(row)?.[1];
}

const slip = (name) => join(ROOT, `examples/slips/${name}.txt`);

test.each(readdirSync(join(ROOT, 'examples/slips')).map((file) => file.replace('.txt', '')))(
  'the picture %s is what its slip gives, and its rule is the first finding',
  async (name) => {
    const { picture, findings } = await check(slip(name));
    await expectPicture(name, picture);
    expect(findings[0]?.rule).toBe(ruleBeside(name));
  },
);

const RGB565 = { size: '256x192', format: 'RGB565' };
const stored = async (faults, image) =>
  (await capture({ signal: '256x192:RGB565_LE', format: 'RGB565', faults, image })).raw;

/** Some cache lines still hold the frame before. */
async function withStaleLines() {
  const [bytes, old] = [await stored([]), await stored([], 'pattern:bars')];
  for (let line = 0; line < 150; line++) {
    const at = 32 * ((line * line * 97) % 3067);
    bytes.set(old.subarray(at, at + 32), at);
  }
  return bytes;
}

test.each([
  ['bus-shifted', () => stored(['bus-shifted'])],
  ['bus-reversed', () => stored(['bus-reversed'])],
  ['bus-stuck', () => stored(['bus-stuck,pin=6'])],
  ['stale-cache-lines', withStaleLines],
])('the picture %s is what that fault gives, and view finds it', async (name, bytes) => {
  const { asRead, findings } = await view(await bytes(), { ...RGB565, guess: true });
  await expectPicture(name, asRead);
  expect(findings[0].rule).toBe(ruleBeside(name));
});

test('every rule that the troubleshooting page names exists', () => {
  const ids = [...page('troubleshooting.md').matchAll(/`([a-z-]+)` \|$/gm)].map(([, id]) => id);
  expect(ids.map(parseRuleId).length).toBeGreaterThanOrEqual(20);
});

test.each(
  [
    ...['check.md', 'projects.md', 'buffers.md', 'sensors.md']
      .map(page)
      .join('')
      .matchAll(/```console\n\$ ceu (.*)\n([^`]*)```/g),
  ].map(([, command, output]) => [command, output]),
)('ceu %s prints what the manual shows', (command, output) =>
  expect(ceu(command.split(' '), { cwd: ROOT }).stdout).toBe(output),
);
