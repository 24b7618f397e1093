/** Settings give the registers that FSP's own driver was recorded writing for them. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { hex } from '../../../base/notation.js';
import { check } from '../../../node/check.js';
import { ROOT } from '../../support/cli.js';
import { recorded } from '../../support/recordings.js';

const SAMPLES = join(ROOT, 'tests/fixtures/configurations');
const QUICK = { image: 'pattern:bars', workers: 0 };
const RECORDED = recorded('fsp-settings');

const initialiser = (value) =>
  typeof value === 'object'
    ? `{ ${Object.entries(value).map(([name, member]) => `.${name} = ${initialiser(member)}`)} }`
    : value;

const programOf = ({ settings, buffer }) => `
  const ceu_extended_cfg_t extended = ${initialiser(settings.p_extend)};
  const capture_cfg_t cfg = ${initialiser({ ...settings, p_extend: '&extended' })};
  void hal_entry(void) {
    R_CEU_Open(&ctrl, &cfg);
    R_CEU_CaptureStart(&ctrl, (uint8_t *) ${hex(buffer)});
  }`;

/** A small signal, so that no time goes into a picture. The capture changes CAPSR and CETCR. */
const checkProgram = (line) => check({ text: programOf(line), signal: '16x12:YUYV', ...QUICK });
const settingsOf = ({ CAPSR, CETCR, ...others }) => others;
const refusals = ({ findings }) => findings.filter(({ rule }) => rule === 'driver-refuses');

test.each(RECORDED.filter(({ error }) => !error))(
  '$id of FSP $fsp gives the recorded registers',
  async (line) => {
    const result = await checkProgram(line);
    expect([result.registers, refusals(result)]).toMatchObject([settingsOf(line.registers), []]);
  },
);

test.each(RECORDED.filter(({ error }) => error))('$id is refused by $refused_by', async (line) => {
  const messages = refusals(await checkProgram(line)).map(({ message }) => message);
  expect(messages).toContainEqual(expect.stringMatching(`${line.refused_by}.*${line.error}`));
});

test.each(
  Object.entries(JSON.parse(readFileSync(join(SAMPLES, 'expected.json'), 'utf8'))).flatMap(([file, sample]) =>
    Object.keys(sample.instances).map((instance) => [file, instance, sample]),
  ),
)('%s gives the registers of %s', async (file, instance, { chip, buffer, format, instances }) => {
  const result = await check(join(SAMPLES, file), {
    instance,
    buffer: `${hex(buffer)}+4M`,
    ...(format && { size: `${format.width}x${format.height}`, expect: 'RGB565' }),
    ...QUICK,
  });
  expect(result).toMatchObject({ chip, registers: settingsOf(instances[instance].registers) });
  expect(result.instances.map(({ name }) => name)).toEqual(Object.keys(instances));
});
