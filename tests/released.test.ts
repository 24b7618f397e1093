/** What each release offered keeps working, and what users stored with it still opens. */
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import * as library from '../index.js';
import { ceu, ROOT, scratchFolder } from './support/cli.js';
import { QVGA, withCompilers } from './support/firmware.js';

const RELEASES = join(ROOT, 'tests/fixtures/released');
const TRACE = join(ROOT, 'tests/fixtures/recordings/firmware/01-fsp510-ra8d1-rgb565-qvga.trace');
const JSON_ARGUMENTS = { decode: ['CAMCR', '0x10'], check: [TRACE] };

const printed = new Map();
function output(...args) {
  if (!printed.has(`${args}`)) printed.set(`${args}`, ceu(args).stdout);
  return printed.get(`${args}`);
}

function hasMember(value, [key, ...deeper]) {
  if (key === undefined) return true;
  if (key === '[]') return Array.isArray(value) && value.some((item) => hasMember(item, deeper));
  return Object.hasOwn(value ?? {}, key) && hasMember(value[key], deeper);
}

/** A name is a line of names.txt, such as `export capture`, `ceu plan --emit`, `rules clip-empty` or `json plan.state`. */
function isOffered(line, board, driver) {
  const [kind, name, flag] = line.split(' ');
  if (kind === 'export') return name in library;
  if (kind === 'member') return name in board || name in driver;
  if (kind === 'ceu') return new RegExp(`^  (-\\w, )?${flag}\\s`, 'm').test(output(name, '--help'));
  if (kind !== 'json') return new RegExp(`^ {0,2}${name}  `, 'm').test(output('list', kind));
  const [command, ...path] = name.split(/\.|(?=\[)/);
  return hasMember(JSON.parse(output(command, ...(JSON_ARGUMENTS[command] ?? []), '--json')), path);
}

describe.each(readdirSync(RELEASES))('release %s', (release) => {
  const stored = (name) => join(RELEASES, release, name);

  test('every public name is still there', () => {
    const board = new library.Board();
    const driver = board.openDriver();
    const never = ['export fly', 'ceu plan --fly', 'rules fly', 'json plan.state.fly'];
    const names = [...readFileSync(stored('names.txt'), 'utf8').trim().split('\n'), ...never];
    expect(names.filter((name) => !isOffered(name, board, driver))).toEqual(never);
    board.close();
  });

  test.each(['examples/suite/suite.yaml', 'test-images/goldens/suite.yaml'])(
    '%s passes with its goldens',
    async (suite) => {
      const { scenarios, passed } = await library.runSuite(stored(suite), { workers: 0 });
      expect(scenarios.flatMap(({ problems }) => problems)).toEqual([]);
      expect(passed).toBeGreaterThan(4);
    },
  );

  test('its sensor description negotiates', async () => {
    const { state, findings } = await library.plan({
      sensor: stored('examples/my-sensor.yaml'),
      size: '320x240',
    });
    expect(state.format).toMatchObject({ width: 320, height: 240 });
    expect(findings.filter(({ severity }) => severity === 'error')).toEqual([]);
  });

  withCompilers(['gcc'], (compiler) => {
    test('its C driver builds and captures', () => {
      const program = join(scratchFolder(), 'fw');
      const sources = ['camera.c', 'camera_test.c'].map((name) => stored(`examples/firmware/${name}`));
      expect(
        spawnSync(compiler, [...sources, ...output('run', '--cflags').trim().split(' '), '-o', program])
          .status,
      ).toBe(0);
      expect(ceu(['run', ...QVGA, '--', program, 'interrupt'])).toMatchObject({ status: 0 });
    });
  });
});
