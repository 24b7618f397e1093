/** The functions of `node:fs` that take a user's path, for names that need not be UTF-8. */
import type { Dirent } from 'node:fs';
import * as fs from 'node:fs';
import { bytesOfName, isUnicodeName, nameOfBytes } from '../../base/file-names.js';

/** What Node puts for a byte of a name that it cannot decode. */
const LOST = '\ufffd';
const AS_BYTES = { encoding: 'buffer' } as const;

/** A path that was made absolute has lost those bytes of the working directory's name. */
export function withWorkingDirectory(text: string): string {
  if (!text.includes(LOST) || !text.includes(process.cwd())) return text;
  return text.replace(process.cwd(), () => nameOfBytes(fs.realpathSync.native('.', AS_BYTES)));
}

function onDisk(given: string): string | Buffer {
  const path = withWorkingDirectory(given);
  return isUnicodeName(path) ? path : Buffer.from(bytesOfName(path));
}

function takingAnyName<Call extends (...args: never[]) => unknown>(call: Call): Call {
  const wrapped = (path: unknown, ...rest: unknown[]): unknown =>
    Reflect.apply(call, fs, [typeof path === 'string' ? onDisk(path) : path, ...rest]);
  return wrapped as unknown as Call;
}

export const accessSync = takingAnyName(fs.accessSync);
export const createReadStream = takingAnyName(fs.createReadStream);
export const existsSync = takingAnyName(fs.existsSync);
export const mkdirSync = takingAnyName(fs.mkdirSync);
export const openSync = takingAnyName(fs.openSync);
export const readFileSync = takingAnyName(fs.readFileSync);
export const rmSync = takingAnyName(fs.rmSync);
export const statSync = takingAnyName(fs.statSync);

export const renameSync = (from: string, to: string): void => fs.renameSync(onDisk(from), onDisk(to));

export const realpathSync = (path: string): string =>
  nameOfBytes(fs.realpathSync.native(onDisk(path), AS_BYTES));

export function listFolder(path: string): Dirent[] {
  const entries = fs.readdirSync(onDisk(path), { withFileTypes: true, ...AS_BYTES });
  return entries.map((entry) => Object.assign(entry as unknown as Dirent, { name: nameOfBytes(entry.name) }));
}

/** Linux keeps the bytes of the arguments that Node could not decode. */
export function commandLine(): string[] {
  const { argv } = process;
  if (!argv.some((argument) => argument.includes(LOST)) || !fs.existsSync('/proc/self/cmdline')) return argv;
  const exact = nameOfBytes(fs.readFileSync('/proc/self/cmdline')).split('\0').slice(0, -1);
  const given = argv.slice(2);
  return [...argv.slice(0, 2), ...exact.slice(exact.length - given.length)];
}
