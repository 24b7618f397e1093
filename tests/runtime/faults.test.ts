/** Small programs in the styles of real drivers, each of which was once judged wrongly. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run } from '../../node/run/run.js';
import { ceu, scratchFolder } from '../support/cli.js';
import { accessesIn, build, PROGRAMS, withCompilers } from '../support/firmware.js';

const source = (name) => join(PROGRAMS, 'faults', `${name}.c`);

withCompilers(['gcc'], (compiler) => {
  async function judge(name, options) {
    const { status, findings } = await run({
      command: [build(compiler, [source(name)])],
      stdout: 'ignore',
      ...options,
    });
    const errors = findings.filter(({ severity }) => severity === 'error');
    return {
      status,
      findings,
      errors: errors.map(({ rule }) => rule),
      text: errors.map(({ message }) => message).join('\n'),
    };
  }

  test('registers declared unsigned long are named, and nothing else is blamed', async () => {
    const { findings } = await judge('long-registers', { chip: 'rza2m', signal: '640x480:YUYV' });
    expect(findings).toMatchObject([
      {
        rule: 'registers-too-wide',
        severity: 'error',
        message: expect.stringMatching(/unsigned long.*--long32/),
      },
    ]);
  });

  test('continuous capture goes on after a broken frame, with VBP masked', async () => {
    const result = await judge('continuous', {
      chip: 'rza2m',
      signal: '320x240:YUYV',
      faults: 'break-off,line=80',
    });
    expect(result).toMatchObject({ status: 0, errors: [] });
    expect(JSON.stringify(result.findings)).not.toContain('for good');
  });

  test('a firewall below the buffer is one finding', async () => {
    const { findings } = await judge('firewall-zero', { chip: 'ra8d1', signal: '640x480:JPEG' });
    expect(findings).toMatchObject([
      { rule: 'frame-exceeds-firewall', message: expect.stringContaining('is below CDAYR') },
    ]);
  });

  test('a handler that compares the whole event is told what it saw', async () => {
    const { errors, text } = await judge('event-equals', {
      chip: 'ra8d1',
      signal: '320x240:RGB565_LE',
      waitLimit: '200ms',
    });
    expect(errors).toEqual(['program-stuck']);
    expect(text).toMatch(/^The handler saw CPE together with VD, and the program still waits/);
    expect(text).not.toContain('IGHS');
  });

  test("a handler that takes NHD for an error fails on the OV7725's real blanking", async () => {
    const { status, findings } = await judge('nhd-is-an-error', { chip: 'ra8d1', sensor: 'ov772x' });
    expect(status).toBe(1);
    expect(findings.map(({ rule }) => rule)).toContain('sync-timeout');
  });
});

withCompilers(['gcc', 'clang'], (compiler) => {
  test('--long32 puts registers declared unsigned long where they belong', async () => {
    const flags = ceu(['run', '--cflags', '--long32']).stdout.split(' ').slice(0, 2);
    const trace = join(scratchFolder(), 'trace');
    const { findings } = await run({
      command: [build(compiler, [...flags, source('long-registers')])],
      chip: 'rza2m',
      trace,
    });
    expect(findings).toEqual([]);
    expect(accessesIn(trace)).toEqual(['W 0x08 0x00000010', 'W 0x14 0x01e00500']);
  });

  test('the runtime builds after a header given with -include', () => {
    const program = build(compiler, ['-include', 'stdint.h', '-std=c99', source('continuous')]);
    expect(readFileSync(program).includes('CEU_FD')).toBe(true);
  });
});
