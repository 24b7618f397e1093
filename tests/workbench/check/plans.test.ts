import { expect, test } from 'vitest';
import { check } from '../../../node/check.js';
import { ceu } from '../../support/cli.js';
import { faultsOf } from '../../support/set-ups.js';

test.each([
  ['--sensor', 'ov2640', '--size', '1600x1200'],
  ['--sensor', 'ov5640', '--size', '320x240', '--format', 'RGB565', '--chip', 'ra8p1'],
  ['--sensor', 'tw9910-ntsc', '--format', 'NV16'],
  ['--signal', '160x120:JPEG', '--chip', 'ra8d1'],
])('the C of plan %s %s passes check as it stands, with and without that flag', async (...flags) => {
  const { stdout: text } = ceu(['plan', ...flags, '--emit', 'c']);
  for (const options of [{}, { [flags[0].slice(2)]: flags[1] }]) {
    const result = await check({ text, image: 'pattern:bars', workers: 0, ...options });
    expect([result.frames, faultsOf(result)]).toEqual([1, []]);
  }
});
