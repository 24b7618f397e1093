/** Finds out what an FSP project is built from, or why it cannot be built here. */

import { dirname, join, posix, resolve } from 'node:path';
import { CeuError } from '../../../base/errors.js';
import { fileError, readText } from '../../files/input.js';
import { existsSync, statSync } from '../../files/system.js';
import { buildOf, projectsBelow } from '../../project/build.js';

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

/** These need nothing but RAM where their peripheral would be. */
const REAL_DRIVERS =
  /^ra\/(board\/[^/]+\/board_(init|leds|sdram)|fsp\/src\/((r_ceu|r_ioport|r_gpt|rm_comms_i2c)\/[^/]+|bsp\/mcu\/all\/bsp_(common|io|irq|register_protection|sdram)))\.c$/;
/** The kit has its own. */
const REPLACED = /(^|\/)SEGGER_RTT[^/]*$/i;
/** Where the application is, if no project file says. */
const USUAL_SOURCES = /^(src|ra_gen)\//;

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

const isProject = (folder: string): boolean =>
  ['configuration.xml', 'ra_gen'].some((name) => existsSync(join(folder, name)));

/** Whatever keeps a project from being built here, its image runs. */
function imageAdvice(folder: string): string {
  const [newest] = buildOf(folder).images;
  return newest === undefined
    ? 'Build it as for the board, and run the image: ceu run FILE.elf (or .axf, .hex)'
    : `Run its image instead: ceu run ${join(folder, newest)}`;
}

function requireProject(name: string): void {
  if (!statSync(name).isDirectory())
    throw new CeuError(`--fsp takes the project's folder, and ${name} is a file; try ${dirname(name)}`);
  if (isProject(name)) return;
  const near = [...projectsBelow(name).filter(isProject), ...[join(name, '..')].filter(isProject)].slice(
    0,
    5,
  );
  const advice =
    near.length > 0
      ? `did you mean ${near.join(' or ')}?`
      : 'for other firmware, run its image (ceu run FILE.elf), or build it with $(ceu run --cflags)';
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
  try {
    requireProject(name);
  } catch (error) {
    throw fileError('read', name, error);
  }
  const rtos = ownBuild ? undefined : rtosOf(textOf);
  if (rtos)
    throw new CeuError(
      `${name} uses ${rtos}, and --fsp runs only bare-metal projects. ${imageAdvice(name)}. ` +
        '`ceu check` on the folder needs no build, and `ceu run --cflags --fsp` builds the camera code with a main() of your own',
    );
  const missing = GENERATED.filter((file) => !existsSync(join(folder, file)));
  if (missing.length > 0)
    throw new CeuError(
      `${name} lacks FSP's generated files (${missing.join(', ')}). Open configuration.xml in e² studio or the RA Smart ` +
        'Configurator and press Generate Project Content. `ceu check` on the folder works without them, and so does `ceu run` on a built image',
    );

  const build = buildOf(name);
  const { part, headers, describedBy } = build;
  // Built from a guess at its sources, the program would not be the user's.
  const damaged = build.problems.find(({ isDamaged }) => isDamaged);
  if (damaged && !describedBy)
    throw new CeuError(`cannot read ${join(name, damaged.file)}: ${damaged.why}; repair it, or move it away`);
  const coreIncludes = headers
    .filter((file) => /\/core_cm(85|33)\.h$/.test(file))
    .map((file) => posix.dirname(file));
  const macroOf = (define: string): string | undefined => define.split('=')[0];
  return {
    name,
    folder,
    part,
    headers,
    sources: build.sources.filter(
      (file) => !file.startsWith('ra/') && !REPLACED.test(file) && (describedBy || USUAL_SOURCES.test(file)),
    ),
    drivers: build.sources.filter((file) => REAL_DRIVERS.test(file)),
    includes: [
      ...new Set([...build.includes, ...USUAL_INCLUDES, ...coreIncludes, 'ra/tes/dave2d/inc']),
    ].filter((path) => existsSync(join(folder, path))),
    defines: [
      ...USUAL_DEFINES.filter((usual) => !build.defines.map(macroOf).includes(macroOf(usual))),
      ...build.defines,
    ],
  };
}
