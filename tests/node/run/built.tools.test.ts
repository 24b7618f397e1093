/** The example firmware and some small programs, built here as their users would build them. */
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { run } from '../../../node/run/run.js';
import { joinPath } from '../../../readers/firmware/debug-info.js';
import { readFirmware } from '../../../readers/firmware/image.js';
import { CEU, ceu, lacksProgram, scratchFolder } from '../../support/cli.js';
import { EXAMPLE_FOLDER, EXAMPLE_IMAGE, lineWith } from '../../support/images.js';

const COMPILERS = {
  'arm-none-eabi-gcc': [],
  'clang-19': ['CC=clang-19 --target=arm-none-eabi -fuse-ld=lld', 'CPU=cortex-m85+nopacbti'],
};

function succeed(program, args, options) {
  const { status, stdout, stderr } = spawnSync(program, args, { encoding: 'utf8', ...options });
  expect(status, stderr).toBe(0);
  return stdout;
}

/** `changes` are [file, text, its replacement]. */
function build(compiler, changes = [], flags = '-O2 -g') {
  const folder = scratchFolder();
  cpSync(EXAMPLE_FOLDER, folder, { recursive: true });
  for (const [name, old, replacement] of changes) {
    const text = readFileSync(join(folder, name), 'utf8');
    expect(text).toContain(old);
    writeFileSync(join(folder, name), text.replace(old, replacement));
  }
  succeed('make', ['-B', ...COMPILERS[compiler], `CFLAGS=${flags}`], { cwd: folder });
  return { folder, image: join(folder, 'camera.elf') };
}

const quietly = (image, options) =>
  run(image, { frames: 2, waitLimit: '300ms', stdout: 'ignore', workers: 0, ...options });

/** The rule, the slip, and the file, line and function that are to be named. */
const SLIPS = [
  ['module-stopped', [['sensor.c', 'MSTPCRB &= ~MSTPCRB_IIC1;', '']], 'sensor.c', 'ICCR1 = ', 'sensor_start'],
  ['module-stopped', [['camera.c', 'MSTPCRC &= ~MSTPCRC_CEU;', '']], 'camera.c', 'CAPCR = ', 'camera_start'],
  ['pins-unassigned', [['camera.c', 'PIN(7, 9), ', '']], 'camera.c', 'CAPSR = CAPSR_CE', 'camera_capture'],
  [
    'sensor-address',
    [['sensor.c', 'ADDRESS 0x3c', 'ADDRESS 0x78']],
    'sensor.c',
    /ICCR2 \|= ICCR2_ST|ICDRT = /,
    'read_register',
  ],
  [
    'buffer-unreachable',
    [['main.c', 'camera_capture(frame)', 'camera_capture((uint16_t *)0x20000000)']],
    'camera.c',
    'CDAYR = ',
    'camera_capture',
  ],
  [
    'dma-overrun',
    [
      ['main.c', 'frame[WIDTH * HEIGHT]', 'frame[WIDTH * HEIGHT / 2]'],
      ['main.c', 'i < WIDTH * HEIGHT', 'i < WIDTH'],
    ],
    'camera.c',
    'CDAYR = ',
    'camera_capture',
  ],
  [
    'cache-not-invalidated',
    [['camera.c', '    invalidate(frame);', '']],
    'main.c',
    'sum += ',
    'brightness_of',
  ],
  ['byte-order', [['camera.c', ' | CDOCR_COBS;', ';']], 'camera.c', 'CDOCR = ', 'camera_start'],
  [
    'hd-polarity',
    [['camera.c', 'CAMCR_DATA_SYNC_FETCH;', 'CAMCR_DATA_SYNC_FETCH | 1;']],
    'camera.c',
    'CAMCR = ',
    'camera_start',
  ],
  [
    'program-stuck',
    [['camera.c', 'NVIC_ISER0 = BIT(CEU_LINE);', '']],
    'camera.c',
    'while (!outcome)',
    'camera_capture',
  ],
  [
    'program-crashed',
    [['main.c', 'brightness_of(frame)', 'brightness_of((uint16_t *)0xcccc0000)']],
    'main.c',
    'sum += ',
    'brightness_of',
  ],
];

