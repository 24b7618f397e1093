import { expect, test } from 'vitest';
import { ceu } from '../../support/cli.js';

const COMMANDS = 'capture plan diff check sensor decode view test serve run v4l2 page bench list'.split(' ');

test('the help lists every command, and shows an example', () => {
  const { stdout } = ceu(['--help']);
  const listed = [...stdout.split('Commands:')[1].matchAll(/^ {2}(?!ceu )(\w+) /gm)].map(([, name]) => name);
  expect(listed).toEqual([...COMMANDS, 'help']);
  expect(stdout).toMatch(/^Examples:\n {2}ceu /m);
});

test.each(COMMANDS)('the help of %s shows an example that uses only its own flags', (name) => {
  const { stdout, status } = ceu([name, '--help']);
  const [options, examples] = stdout.split('\nExamples:\n');
  expect(status).toBe(0);
  expect(examples).toContain(`ceu ${name}`);
  for (const [, own] of examples.matchAll(new RegExp(`ceu ${name}( .*?)(?: -- | \\| |$)`, 'gm'))) {
    for (const [flag] of own.matchAll(/ --[a-z-]+/g)) expect(options).toContain(flag);
  }
});
