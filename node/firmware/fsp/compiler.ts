/** Runs the C compiler, and keeps what it makes for as long as nothing that went into it changes. */
import { type ChildProcess, spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, symlinkSync, writeFileSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { CeuError } from '../../../base/errors.js';
import { bytesOfName, isUnicodeName, nameOfBytes } from '../../../base/file-names.js';
import { fileError } from '../../files/input.js';
import { noteInput } from '../../files/protection.js';
import {
  existsSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  withWorkingDirectory,
} from '../../files/system.js';
import { endGroup } from '../program.js';

export interface CompilerOutcome {
  /** The file that was to be made. */
  readonly file: string;
  /** What the compiler said, if it failed. */
  readonly complaint: string | undefined;
}

export const digest = (...values: unknown[]): string =>
  createHash('sha256').update(JSON.stringify(values)).digest('hex').slice(0, 16);

/** The prerequisites in a rule that the compiler wrote for make. */
const prerequisitesIn = (rule: string): string[] =>
  (rule.replace(/^made:|\\\n/g, ' ').match(/(\\[ #]|\S)+/g) ?? []).map((word) =>
    word.replace(/\\([ #])/g, '$1').replaceAll('$$', '$'),
  );

/** How a compiler words the errors that are the disk's fault, and not the source's. */
const OUT_OF_ROOM = {
  ENOSPC: 'No space left on device',
  EDQUOT: 'Disk quota exceeded',
  EFBIG: 'File too large',
};

export class Compiler {
  /** Where results are kept. If there is no cache to write to, it is `scratch`. */
  readonly store: string;
  /** Results are made here and then moved, so that runs side by side never see half a file. */
  private readonly scratch: string;
  private readonly children = new Set<ChildProcess>();
  private version = '';
  private count = 0;

  /** `command` is the compiler and the user's own flags. It runs in `folder`, and writes nothing there. */
  constructor(
    private readonly command: readonly [string, ...string[]],
    private readonly folder: string,
  ) {
    const cache = resolve(
      process.env.XDG_CACHE_HOME || join(homedir(), '.cache'),
      'ceu-emulator',
      digest(command, folder),
    );
    try {
      mkdirSync(cache, { recursive: true, mode: 0o700 });
      this.scratch = mkdtempSync(join(cache, 'making-'));
      this.store = cache;
    } catch {
      this.scratch = mkdtempSync(join(tmpdir(), 'ceu-'));
      this.store = this.scratch;
    }
    process.on('exit', this.close);
  }

  get hasCache(): boolean {
    return this.store !== this.scratch;
  }

  readonly close = (): void => {
    process.off('exit', this.close);
    for (const child of this.children) endGroup(child);
    rmSync(this.scratch, { recursive: true, force: true, maxRetries: 3 });
  };

  /** Call before making anything. */
  async identify(): Promise<void> {
    this.version = (await this.run(['--version'])).output;
  }

  /** Puts a text into the store, and leaves the file alone if it is there already. */
  keep(name: string, text: string): string {
    const file = join(this.store, name);
    if (existsSync(file) && nameOfBytes(readFileSync(file)) === text) return file;
    const draft = join(this.scratch, `draft-${this.count++}`);
    try {
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(draft, bytesOfName(text));
      renameSync(draft, file);
    } catch (error) {
      throw this.cannotWrite(error);
    }
    return file;
  }

  compile(source: string, flags: readonly string[]): Promise<CompilerOutcome> {
    const name = `${basename(source)}-${digest(source)}.o`;
    // The compiler would take a name that begins with - or @ for a flag.
    const path = source.replace(/^[-@]/, './$&');
    // Not -MMD, which leaves out whatever is found through -idirafter or -isystem.
    const words = [...flags, '-MD'];
    return this.make(name, words, async (draft) => ({
      ...(await this.run([...words, '-MT', 'made', '-MF', `${draft}.d`, '-c', path, '-o', draft])),
      inputs: () => prerequisitesIn(nameOfBytes(readFileSync(`${draft}.d`))),
    }));
  }

  link(objects: readonly string[], flags: readonly string[]): Promise<CompilerOutcome> {
    return this.make('firmware', [objects, flags], async (draft) => ({
      ...(await this.run([...objects, ...flags, '-o', draft])),
      inputs: () => objects,
    }));
  }

  private async make(
    name: string,
    recipe: unknown,
    act: (draft: string) => Promise<{ passed: boolean; output: string; inputs(): readonly string[] }>,
  ): Promise<CompilerOutcome> {
    const file = join(this.store, name);
    const stampOf = (inputs: readonly string[]): string =>
      digest(
        this.version,
        recipe,
        [file, ...inputs].map((input) => this.stateOf(input)),
      );
    const [stamp, ...known] = existsSync(`${file}.inputs`)
      ? nameOfBytes(readFileSync(`${file}.inputs`)).split('\0')
      : [];
    if (stamp === stampOf(known)) return { file, complaint: undefined };

    const draft = join(this.scratch, `draft-${this.count++}`);
    const began = Date.now();
    const { passed, output, inputs } = await act(draft);
    const [code] = Object.entries(OUT_OF_ROOM).find(([, words]) => !passed && output.includes(words)) ?? [];
    if (code) throw this.cannotWrite({ code });
    if (!passed) return { file, complaint: output };
    renameSync(draft, file);
    // A file that was saved while the compiler ran may not be the one that it read.
    const settled = inputs().every((input) => (this.stateOf(input)?.changed ?? 0) < began + 1);
    this.keep(`${name}.inputs`, [settled ? stampOf(inputs()) : '', ...inputs()].join('\0'));
    return { file, complaint: undefined };
  }

  private cannotWrite(error: unknown): CeuError {
    const { message } = fileError('write', this.store, error);
    return new CeuError(
      `${message}; that is where builds are kept, so make room there, or name another folder in XDG_CACHE_HOME`,
    );
  }

  private stateOf(path: string): { readonly size: number; readonly changed: number } | undefined {
    noteInput(resolve(this.folder, path));
    const state = statSync(resolve(this.folder, path), { throwIfNoEntry: false });
    return state && { size: state.size, changed: state.ctimeMs };
  }

  /** Node passes only UTF-8 to a program, so other names reach the compiler in a response file. */
  private passable(words: readonly string[]): string[] {
    const exact = words.map((word) => withWorkingDirectory(word));
    if (exact.every(isUnicodeName)) return exact;
    const file = join(this.scratch, `words-${this.count++}`);
    writeFileSync(file, bytesOfName(exact.map((word) => `"${word.replace(/["\\]/g, '\\$&')}"`).join('\n')));
    return [`@${file}`];
  }

  /** For the same reason, a folder of such a name is entered by a link. */
  private enterable(): string {
    const [folder, link] = [realpathSync(this.folder), join(this.scratch, 'project')];
    if (isUnicodeName(folder)) return this.folder;
    if (!existsSync(link)) symlinkSync(Buffer.from(bytesOfName(folder)), link);
    return link;
  }

  private async run(words: readonly string[]): Promise<{ passed: boolean; output: string }> {
    const [name, ...own] = this.command;
    const child = spawn(name, this.passable([...words, ...own]), {
      cwd: this.enterable(),
      // Its messages are read, so they must be in English.
      env: { ...process.env, LC_ALL: 'C', TMPDIR: this.scratch },
      stdio: ['ignore', 'pipe', 'pipe'],
      detached: true,
    });
    this.children.add(child);
    const chunks: Buffer[] = [];
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => chunks.push(chunk));
    try {
      const [status] = await once(child, 'close');
      return { passed: status === 0, output: Buffer.concat(chunks).toString() };
    } catch {
      throw new CeuError(`cannot run the C compiler "${name}"; install gcc or clang, or name one in CC`);
    } finally {
      this.children.delete(child);
    }
  }
}