for (const compiler of Object.keys(COMPILERS)) {
  describe.skipIf(lacksProgram(compiler) || lacksProgram('make'))(
    `the example firmware, built by ${compiler}`,
    () => {
      test.each(['-O0 -g', '-Os', '-O3 -gdwarf-4'])(
        'with %s gives the frame of the image that is kept',
        async (flags) => {
          const [built, kept] = [
            await quietly(build(compiler, [], `${flags} -Wall -Wextra -Werror`).image),
            await quietly(EXAMPLE_IMAGE),
          ];
          expect(built).toMatchObject({ frames: 2, findings: [], console: kept.console });
          expect(Buffer.from(built.raw).equals(kept.raw)).toBe(true);
        },
      );

      test.each(SLIPS)('gets %s first, at its line', async (rule, changes, file, text, inFunction) => {
        const { folder, image } = build(compiler, changes);
        const [cause] = (await quietly(image, { frames: 3 })).findings;
        expect(cause).toMatchObject({ rule, file: join(folder, file) });
        expect(readFileSync(cause.file, 'utf8').split('\n')[cause.line - 1]).toMatch(text);
        expect(cause.functions).toEqual(expect.arrayContaining([inFunction, 'main']));
      });

      test('starts again with the sensor that it addresses, and prints nothing twice', async () => {
        const { image } = build(compiler, [['sensor.c', 'ADDRESS 0x3c', 'ADDRESS 0x30']]);
        expect(await quietly(image)).toMatchObject({
          sensor: 'ov2640',
          console: 'RA8D1 camera\r\nno OV5640 answers\r\n',
        });
      });

      test('is told of a handler that clears no flag, and of the variable that it waits for', async () => {
        const [storm] = (await quietly(build(compiler, [['camera.c', 'CETCR = ~flags;', '']]).image))
          .findings;
        expect(storm.message).toMatch(/handler ran 1000 times without clearing CPE/);
        const spinning = [
          ['camera.c', 'outcome |= flags;', ''],
          ['camera.c', '__asm__ volatile("wfe");', '{}'],
        ];
        const [wait] = (await quietly(build(compiler, spinning).image)).findings;
        expect(wait.message).toMatch(/waits for the variable outcome to change/);
      });

      test('has its callers found through an interrupt, and without debug information', async () => {
        const crash = [['camera.c', 'outcome |= flags;', 'outcome = REG32(0xcccc0000);']];
        const [inHandler] = (await quietly(build(compiler, crash).image)).findings;
        expect(inHandler.message).toMatch(
          /in camera_interrupt\(\) at camera.c:\d+, which interrupted camera_capture\(\) .* called from main\(\)/,
        );
        const [bare] = (await quietly(build(compiler, SLIPS.at(-1)[1], '-Og -fno-inline').image)).findings;
        expect(bare).toMatchObject({ line: null, functions: ['brightness_of', 'main', 'reset_handler'] });
      });

      test.skipIf(lacksProgram('llvm-symbolizer-19')).each([4, 5])(
        'has the lines that LLVM reads from its DWARF %d',
        (version) => {
          const { image } = build(compiler, [], `-O2 -gdwarf-${version}`);
          const { segments, symbols, debug } = readFirmware(image, readFileSync(image));
          const addresses = Array.from(
            { length: segments[0].bytes.length / 2 },
            (_, index) => 0x02000000 + 2 * index,
          ).filter((address) => symbols.functionAt(address));
          const answers = succeed('llvm-symbolizer-19', [
            `--obj=${image}`,
            '--output-style=JSON',
            ...addresses.map(String),
          ]);
          const withLines = JSON.parse(answers).filter(({ Symbol: frames }) =>
            frames.every(({ Line }) => Line > 0),
          );
          expect(withLines.length).toBeGreaterThan(500);
          for (const { Address, Symbol: frames } of withLines)
            expect(debug.locate(Number(Address))).toEqual(
              frames.map(({ FunctionName, FileName, Line }) => ({
                function: FunctionName.replace(/\..*/, ''),
                file: joinPath([FileName]),
                line: Line,
              })),
            );
        },
      );
    },
  );
}

