/** Passes standard input on to the firmware's console. */
import type { Readable } from 'node:stream';
import type { FirmwareRun } from '../../workbench/run/run.js';

/** Keys that are piped in are there before the firmware starts, so that every run gets them at the same time. */
const FIRST_KEYS_MS = 20;
/** `yes | ceu run` has no end, so reading pauses while so many bytes wait. */
const MOST_WAITING = 2 ** 16;
const LOOK_EVERY_MS = 50;

/** Gives the function that stops it. */
export async function forwardKeys(
  run: FirmwareRun,
  text: string | undefined,
  stream: (Readable & { readonly isTTY?: boolean }) | undefined,
): Promise<() => void> {
  if (text !== undefined) run.type(text);
  if (!stream) {
    run.endInput();
    return () => {};
  }
  // A job in the background is stopped if it reads the terminal, so that waits until the firmware listens.
  const isWanted = (): boolean =>
    run.keysWaiting < MOST_WAITING && (!stream.isTTY || run.isBlocked || run.session.ra8.awaitsKey);
  const regulate = (): unknown => (isWanted() ? stream.resume() : stream.pause());
  const timer = setInterval(regulate, LOOK_EVERY_MS);
  stream.pause();
  await new Promise<void>((resolve) => {
    const end = (): void => {
      run.endInput();
      resolve();
    };
    stream.on('end', end).on('error', end);
    stream.on('data', (keys: Buffer) => {
      run.type(keys);
      regulate();
    });
    regulate();
    setTimeout(resolve, FIRST_KEYS_MS).unref();
  });
  return () => {
    clearInterval(timer);
    stream.destroy();
  };
}
