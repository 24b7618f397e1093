/** Finds out what an FSP project is built from, or why it cannot be built here. */
import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, posix, resolve } from 'node:path';
import { CeuError } from '../../../base/errors.js';
import { fileError, readText } from '../../files/input.js';
import { readCproject, type SourceFolder } from './cproject.js';

export interface FspProject {
  /** As the user named it, and as an absolute path. Every other path is from there, with slashes. */
  readonly name: string;
  readonly folder: string;
  /** Its order number. */
  readonly part: string | undefined;
  readonly headers: readonly string[];
  /** The application's own and the generated sources; and those of FSP that run as they are. */
  readonly sources: readonly string[];
  readonly drivers: readonly string[];
  readonly includes: readonly string[];
  readonly defines: readonly string[];
}

const SOURCE = /\.(c|cc|cpp|cxx)$/;
const HEADER = /\.(h|hh|hpp|inc)$/i;

/** These need nothing but RAM where their peripheral would be. */
const REAL_DRIVERS =
  /^ra\/(board\/[^/]+\/board_(init|leds|sdram)|fsp\/src\/((r_ceu|r_ioport|r_gpt|rm_comms_i2c)\/[^/]+|bsp\/mcu\/all\/bsp_(common|io|irq|register_protection|sdram)))\.c$/;
/** The kit has its own. */
const REPLACED = /(^|\/)SEGGER_RTT[^/]*$/i;
/** What the IDE builds, and the like. */
const NOT_SOURCES = /^(\.|(Debug|Release|build|out|Objects)([-_ ].*)?$)/i;

const USUAL_SOURCES: readonly SourceFolder[] = [
  { path: 'src', excluded: [] },
  { path: 'ra_gen', excluded: [] },
];
const USUAL_INCLUDES = [
  'src',
  'ra/fsp/inc',
  'ra/fsp/inc/api',
  'ra/fsp/inc/instances',
  'ra_gen',
  'ra_cfg/fsp_cfg/bsp',
  'ra_cfg/fsp_cfg',
];
const USUAL_DEFINES = ['_RENESAS_RA_', '_RA_CORE=CPU0', '_RA_ORDINAL=1'];
const GENERATED = [
  'ra/fsp/inc/api/bsp_api.h',
  'ra_cfg/fsp_cfg/bsp/bsp_cfg.h',
  'ra_gen/hal_data.c',
  'ra_gen/vector_data.h',
];

/** Every file under a folder. Links are followed, but no folder is entered twice. */
function filesUnder(folder: string, path = '', seen = new Set<string>()): string[] {
  const real = realpathSync(join(folder, path));
  if (seen.has(real)) return [];
  seen.add(real);
  return readdirSync(real, { withFileTypes: true })
    .sort((a, b) => Number(a.isSymbolicLink()) - Number(b.isSymbolicLink()) || (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const inner = posix.join(path, entry.name);
      if (entry.name.startsWith('.') || (path === '' && entry.isDirectory() && NOT_SOURCES.test(entry.name)))
        return [];
      const link = join(real, entry.name);
      const kind = !entry.isSymbolicLink() ? entry : existsSync(link) ? statSync(link) : undefined;
      return kind?.isDirectory() ? filesUnder(folder, inner, seen) : kind?.isFile() ? [inner] : [];
    });
}

function isIn({ path, excluded }: SourceFolder, file: string): boolean {
  if (path !== '' && !file.startsWith(`${path}/`)) return false;
  const inner = file.slice(path === '' ? 0 : path.length + 1);
  return !excluded.some((pattern) => {
    const source = pattern
      .replace(/\/$/, '')
      .replace(/\*\*\/?|\*|[^\w/]/g, (mark) =>
        mark.startsWith('**') ? '.*' : mark === '*' ? '[^/]*' : `\\${mark}`,
      );
    return new RegExp(`^${source}(/|$)`).test(inner);
  });
}

const isProject = (folder: string): boolean =>
  ['configuration.xml', 'ra_gen'].some((name) => existsSync(join(folder, name)));

