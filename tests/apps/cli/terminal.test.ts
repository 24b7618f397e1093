import { afterEach, expect, test, vi } from 'vitest';
import { painterFor } from '../../../apps/cli/output.js';
import { withProgress } from '../../../apps/cli/progress.js';

afterEach(() => vi.useRealTimers());

test.each([
  [true, {}, '\x1b[1;31merror\x1b[0m'],
  [true, { NO_COLOR: '1' }, 'error'],
  [true, { TERM: 'dumb' }, 'error'],
  [false, {}, 'error'],
  [false, { FORCE_COLOR: '1' }, '\x1b[1;31merror\x1b[0m'],
])('on a terminal: %s, with %j, an error is painted %j', (isTTY, env, painted) => {
  expect(painterFor({ isTTY }, env)('error', 'error')).toBe(painted);
});

async function progressOf(frames, isTTY) {
  vi.useFakeTimers({ toFake: ['performance'] });
  vi.stubEnv('TERM', 'xterm');
  const written = [];
  const job = async (show) => {
    for (let frame = 1; frame <= frames; frame++, vi.advanceTimersByTime(400)) show(`frame ${frame}`);
  };
  await withProgress(job, { isTTY, columns: 80, write: (text) => written.push(text) });
  return written;
}

test('progress starts after a second: redrawn and wiped on a terminal, and now and then in a log', async () => {
  expect(await progressOf(3, true)).toEqual([]);
  expect(await progressOf(5, true)).toEqual(['\r\x1b[Kframe 4', '\r\x1b[Kframe 5', '\r\x1b[K']);
  expect(await progressOf(20, false)).toEqual(['frame 4\n', 'frame 17\n']);
});
