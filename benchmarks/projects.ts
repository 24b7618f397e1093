/** `check` on a project's sources: how it grows with their number, and how long real projects take. */
import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { CEU, inScratchFolder, type Measurement, runCeu } from './measurement.js';

const EXAMPLE = fileURLToPath(new URL('../../examples/fsp-project', import.meta.url));
const [FEW, MANY] = [100, 1000];
const DECLARATIONS = 5000;

const times = (count: number, make: (index: number) => string): string =>
  Array.from({ length: count }, (_, index) => make(index)).join('\n');

/** About 500 kB. */
const HEADER = `#ifndef LARGE_H\n#define LARGE_H\n${times(
  DECLARATIONS,
  (n) =>
    `#define LIMIT_${n} (${n} + 1)\ntypedef struct { int a, b; } thing_${n}_t;\nint use_${n}(thing_${n}_t *thing);`,
)}\n#endif\n`;

/** The example with more sources, each of which includes the header and is called before the camera is set up. */
function checkWith(count: number): Promise<ReturnType<typeof runCeu>> {
  return inScratchFolder((folder) => {
    cpSync(EXAMPLE, folder, { recursive: true });
    writeFileSync(join(folder, 'src/large.h'), HEADER);
    for (let n = 0; n < count; n++)
      writeFileSync(
        join(folder, `src/part_${n}.c`),
        `#include "large.h"\nint part_${n}(void) { return LIMIT_${n}; }\n`,
      );
    const entry = join(folder, 'src/hal_entry.c');
    const calls = times(count, (n) => `part_${n}();`);
    writeFileSync(entry, readFileSync(entry, 'utf8').replace('camera_start();', `${calls}\ncamera_start();`));
    return runCeu('check', folder, '--complete', '--expect', 'RGB565', '--ignore', 'byte-order');
  });
}

function realProject(folder: string): Measurement {
  const start = performance.now();
  const { status, stderr } = spawnSync(process.execPath, [CEU, 'check', folder, '--from', 'sources']);
  if (status !== 0 && status !== 1) throw new Error(`check refused ${folder}: ${stderr}`);
  const name = `check on the sources of ${basename(folder)}`;
  return { name, value: performance.now() - start, unit: 'ms', target: { atMost: 5000 } };
}

/** CEU_PROJECTS lists the folders of real projects, as PATH lists its own. */
export async function measure(): Promise<Measurement[]> {
  const [few, many] = [await checkWith(FEW), await checkWith(MANY)];
  const name = 'check on 1,000 sources that share a 500 kB header';
  return [
    { name: `${name}: time against 100`, value: many.ms / few.ms, unit: 'x', target: { atMost: 12 } },
    { name: `${name}: peak memory`, value: many.peakMib, unit: 'MiB', target: { atMost: 476 } },
    ...(process.env.CEU_PROJECTS?.split(delimiter) ?? []).map(realProject),
  ];
}
