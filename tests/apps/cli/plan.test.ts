import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ceu, expectRefusal, ROOT, scratchFolder } from '../../support/cli.js';
import { recorded } from '../../support/recordings.js';

const planned = (...args) => JSON.parse(ceu(['plan', ...args, '--json']).stdout);

test('a signal alone gives the registers for a fixed camera', () => {
  const { state } = planned(
    '--signal',
    '640x480:YUYV,lead=16,hsync=low',
    '--size',
    '480x360',
    '--format',
    'NV16',
  );
  expect(state.registers).toMatchObject({
    CAMCR: '0x00000201',
    CAMOR: '0x00000010',
    CAPWR: '0x01e00500',
    CFLCR: '0x15481548',
    CFSZR: '0x016801e0',
  });
});

test("the chip's alignment applies", () => {
  const widthOn = (chip) => planned('--chip', chip, '--size', '324x240').state.format.width;
  expect(['sh7724', 'RZ/A1L', 'ra8m1'].map(widthOn)).toEqual([324, 328, 328]);
});

test.each([
  ['keep-size', 6],
  ['keep-scale', 12],
])('--explain walks through the steps of %s and S_FMT, with the calls and the reasons', (policy, steps) => {
  const { stdout } = ceu([
    'plan',
    '--sensor',
    'mt9t112',
    '--crop',
    '400x300+1900+0',
    '--size',
    '640x480',
    '--crop-policy',
    policy,
    '--explain',
  ]);
  const numbers = [...stdout.matchAll(/^ +(\d+)\. /gm)].map(([, number]) => Number(number));
  expect(numbers).toEqual(
    [steps, 10].flatMap((count) => Array.from({ length: count }, (_, index) => index + 1)),
  );
  expect(stdout).toMatch(/sensor s_crop 400x300\+1648\+0 -> crop 400x300\+1648\+0, frame 400x300/);
  expect(stdout).toMatch(
    /Adjusted: the crop became 400x300\+1648\+0, the nearest that lies within the array/,
  );
  expect(stdout).toMatch(/Adjusted: the output became 400x300: .* the CEU cannot enlarge/);
});

describe('--emit c', () => {
  const hasCompiler = spawnSync('cc', ['--version']).status === 0;

  test('writes each register at the base of the chip', () => {
    const { stdout } = ceu([
      'plan',
      '--chip',
      'ra8d1',
      '--signal',
      '640x480:YUYV',
      '--size',
      '320x240',
      '--emit',
      'c',
    ]);
    expect(stdout).toMatch(
      /0x40348000u[\s\S]*CEU_REG\(0x30\) = 0x20002000u;[\s\S]*CEU_REG\(0x40\) = buffer \+ 76800u;/,
    );
  });

  test.skipIf(!hasCompiler)('compiles, whatever the sensor is called', () => {
    const file = join(scratchFolder(), 'sensor.yaml');
    writeFileSync(file, 'name: "a */ b /* c\\n#error\\\\"\nbounds: 640x480\ncodes: YUYV\n');
    const input = ceu(['plan', '--sensor', file, '--emit', 'c']).stdout;
    expect(input).toMatch(/ceu_start/);
    expect(
      spawnSync('cc', ['-Wall', '-Werror', '-fsyntax-only', '-x', 'c', '-'], { input, encoding: 'utf8' })
        .stderr,
    ).toBe('');
  });
});

describe('--batch', () => {
  function batch(text) {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, 'in.jsonl'), text);
    return ceu(['plan', '--batch', 'in.jsonl'], { cwd });
  }

  test('writes a line for each scenario, with replies and errno names', () => {
    const scenarios = recorded('negotiation-3.14');
    const [sound, refused] = [
      scenarios.find(({ id }) => id === '3.14-ov2640-000'),
      scenarios.find(({ steps }) => steps[0].ret === 'EINVAL'),
    ];
    const [first, second] = batch(`\ufeff${JSON.stringify(sound)}\r\n\r\n${JSON.stringify(refused)}`)
      .stdout.trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    const [{ reply, state }] = sound.steps;
    expect(first).toMatchObject({ id: sound.id, initial: sound.initial, steps: [{ ret: 0, reply, state }] });
    expect(second.steps[0]).toEqual({ ret: 'EINVAL', reply: null, state: second.initial });
  });

  test.each([
    ['', /in.jsonl holds no scenario/],
    ['\n{oops', /in.jsonl:2: .*JSON/],
    ['{"id":1,"sensor":"x","steps":[]}', /in.jsonl:1: unknown sensor "x"/],
    [
      '{"id":1,"sensor":"fixed","steps":[{"ioctl":"S_CROP","request":{"left":0}}]}',
      /in.jsonl:1: steps.0.request.top/,
    ],
  ])('refuses %j, naming the line', (text, message) => {
    expectRefusal(batch(text), message);
  });
});

test('the example sensor crops on its grid and bins', () => {
  const { state } = planned(
    '--sensor',
    join(ROOT, 'examples/my-sensor.yaml'),
    '--crop',
    '1280x960+96+104',
    '--size',
    '320x240',
  );
  expect(state).toMatchObject({
    sensorCrop: { left: 96, top: 104, width: 1280, height: 960 },
    sensorFormat: { width: 320, height: 240 },
  });
  expect(state.registers).toMatchObject({ CAMCR: '0x00000202', CFLCR: '0x00000000' });
});

test('list names the sensors, chips, formats and patterns', () => {
  expect(ceu(['list']).stdout).toMatch(/tw9910-pal[\s\S]*ra8d1[\s\S]*NV61[\s\S]*zone-plate/);
  expect(JSON.parse(ceu(['list', 'sensors', '--json']).stdout).sensors).toHaveLength(14);
});

test('bench times a case of your own', () => {
  const { cases } = JSON.parse(
    ceu(['bench', '--signal', '320x240:YUYV', '--size', '160x120', '--format', 'NV12', '--json']).stdout,
  );
  expect(cases).toMatchObject([
    {
      name: '320x240->160x120',
      ms: { simd: expect.any(Number), reference: expect.any(Number), sharp: expect.any(Number) },
    },
  ]);
});
