import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { CEU } from '../support/cli.js';
import {
  accessesIn,
  build,
  EXAMPLE,
  noiseFrame,
  PROGRAMS,
  QVGA,
  runFirmware,
  withCompilers,
} from '../support/firmware.js';

/** Builds programs/scenarios.c for the enclosing block. */
function scenarios(compiler, level) {
  const made = { folder: '', program: '', image: '' };
  beforeAll(() => {
    made.folder = mkdtempSync(join(tmpdir(), 'ceu-'));
    const sources = [join(PROGRAMS, 'scenarios.c'), join(EXAMPLE, 'camera.c')];
    made.program = build(compiler, [level, `-I${EXAMPLE}`, ...sources], made.folder);
    made.image = noiseFrame(made.folder).path;
  });
  afterAll(() => rmSync(made.folder, { recursive: true, force: true }));
  const play = (scenario, ...flags) =>
    runFirmware([...QVGA, '--image', made.image, ...flags], made.program, scenario, made.image);
  return { made, play };
}

function isRunning(pid) {
  try {
    return !/\) [ZX] /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

async function expectAllEnded(output) {
  const pids = /^(\d+) (\d+)$/m.exec(output).slice(1);
  await vi.waitFor(() => expect(pids.filter(isRunning)).toEqual([]), 10_000);
}

withCompilers(['gcc', 'clang'], (compiler) => {
  const { made, play } = scenarios(compiler, '-O2');

  test.each(['spin', 'empty loop', 'stack'])('the frame is in the buffer after: %s', (scenario) => {
    expect(play(scenario)).toMatchObject({ exit: 0, frames: 1, errors: [] });
  });

  test('the handler cuts into a spin at the same turn, and the same time, on every run', () => {
    const [first, second] = ['a', 'b'].map((name) => {
      const vcd = join(made.folder, name);
      return { ...play('counted spin', '--vcd', vcd), vcd: readFileSync(vcd, 'utf8') };
    });
    expect(first).toMatchObject({ exit: 0, output: expect.stringMatching(/^\d{5,7} spins/) });
    expect(second).toEqual(first);
  });
});

withCompilers(['gcc'], (compiler) => {
  const { made, play } = scenarios(compiler, '-O0');

  describe('DMA', () => {
    test.each(['static', 'on-chip RAM', 'external RAM', 'heap', 'mmap'])(
      'reaches a buffer in: %s',
      (scenario) => {
        expect(play(scenario)).toMatchObject({ exit: 0, frames: 1, errors: [] });
      },
    );

    test('chroma that runs into the next variable is a warning, unless that is just its size', () => {
      const warnings = (scenario) =>
        runFirmware(['--chip', 'ra8d1', '--signal', '320x240:UYVY'], made.program, scenario).findings.filter(
          ({ rule }) => rule === 'chroma-in-next-variable',
        );
      expect(warnings('luma alone')).toMatchObject([{ message: expect.stringContaining('`neighbour`') }]);
      expect(warnings('two planes')).toEqual([]);
    });

    test('reaches RAM that only --buffer declares', () => {
      expect(play('nowhere', '--buffer', '0x60000000+153600')).toMatchObject({ exit: 0, errors: [] });
    });

    test('does not reach a TCM, whatever --buffer declares', () => {
      expect(play('DTCM', '--buffer', '0x20000000+153600').errors).toEqual(['buffer-unreachable']);
      expect(play('DTCM section').errors).toEqual(['buffer-unreachable']);
    });

    test.each([
      ['nowhere', 'dma-outside-memory', /CDAYR = 0x60000000 is neither in the chip's RAM nor/],
      ['constant', 'dma-outside-memory', /is not writable/],
      ['freed', 'dma-outside-memory', /has been freed/],
      ['returned', 'dma-outside-memory', /function that has returned/],
      ['end of RAM', 'dma-overrun', /writes 153600 bytes.*room for 65536/],
      ['small block', 'dma-overrun', /the heap block has room for 100008.*other 53592/],
    ])('is a finding, and harms nothing: %s', (scenario, rule, message) => {
      const result = play(scenario);
      expect(result).toMatchObject({ exit: 1, status: 0, errors: expect.arrayContaining([rule]) });
      expect(result.messages).toMatch(message);
    });
  });

  describe('time', () => {
    test.each(['short delays', 'usleep', 'held back', 'clearing poll'])('a wait ends: %s', (scenario) => {
      expect(play(scenario)).toMatchObject({ exit: 0, frames: 1 });
    });

    test('polling skips to the next event', () => {
      const trace = join(made.folder, 'trace');
      expect(play('static', '--trace', trace).time).toBeGreaterThan(5e6);
      expect(accessesIn(trace).length).toBeLessThan(200);
    });

    test.each([
      ['a delay lasts as long as it says', 'delay', 123456],
      ['reading a register bit by bit skips nothing', 'flag by flag', 0],
      ['a poll that keeps its own time skips nothing', 'paced poll', 6000],
      ['a poll that watches the clock meets its deadline', 'timed poll', 500],
    ])('%s', (_, scenario, microseconds) => {
      const extra = Number(play(scenario).output) - microseconds;
      expect(extra).toBeGreaterThanOrEqual(0);
      expect(extra).toBeLessThan(20);
    });
  });

  describe('the verdict', () => {
    test.each([
      [
        'masked VBP',
        ['--fault', 'break-off,line=9'],
        /waiting for CPE; VBP is set but masked\. .* after 10 s/,
      ],
      ['never started', ['--wait-limit', '50ms'], /no capture started.* after 50 ms/],
      ['no handler', ['--wait-limit', '50ms'], /the interrupt line is up, but no handler has ever run/],
      ['storm', [], /The handler ran 1000 times without clearing CPE/],
    ])('a program that is stuck is stopped, with the reason: %s', (scenario, flags, message) => {
      const result = play(scenario, ...flags);
      expect(result).toMatchObject({ exit: 1, status: null, output: 'last words\n' });
      expect(result.errors.at(-1)).toBe('program-stuck');
      expect(result.messages).toMatch(message);
    });

    test.each([
      ['null', 'program-crashed', /SIGSEGV: the instruction at 0x4\w+, in poke\(\), accessed 0x00000000/],
      ['other chip', 'program-crashed', /the CEU of rza1h, .*but --chip is ra8d1/],
      ['stray portable access', 'program-crashed', /0xe8210000, which is not in the CEU/],
      ['abort', 'program-crashed', /SIGABRT/],
      ['breakpoint', 'program-crashed', /SIGTRAP/],
      ['sent signal', 'program-crashed', /SIGSEGV/],
      ['x87', 'access-not-decoded', /in endings\(\), accessed the CEU at 0x4034803c/],
      ['failure', 'program-failed', /status 7/],
    ])('a bad end is reported: %s', (scenario, rule, message) => {
      const result = play(scenario);
      expect(result).toMatchObject({ exit: 1, errors: [rule], output: 'last words\n' });
      expect(result.messages).toMatch(message);
    });

    test.each([
      ['timed poll', [], 'no-frame'],
      ['stale flag', [], 'stale-cpe'],
      ['static', ['--fault', 'break-off,line=80,frame=7'], 'fault-unused'],
    ])('a run that proves less than it seems to earns a warning: %s', (scenario, flags, rule) => {
      const warnings = play(scenario, ...flags).findings.filter(({ severity }) => severity === 'warning');
      expect(warnings.map((finding) => finding.rule)).toEqual([rule]);
    });

    test('--frames ends a program that goes on for ever', () => {
      expect(play('endless', '--frames', '3')).toMatchObject({
        exit: 0,
        frames: 3,
        status: null,
        errors: [],
      });
    });

    test('at --timeout a blocked program is ended, with its children', async () => {
      const result = play('blocked', '--timeout', '1s');
      expect(result.messages).toMatch(/after 1 s of real time/);
      await expectAllEnded(result.output);
    });

    test('an interrupted run leaves no child behind', async () => {
      const run = spawn(process.execPath, [CEU, 'run', ...QVGA, '--', made.program, 'blocked']);
      let output = '';
      run.stdout.on('data', (chunk) => {
        output += chunk;
        if (/\d\n/.test(output)) run.kill('SIGINT');
      });
      expect(await once(run, 'exit')).toEqual([130, null]);
      await expectAllEnded(output);
    });

    test('started by itself, the program says how to start it', () => {
      const { status, stderr } = spawnSync(made.program, { encoding: 'utf8' });
      expect({ status, stderr }).toEqual({
        status: 2,
        stderr: expect.stringContaining('ceu run -- PROGRAM'),
      });
    });
  });
});
