import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { chipNamed } from '../../emulator/ceu/chips.js';
import { run } from '../../node/run/run.js';
import { build, PROGRAMS, withCompilers } from '../support/firmware.js';
import { ON_CHIP_RAM } from '../support/memory-maps.js';

const BYTES = 1024;

withCompilers(['gcc'], (compiler) => {
  let folder: string;
  let program: string;
  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), 'ceu-'));
    program = build(compiler, [join(PROGRAMS, 'board.c')], folder);
  });
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  /** `faults` are the ids of the errors and warnings, and `text` all the messages. */
  async function play(scenario, { chip = 'ra8d1', ...options } = {}, ...numbers) {
    const camera = options.sensor
      ? {}
      : { signal: '32x16:RGB565_LE', footage: { raw: new Uint8Array(BYTES).fill(0x55) } };
    const command = [program, scenario, ...[chipNamed(chip).bases[0], ...numbers].map(String)];
    const { status, findings } = await run({ chip, command, ...camera, ...options });
    const faults = findings.filter(({ severity }) => severity !== 'note').map(({ rule }) => rule);
    return { status, faults, text: findings.map(({ message }) => message).join('\n') };
  }

  describe.each(ON_CHIP_RAM)('the RAM of $part', ({ part: chip, first, last, alias }) => {
    const end = last + 1 - BYTES;
    const faultsAt = async (...addresses) => (await play('capture', { chip }, ...addresses)).faults;

    test('takes a frame at its first and its last byte, and none beyond', async () => {
      expect([await faultsAt(first, first), await faultsAt(end, end)]).toEqual([[], []]);
      expect(await faultsAt(first - 8)).toContain('dma-outside-memory');
      expect(await faultsAt(end + 8)).toContain('dma-overrun');
    });

    test.runIf(alias)('shares its pages with its alias', async () => {
      expect([await faultsAt(alias, first), await faultsAt(end, alias + end - first)]).toEqual([[], []]);
      expect(await faultsAt(alias + end - first + 8)).toContain('dma-overrun');
    });
  });

  test('RA8E1 has no SDRAM, and the message says where its RAM is', async () => {
    const { faults, text } = await play('capture', { chip: 'FPB-RA8E1' }, 0x68000000);
    expect(faults).toContain('dma-outside-memory');
    expect(text).toContain('The RAM is at 0x22060000 to 0x220dffff, 0x32060000 to 0x320dffff.');
  });

  describe('another peripheral', () => {
    test('is a crash that names a remedy, and the remedy works', async () => {
      const { faults, text } = await play('poke', {}, 0x40203008);
      expect(faults).toEqual(['program-crashed']);
      const [, ram] = /another peripheral.*--ram (\S+) /.exec(text);
      expect(await play('poke', { ram }, 0x40203008)).toMatchObject({ status: 0, faults: [] });
    });

    test('may lie all around the CEU', async () => {
      expect(await play('poke, then capture', { ram: '0x40000000+5MiB' })).toMatchObject({
        status: 0,
        faults: [],
      });
    });
  });

  test('a stuck program is named by the function that spins', async () => {
    expect((await play('stuck', { waitLimit: '20ms' })).text).toContain(
      'in wait_for_frame(), called from main()',
    );
  });

  describe('I²C', () => {
    const sensor = 'ov5640';

    test('reads the ID of the sensor, in the time that the bus takes', async () => {
      expect((await play('id', { sensor }, 0x3c)).status).toBe(0);
    });

    test.each([
      [0x78, /The OV5640 is at 0x3c\. An address has 7 bits/],
      [0xf0, /An address has 7 bits/],
      [0x21, /give --sensor ov7725 or --sensor ov7670/],
      [0x43, /give --i2c-device 0x43/],
    ])('nothing answers at %i', async (address, advice) => {
      const { status, faults, text } = await play('id', { sensor }, address);
      expect({ status, text }).toEqual({ status: 3, text: expect.stringMatching(advice) });
      expect(faults).toContain('i2c-no-answer');
    });

    test('another device keeps a long transfer', async () => {
      expect((await play('long transfer', { sensor, i2cDevice: '0x50' })).status).toBe(0);
    });

    test('a camera without registers answers, and that is pointed out', async () => {
      expect(await play('id', {}, 0x3c)).toMatchObject({
        status: 1,
        text: expect.stringMatching(/no registers.*--sensor ov5640/),
      });
    });
  });

  describe('the data cache', () => {
    test.each(['cache: after', 'cache: all', 'cache: exempt', 'cache: lent'])(
      'is content with: %s',
      async (scenario) => {
        expect(await play(scenario)).toMatchObject({ status: 0, faults: [] });
      },
    );

    test.each(['cache: never', 'cache: before', 'cache: second only'])('warns of: %s', async (scenario) => {
      expect(await play(scenario)).toMatchObject({ status: 0, faults: ['cache-not-invalidated'] });
    });

    test('lets a double buffer be invalidated while the other fills', async () => {
      expect((await play('cache: double buffer', { frames: 5 })).faults).toEqual([]);
    });

    test("is not in front of RZ/A1's mirror", async () => {
      const faultsAt = async (address) => (await play('cache: never', { chip: 'rza1h' }, address)).faults;
      expect([await faultsAt(0x60000000), await faultsAt(0x20000000)]).toEqual([
        [],
        ['cache-not-invalidated'],
      ]);
    });
  });
});