/** Repositories keep the project a folder or two down, as in ceu/e2studio. */
function projectsBelow(folder: string, depth: number): string[] {
  if (isProject(folder)) return [folder];
  if (depth === 0) return [];
  try {
    return readdirSync(folder, { withFileTypes: true })
      .filter((entry) => entry.isDirectory() && !entry.name.startsWith('.'))
      .flatMap(({ name }) => projectsBelow(join(folder, name), depth - 1));
  } catch {
    return [];
  }
}

function requireProject(name: string): void {
  if (!statSync(name).isDirectory())
    throw new CeuError(`--fsp takes the project's folder, and ${name} is a file; try ${dirname(name)}`);
  if (isProject(name)) return;
  const near = [...projectsBelow(name, 3), ...[join(name, '..')].filter(isProject)].slice(0, 5);
  const advice =
    near.length > 0
      ? `did you mean ${near.join(' or ')}?`
      : 'for other firmware, build it with $(ceu run --cflags)';
  throw new CeuError(`${name} is not an FSP project: it has neither configuration.xml nor ra_gen; ${advice}`);
}

function rtosOf(textOf: (file: string) => string): string | undefined {
  const chosen = /key="#RTOS#"\s+value="([^"]*)"/.exec(textOf('configuration.xml'))?.[1] ?? '';
  const main = textOf('ra_gen/main.c');
  if (/freertos/i.test(chosen) || /\bvTaskStartScheduler\b/.test(main)) return 'FreeRTOS';
  if (/threadx|azure/i.test(chosen) || /\btx_kernel_enter\b/.test(main)) return 'ThreadX';
  return textOf('rtconfig.h') ? 'RT-Thread' : undefined;
}

/** `ownBuild`: the user picks the sources, so an RTOS in the project does no harm. */
export function openProject(name: string, ownBuild = false): FspProject {
  const folder = resolve(name);
  const textOf = (file: string): string => (existsSync(join(folder, file)) ? readText(join(name, file)) : '');
  let files: string[];
  try {
    requireProject(name);
    files = filesUnder(folder);
  } catch (error) {
    throw error instanceof CeuError
      ? error
      : fileError('read', (error as NodeJS.ErrnoException).path ?? name, error);
  }

  const rtos = ownBuild ? undefined : rtosOf(textOf);
  if (rtos)
    throw new CeuError(
      `${name} uses ${rtos}, and --fsp runs only bare-metal projects. \`ceu check\` on the folder checks its settings and ` +
        'its sensor tables. To run the camera code, call it from a main() of your own and build that with `ceu run --cflags --fsp`',
    );
  const missing = GENERATED.filter((file) => !files.includes(file));
  if (missing.length > 0)
    throw new CeuError(
      `${name} lacks FSP's generated files (${missing.join(', ')}). Open configuration.xml in e² studio or the RA Smart ` +
        'Configurator and press Generate Project Content. `ceu check` on the folder works without them',
    );

  const cproject = textOf('.cproject');
  const settings = cproject ? readCproject(cproject) : { sources: [], includes: [], defines: [] };
  const folders = settings.sources.length > 0 ? settings.sources : USUAL_SOURCES;
  const headers = files.filter((file) => HEADER.test(file));
  const coreIncludes = headers
    .filter((file) => /\/core_cm(85|33)\.h$/.test(file))
    .map((file) => posix.dirname(file));
  const macroOf = (define: string): string | undefined => define.split('=')[0];
  return {
    name,
    folder,
    part:
      /\bBSP_MCU_(R7\w+)/.exec(textOf('ra_cfg/fsp_cfg/bsp/bsp_mcu_device_pn_cfg.h'))?.[1] ??
      /key="#TargetName#"\s+value="([^"]+)"/.exec(textOf('configuration.xml'))?.[1],
    headers,
    sources: files.filter(
      (file) =>
        SOURCE.test(file) &&
        !file.startsWith('ra/') &&
        !REPLACED.test(file) &&
        folders.some((source) => isIn(source, file)),
    ),
    drivers: files.filter((file) => REAL_DRIVERS.test(file)),
    includes: [
      ...new Set([...settings.includes, ...USUAL_INCLUDES, ...coreIncludes, 'ra/tes/dave2d/inc']),
    ].filter((path) => existsSync(join(folder, path))),
    defines: [
      ...USUAL_DEFINES.filter((usual) => !settings.defines.map(macroOf).includes(macroOf(usual))),
      ...settings.defines,
    ],
  };
}