describe.skipIf(lacksProgram('arm-none-eabi-gcc'))('semihosting', () => {
  const PROGRAM = `#include <stdio.h>
    #include <stdlib.h>
    int main(void) {
      char *line = malloc(80);
      printf("%.3f %s", 22.0 / 7, fgets(line, 80, stdin));
      fprintf(stderr, "%s\\n", fopen("made.txt", "w") ? "opened" : "refused");
      return 42;
    }`;
  const VECTORS = `extern void _start(void);
    __attribute__((section(".vectors"), used)) static void *const vectors[] = {(void *)0x22080000, _start};`;

  test.each([
    [
      'newlib',
      VECTORS,
      '--specs=rdimon.specs -Wl,--section-start=.vectors=0x02000000,--section-start=.init=0x02000100,-Tdata=0x22000000',
    ],
    [
      'picolibc',
      '',
      '--specs=picolibc.specs --oslib=semihost --crt0=semihost -Wl,--defsym=__flash=0x02000000,--defsym=__ram=0x22000000',
    ],
  ])('serves %s', (_, vectors, flags) => {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, 'main.c'), PROGRAM + vectors);
    succeed(
      'arm-none-eabi-gcc',
      ['-mcpu=cortex-m33', '-O1', 'main.c', ...flags.split(' '), '-o', 'hello.elf'],
      { cwd },
    );
    const { stdout } = ceu(['run', 'hello.elf', '--json'], { cwd, input: 'typed\n' });
    expect(JSON.parse(stdout)).toMatchObject({
      console: '3.143 typed\nrefused\n',
      status: 42,
      findings: [{ rule: 'program-failed' }, { rule: 'semihosting-refused' }],
    });
  });
});

describe.skipIf(lacksProgram('gdb-multiarch'))('gdb-multiarch', () => {
  async function debug(commands, ...flags) {
    const emulator = spawn(process.execPath, [CEU, 'run', EXAMPLE_IMAGE, '--debug', '0', ...flags]);
    onTestFinished(() => emulator.kill('SIGKILL'));
    let said = '';
    for (const stream of [emulator.stdout, emulator.stderr]) stream.on('data', (text) => (said += text));
    const closed = once(emulator, 'close');
    await once(emulator.stderr, 'data');
    const script = [`target remote ${/127\.0\.0\.1:\d+/.exec(said)}`, ...commands].flatMap((command) => [
      '-ex',
      command,
    ]);
    const gdb = spawnSync('gdb-multiarch', ['-batch', '-nx', ...script, EXAMPLE_IMAGE], {
      encoding: 'utf8',
      cwd: EXAMPLE_FOLDER,
      timeout: 60_000,
    });
    const [status] = await closed;
    return { session: gdb.stdout + gdb.stderr, said, status };
  }

  test('breaks at a line, continues, steps, and reads and sets variables and registers', async () => {
    const line = lineWith('frame_count++', 'main.c');
    const { session, said, status } = await debug([
      `break main.c:${line}`,
      'continue',
      'continue',
      'print frame_count',
      'next',
      'print frame_count',
      'set var frame_count = 70',
      'step',
      'backtrace',
      'print/x *(unsigned *)0x40348038',
      'set $s3 = 1.5',
      'print $q0.f32[3]',
      'continue',
    ]);
    expect(session).toMatch(
      new RegExp(
        `Breakpoint 1, main \\(\\) at \\S*main.c:${line}[\\s\\S]*\\$1 = 1\\n${line + 1}\\t[\\s\\S]*\\$2 = 2\\n`,
      ),
    );
    expect(session).toMatch(
      /#0 +print \(text=.*"frame "\)[\s\S]*#1 .* in main \(\)[\s\S]*\$3 = 0x280\n\$4 = 1.5/,
    );
    expect([said, status]).toEqual([expect.stringContaining('frame 70: brightness'), 0]);
  });

  test('loads, resets, stops at a watchpoint, and is told of the end', async () => {
    const commands = [
      'load',
      'watch frame_count',
      'continue',
      'monitor reset',
      'maintenance flush register-cache',
      'info symbol $pc',
      'delete',
      'continue',
    ];
    const { session, said } = await debug(commands, '--frames', '2');
    expect(session).toMatch(
      /Old value = 0\nNew value = 1[\s\S]*reset_handler in section[\s\S]*exited normally/,
    );
    expect(said).toMatch(/RA8D1 camera[\s\S]*RA8D1 camera[\s\S]*passed, 2 frames/);
  });
});
