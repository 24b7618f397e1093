import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ceu, lacksProgram, ROOT, scratchFolder } from './support/cli.js';

const README = readFileSync(join(ROOT, 'README.md'), 'utf8');
/** Times differ from run to run, and with them the widths of columns. */
const timeless = (line) =>
  line
    .replace(/\d+(\.\d+)? m?s\b|\d+\.\d+x?/g, 'TIME')
    .replace(/ +/g, ' ')
    .trim();

/** As in a clone after `npm start`. */
function started() {
  const cwd = scratchFolder();
  cpSync(join(ROOT, 'examples'), join(cwd, 'examples'), { recursive: true });
  const { start } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).scripts;
  const { status, stdout } = ceu(start.split(' ').slice(2), { cwd });
  expect([status, stdout]).toEqual([0, expect.not.stringMatching(/off the crop|became|warning|error/)]);
  return cwd;
}

test("the README's sessions print what it shows", () => {
  const cwd = started();
  const sessions = [...README.matchAll(/^\$ ceu (.*)\n((?:[^$`].*\n)+)/gm)];
  expect(sessions.length).toBeGreaterThan(3);
  for (const [, command, shown] of sessions) {
    const printed = ceu(command.split(' '), { cwd }).stdout.split('\n').map(timeless);
    expect(printed, command).toEqual(expect.arrayContaining(shown.trimEnd().split('\n').map(timeless)));
  }
});

test.skipIf(lacksProgram('ffmpeg') || process.platform !== 'linux')(
  "the commands of the README's table run",
  () => {
    const cwd = started();
    const commands = [...README.matchAll(/\| `ceu (.*)` \|$/gm)];
    expect(commands.length).toBeGreaterThan(5);
    for (const [, command] of commands) {
      const { status, stderr } = ceu(command.split(' '), { cwd });
      // The examples for `check` have their slips on purpose.
      expect(status, `${command}\n${stderr}`).toBe(command.startsWith('check') ? 1 : 0);
    }
  },
);
