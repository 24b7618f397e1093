/** Builds an FSP project with the kit, outside the project's folder. */
import { availableParallelism } from 'node:os';
import { join, posix, resolve } from 'node:path';
import { CeuError } from '../../../base/errors.js';
import { forShell, IS_NATIVE, RUNTIME, runtimeFlags } from '../cflags.js';
import { Compiler, type CompilerOutcome, digest } from './compiler.js';
import type { FspProject } from './project.js';
import { stubSource } from './stubs.js';

const KIT = join(RUNTIME, 'fsp');
const OUR_SOURCES = [join(KIT, 'ceu_fsp.c'), join(RUNTIME, 'ceu_runtime.c')];

/** As a compiler for the chip has it. FSP 6 tells the processor from the macro. */
const AS_ON_ARM = ['-D__ARM_ARCH_ISA_THUMB=2', '-funsigned-char'];
/** As in e² studio, code that is never called may name what does not exist. */
const DROP_UNUSED = ['-ffunction-sections', '-fdata-sections', '-Wl,--gc-sections'];
/** The project builds for its chip, so warnings here are about the host. Newer compilers make errors of these. */
const LENIENT = [
  '-w',
  '-fcommon',
  '-fno-strict-aliasing',
  ...[
    'implicit-function-declaration',
    'implicit-int',
    'int-conversion',
    'incompatible-pointer-types',
    'incompatible-function-pointer-types',
  ].map((warning) => `-Wno-${warning}`),
];
/** In C++ a cast of a pointer to 32 bits is an error here. gcc allows it with the first, and clang with the second. */
const NARROW_CASTS = ['-fpermissive', '-fms-extensions'];
/** A capture does not need these, so one that does not compile is stubbed like any other driver. */
const DISPENSABLE = /^ra\/(board|fsp\/src\/(r_gpt|r_ioport|bsp\/mcu\/all\/bsp_sdram))\b/;
const MOST_COMPLAINT_LINES = 12;

/** `spell` writes an absolute path as the flags should have it. */
const projectFlags = (project: FspProject, spell: (path: string) => string): string[] => [
  `-I${spell(join(KIT, 'include'))}`,
  ...project.includes.map((path) => `-I${spell(resolve(project.folder, path))}`),
  `-I${spell(join(KIT, 'defaults'))}`,
  ...project.defines.map((define) => `-D${define}`),
  ...AS_ON_ARM,
  ...DROP_UNUSED,
  ...runtimeFlags(spell(RUNTIME)),
];

function compilerFor({ folder }: FspProject): Compiler {
  if (!IS_NATIVE)
    throw new CeuError(
      '--fsp needs x86-64 Linux; an image that is built for the board runs anywhere: ceu run FILE.elf',
    );
  const [name = 'cc', ...flags] = `${process.env.CC || 'cc'} ${process.env.CFLAGS ?? ''}`.trim().split(/\s+/);
  return new Compiler([name.includes('/') ? resolve(name) : name, ...flags], folder);
}

/** What the user's own build needs besides the application's and the generated sources. */
export function fspFlags(project: FspProject): string[] {
  const compiler = compilerFor(project);
  try {
    if (!compiler.hasCache)
      throw new CeuError('the cache folder cannot be written to; name another in XDG_CACHE_HOME');
    const stubs = compiler.keep('own-build/stubs.c', stubSource(project));
    const drivers = project.drivers.map((path) => join(project.folder, path));
    return [...projectFlags(project, forShell), ...[...drivers, ...OUR_SOURCES, stubs].map(forShell), '-lm'];
  } finally {
    compiler.close();
  }
}

const IMAGE_ADVICE = 'The image that you would flash runs as it is: ceu run FILE.elf (or .axf, .hex).';

