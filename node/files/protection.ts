/** Keeps an output from replacing a file that the user cannot make again. */
import { constants, fstatSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { CeuError } from '../../base/errors.js';
import { fileError, STANDARD_STREAM } from './errors.js';
import { accessSync, existsSync, realpathSync, statSync } from './system.js';

const STDIN = 0;

/** What a project is made of. No output is of these kinds, so one with such a name is a slip. */
const SOURCE_NAME =
  /\.(?:[ch](?:c|h|pp|xx)?|in[co]|s|asm|ld|lld|sct|scat|icf|dts[io]?|overlay|conf|py|s?v|vhdl?|mk|cmake|uvprojx|ewp|pincfg|elf|axf)$|^(?:configuration\.xml|ra_cfg\.txt|CMakeLists\.txt|compile_commands\.json|Makefile|Kconfig|\.c?project)$/i;

/** The same for every name of one file, whether or not it exists yet. Standard input may be a file too. */
function identity(path: string): string {
  // An inode number can have more bits than a double, and is used again once its file is gone.
  const stats =
    path === STANDARD_STREAM
      ? fstatSync(STDIN, { bigint: true })
      : statSync(path, { bigint: true, throwIfNoEntry: false });
  return stats
    ? `${stats.dev}:${stats.ino}:${stats.birthtimeNs}`
    : join(realpathSync(dirname(path)), basename(path));
}

/** Undefined where the path leads nowhere. Reading it will say what is wrong with it. */
function identityOfInput(path: string): string | undefined {
  try {
    return identity(path);
  } catch {
    return undefined;
  }
}

const alreadyTaken = (path: string, role: string): CeuError =>
  new CeuError(`cannot write ${path}: it is also ${role}; choose another name`);

/** Of a command: the files that its outputs will replace, and those that it has read, by their identities. */
let command: { readonly outputs: Map<string, string>; readonly inputs: Set<string> } | undefined;

/** From now on no file that is read can be an output, though it is found only on the way. A library's caller may mean that. */
export function protectAllInputs(): void {
  command = { outputs: new Map(), inputs: new Set() };
}

/** Every reader of a file calls this. It throws if the file is to be replaced. */
export function noteInput(path: string): void {
  const input = command && identityOfInput(path);
  if (!command || !input) return;
  const output = command.outputs.get(input);
  if (output !== undefined) throw alreadyTaken(output, 'an input');
  command.inputs.add(input);
}

/** Fails before any work is done if an output could not be written, or would replace a source, an input or another output. */
export function checkOutputs(
  outputs: readonly (string | undefined)[],
  inputs: readonly (string | undefined)[],
): void {
  const named = inputs.map((input) => (input === undefined ? undefined : identityOfInput(input)));
  const taken = new Map([...named, ...(command?.inputs ?? [])].map((input) => [input, 'an input']));
  for (const path of outputs) {
    if (path === undefined) continue;
    if (path === STANDARD_STREAM)
      throw new CeuError('only the video of capture -o can go to standard output; give the name of a file');
    try {
      const stats = statSync(path, { throwIfNoEntry: false });
      if (stats?.isDirectory() || /(^|[\\/])$/.test(path))
        throw new CeuError(`cannot write "${path}": give the name of a file`);
      if (stats && !stats.isFile()) continue;
      accessSync(stats ? path : dirname(path), constants.W_OK);
      const output = identity(path);
      const role = taken.get(output);
      if (role) throw alreadyTaken(path, role);
      if (existsSync(path) && [path, realpathSync(path)].some((name) => SOURCE_NAME.test(basename(name))))
        throw new CeuError(
          `cannot write ${path}: that would overwrite a source or an image of a project; choose another name`,
        );
      taken.set(output, 'another output');
      if (stats) command?.outputs.set(output, path);
    } catch (error) {
      throw fileError('write', path, error);
    }
  }
}
