/** Starts the user's program with a line to the emulator, and sees to it that nothing of it outlives the run. */
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import type { Duplex } from 'node:stream';
import { CeuError } from '../../base/errors.js';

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

/** Gives what to send back for one line from the program. */
export type LineHandler = (line: string) => readonly (string | Uint8Array)[];

export interface Ending {
  readonly status: number | null;
  readonly signal: string | null;
  readonly timedOut: boolean;
}

function cannotStart(name: string, { code, message }: NodeJS.ErrnoException): CeuError {
  const missing = existsSync(name) && !name.includes('/') ? `write it as ./${name}` : 'no such program';
  const causes: Record<string, string> = { ENOENT: missing, EACCES: 'it is not an executable file' };
  const cause = causes[code ?? ''] ?? message;
  return new CeuError(`cannot run ${name}: ${cause}`);
}

/** No command is this long. */
const MOST_LINE = 2 ** 20;

/** It fails if an answer does, and otherwise never ends: the line breaks when the program ends, and its status says why. */
function converse(line: Duplex, answer: LineHandler): Promise<never> {
  return new Promise((_, reject) => {
    let unfinished = '';
    line.on('error', () => {});
    line.on('data', (chunk: Buffer) => {
      const commands = (unfinished + chunk.toString('latin1')).split('\n');
      unfinished = (commands.pop() ?? '').slice(0, MOST_LINE);
      try {
        // In one write, so that the program wakes once.
        line.cork();
        for (const command of commands) for (const piece of answer(command)) line.write(piece);
        line.uncork();
      } catch (error) {
        reject(error);
      }
    });
  });
}

/** Ends a child that leads a process group, and whatever it has started. */
export function endGroup({ pid }: ChildProcess): void {
  try {
    process.kill(-Number(pid), 'SIGKILL');
  } catch {
    // Nothing was left of it.
  }
}

export async function runProgram(answer: LineHandler, { command, timeout, stdout }: Launch): Promise<Ending> {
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
  const end = (): void => endGroup(child);
  let timedOut = false;
  const timer = setTimeout(
    () => {
      timedOut = true;
      end();
    },
    Math.min(timeout / 1e6, MOST_MS),
  );
  process.on('exit', end);

  const line = child.stdio[DESCRIPTOR] as Duplex;
  const exit = once(child, 'exit') as Promise<[Ending['status'], Ending['signal']]>;
  try {
    const [status, signal] = await Promise.race([exit, converse(line, answer)]);
    return { status, signal, timedOut };
  } finally {
    clearTimeout(timer);
    end();
    process.off('exit', end);
    line.destroy();
  }
}
