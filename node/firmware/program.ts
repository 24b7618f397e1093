/** Starts the user's program with a line to the emulator, and sees to it that nothing of it outlives the run. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import type { Duplex } from 'node:stream';
import { CeuError } from '../../pipeline/errors.js';
import type { QtestSession } from '../qtest/qtest.js';
import { serveStreams } from '../qtest/transport.js';

const DESCRIPTOR = 3;
/** The longest that a timer can be set for. */
const MOST_MS = 2 ** 31 - 1;

export interface Launch {
  readonly command: readonly [string, ...string[]];
  /** Real nanoseconds. */
  readonly timeout: number;
  /** Where the program's standard output goes. */
  readonly stdout: 'stdout' | 'stderr' | 'ignore';
}

export interface Ending {
  readonly status: number | null;
  readonly signal: string | null;
  readonly timedOut: boolean;
}

function cannotStart(name: string, { code, message }: NodeJS.ErrnoException): CeuError {
  const missing = existsSync(name) && !name.includes('/') ? `write it as ./${name}` : 'no such program';
  const cause = code === 'ENOENT' ? missing : code === 'EACCES' ? 'it is not an executable file' : message;
  return new CeuError(`cannot run ${name}: ${cause}`);
}

export async function runProgram(
  session: QtestSession,
  { command, timeout, stdout }: Launch,
): Promise<Ending> {
  const [name, ...args] = command;
  const child = spawn(name, args, {
    stdio: ['inherit', { stdout: 1, stderr: 2, ignore: 'ignore' as const }[stdout], 'inherit', 'pipe'],
    env: { ...process.env, CEU_FD: String(DESCRIPTOR) },
    // It leads a process group, so that whatever it starts can be ended with it.
    detached: true,
  });
  await once(child, 'spawn').catch((error) => {
    throw cannotStart(name, error);
  });
  const endGroup = (): void => {
    try {
      process.kill(-Number(child.pid), 'SIGKILL');
    } catch {
      // Nothing was left of it.
    }
  };
  let timedOut = false;
  const timer = setTimeout(
    () => {
      timedOut = true;
      endGroup();
    },
    Math.min(timeout / 1e6, MOST_MS),
  );
  process.on('exit', endGroup);

  // Frames travel as raw bytes. The line breaks when the program ends, and its status says why.
  const line = (child.stdio[DESCRIPTOR] as Duplex).setDefaultEncoding('latin1').on('error', () => {});
  const exit = once(child, 'exit') as Promise<[Ending['status'], Ending['signal']]>;
  try {
    const [status, signal] = await Promise.race([exit, serveStreams(session, line, line).then(() => exit)]);
    return { status, signal, timedOut };
  } finally {
    clearTimeout(timer);
    endGroup();
    process.off('exit', endGroup);
    line.destroy();
  }
}