function failure(what: string, complaint: string, advice: string): CeuError {
  // gcc ends by naming the flags of ours that only clang knows.
  const lines = complaint
    .trimEnd()
    .split('\n')
    .filter((line) => !/^At top level:$|note: unrecognized command-line option '-Wno-/.test(line));
  // A chain of "In file included from" may fill the page.
  const first = Math.max(
    0,
    lines.findIndex((line) => /\berror\b|undefined|multiple definition/i.test(line)) - 2,
  );
  const shown = lines.slice(first, first + MOST_COMPLAINT_LINES).map((line) => `  ${line}`);
  return new CeuError(
    [
      `${what}:`,
      ...shown,
      ...(lines.length > first + shown.length ? ['  ...'] : []),
      `${advice} ${IMAGE_ADVICE}`,
    ].join('\n'),
  );
}

const missingHeaderIn = (complaint: string): string | undefined =>
  /fatal error: (?:'(.+)' file not found|(.+): No such file)/.exec(complaint)?.slice(1).find(Boolean);

function compileFailure(source: string, complaint: string): CeuError {
  const header = missingHeaderIn(complaint);
  const forHeader = /^R7\w+\.h$|_cfg\.h$/.test(header ?? '')
    ? 'That is one of the generated files: press Generate Project Content in e² studio.'
    : 'If that header lies outside the project, name its folder, as in CFLAGS=-I/path ceu run --fsp ...';
  const advice =
    header === undefined
      ? 'If that code is for Arm alone, put it under #ifndef __x86_64__, or exclude the file from the build in e² studio.'
      : forHeader;
  return failure(`${source} does not compile on this host`, complaint, advice);
}

class HostBuild {
  private readonly flags: string[];
  /**
   * A folder of the store, with headers that lead to those which `findHeader` has found. Its name, and so the flags,
   * change with the list of headers, since a new one may hide another or switch on a part of the kit.
   */
  private readonly signposts: string;

  constructor(
    private readonly project: FspProject,
    private readonly compiler: Compiler,
  ) {
    const inside = (path: string): string =>
      path.startsWith(`${project.folder}/`) ? path.slice(project.folder.length + 1) : path;
    this.signposts = `found-${digest(project.headers)}`;
    this.flags = [
      ...projectFlags(project, inside),
      `-I${join(compiler.store, this.signposts)}`,
      '-idirafter',
      '.',
      ...LENIENT,
      '-pipe',
    ];
  }

  async program(): Promise<string> {
    const { project, compiler } = this;
    await compiler.identify();
    const objects = await this.compileAll([...project.sources, ...project.drivers, ...OUR_SOURCES]);
    const libraries = [
      '-lm',
      ...(project.sources.every((source) => source.endsWith('.c')) ? [] : ['-lstdc++']),
    ];
    const link = async (name: string, missing: readonly string[]): Promise<CompilerOutcome> => {
      const stubs = await this.compile(compiler.keep(name, stubSource(project, missing)));
      return compiler.link([...objects, ...stubs], [...this.flags, '-Wl,--no-demangle', ...libraries]);
    };

    let { file, complaint } = await link('drivers.c', []);
    const missing = [...(complaint ?? '').matchAll(/undefined (?:reference to [`']|symbol: )(\w+)/g)].map(
      ([, name = '']) => name,
    );
    if (missing.length > 0) ({ file, complaint } = await link('libraries.c', missing));
    if (complaint === undefined) return file;
    throw failure(
      `${project.name} does not link on this host`,
      complaint.replaceAll(`${compiler.store}/`, '').replace(/-[0-9a-f]{16}\.o\b/g, ''),
      'Assembly files, Arm libraries and the linker script are not used here. Define what is missing in a C file, under #ifdef __x86_64__.',
    );
  }

  /** As many at once as there are cores. The first that fails is the one reported. */
  private async compileAll(sources: readonly string[]): Promise<string[]> {
    const objects: string[][] = [];
    const failures: unknown[] = [];
    const queue = sources.entries();
    const work = async (): Promise<void> => {
      for (const [index, source] of queue) {
        if (failures.length > 0) return;
        await this.compile(source).then(
          (object) => (objects[index] = object),
          (error) => (failures[index] = error),
        );
      }
    };
    await Promise.all(Array.from({ length: availableParallelism() }, work));
    if (failures.length > 0) throw failures.find(Boolean);
    return objects.flat();
  }

  /** Gives its object, or none if it can be done without. */
  private async compile(source: string): Promise<string[]> {
    // The inline assembly of a file that includes nothing of FSP's must build too.
    const own = this.project.sources.includes(source) ? ['-include', 'ceu_arm_assembly.h'] : [];
    const flags = [...this.flags, ...own, ...(source.endsWith('.c') ? ['-std=gnu17'] : NARROW_CASTS)];
    for (const tried = new Set<string>(); ; ) {
      const { file, complaint } = await this.compiler.compile(source, flags);
      if (complaint === undefined) return [file];
      if (DISPENSABLE.test(source)) return [];
      const header = missingHeaderIn(complaint);
      if (header === undefined || tried.has(header) || !this.findHeader(header))
        throw compileFailure(source, complaint);
      tried.add(header);
    }
  }

  /** Projects made on Windows spell names in any case and with backslashes, and other IDEs keep their include paths elsewhere. */
  private findHeader(name: string): boolean {
    const ending = `/${name
      .replace(/^(\.\.?\\)+/, '')
      .replaceAll('\\', '/')
      .toLowerCase()}`;
    const matches = this.project.headers.filter((path) => `/${path.toLowerCase()}`.endsWith(ending));
    const onPath = matches.find((path) =>
      this.project.includes.some((folder) => posix.join(folder, ending).toLowerCase() === path.toLowerCase()),
    );
    const match = matches.length === 1 ? matches[0] : onPath;
    if (match === undefined) return false;
    this.compiler.keep(join(this.signposts, name), `#include "${match}"\n`);
    return true;
  }
}

/** The program is there for as long as `use` takes. */
export async function withProgram<Result>(
  project: FspProject,
  use: (program: string) => Promise<Result>,
): Promise<Result> {
  const compiler = compilerFor(project);
  try {
    return await use(await new HostBuild(project, compiler).program());
  } finally {
    compiler.close();
  }
}
