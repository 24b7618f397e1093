import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { CeuError } from '../../../base/errors.js';
import { capture } from '../../../node/capture.js';
import { codecs } from '../../../node/codecs.js';
import { readFirmware } from '../../../readers/firmware/image.js';
import { FirmwareRun } from '../../../workbench/run/run.js';
import { Transcript } from '../../../workbench/run/transcript.js';
import { CODE, DATA, EXAMPLE_IMAGE, intelHex, lineWith, thumb, tinyImage } from '../../support/images.js';

const EXAMPLE = readFileSync(EXAMPLE_IMAGE);

async function start(content, settings = {}, board = {}, hooks = {}) {
  const image = readFirmware('fw', Buffer.from(content));
  const run = await FirmwareRun.start(image, { board: { workers: 0, ...board }, codecs }, settings, hooks);
  onTestFinished(() => run.close());
  return run;
}

async function finish(content, settings, { keys = '', board, milliseconds = 50 } = {}) {
  const run = await start(content, settings, board);
  run.type(keys);
  run.endInput();
  while (run.advance(milliseconds));
  return run.result();
}

const rulesOf = ({ findings }) => findings.map(({ rule }) => rule);

describe('the example firmware', () => {
  test('captures what its table makes the sensor send, with nothing told', async () => {
    const result = await finish(EXAMPLE, { frames: 2 });
    expect(result).toMatchObject({
      chip: 'ra8d1',
      sensor: 'ov5640',
      ended: 'frames',
      frames: 2,
      findings: [],
    });
    expect(result.console).toMatch(
      /^RA8D1 camera\r\nOV5640 found.*\r\nframe 1: .*\r\nframe 2: brightness \d+\r\n$/,
    );

    const pixels = new Uint16Array(result.raw.slice().buffer);
    const green = pixels.reduce((sum, pixel) => sum + 4 * ((pixel >> 5) & 63), 0);
    expect(result.console).toContain(`frame 2: brightness ${Math.floor(green / pixels.length)}`);
    const sensorInit = [
      ...readFileSync(EXAMPLE_IMAGE.replace('camera.elf', 'sensor.c'), 'utf8').matchAll(
        /\{(0x\w+), ([^}]+)\}/g,
      ),
    ].map(([, register, value]) => [
      Number(register),
      new Function('WIDTH', 'HEIGHT', `return ${value}`)(320, 240),
    ]);
    const direct = await capture({ sensor: 'ov5640', sensorInit, format: 'RGB565', workers: 0 });
    expect(Buffer.from(result.raw).equals(direct.raw)).toBe(true);
    expect(result.display).toMatchObject({ width: 480, height: 272 });
  });

  test('runs the same as HEX, and however it is sliced', async () => {
    const essence = ({ time, console, raw }) => ({ time, console, raw: Buffer.from(raw).toString('base64') });
    const hex = intelHex(readFirmware('', EXAMPLE).segments);
    expect(essence(await finish(hex, { frames: 1 }, { milliseconds: 0 }))).toEqual(
      essence(await finish(EXAMPLE, { frames: 1 })),
    );
  });

  test('takes a key and a pin', async () => {
    const brightness = async (...given) =>
      [...(await finish(EXAMPLE, ...given)).console.matchAll(/brightness (\d+)/g)].map(([, value]) => value);
    const [scene] = await brightness({ frames: 1 });
    const [bars] = await brightness({ frames: 1, pin: [{ name: 'P008', level: 0 }] });
    const typed = await brightness({ frames: 4 }, { keys: 'b' });
    expect(bars).not.toBe(scene);
    expect([typed[0], typed[3]]).toEqual([scene, bars]);
  });

  test('passes if it recovers from an injected fault', async () => {
    const { frames, findings } = await finish(
      EXAMPLE,
      { frames: 1 },
      { board: { faults: ['break-off,line=80'] } },
    );
    expect(frames).toBe(1);
    expect(findings[0]).toMatchObject({ severity: 'warning', message: expect.stringMatching(/recovered/) });
  });

  test('is told where it is stuck with another sensor', async () => {
    const { findings, console } = await finish(
      EXAMPLE,
      { waitLimit: 200e6 },
      { board: { sensor: 'ov7725' } },
    );
    expect(console).toContain('no OV5640 answers');
    expect(findings.at(-1)).toMatchObject({
      rule: 'program-stuck',
      file: 'startup.c',
      functions: ['reset_handler'],
    });
  });

  test('says where it was when it is interrupted, with its callers', async () => {
    const run = await start(EXAMPLE);
    while (run.time < 30e6) run.advance(0);
    const { ended, findings } = await run.result();
    expect(ended).toBe('interrupt');
    expect(findings).toMatchObject([
      { rule: 'program-interrupted', file: 'board.c', line: lineWith('1: sub', 'board.c') },
    ]);
    expect(findings[0].functions).toEqual(['delay_ms', 'sensor_start', 'main', 'reset_handler']);
    expect(findings[0].message).toContain(
      `called from main() at main.c:${lineWith('sensor_start()', 'main.c')}`,
    );
  });

  test('falls short if --time comes before the frames that were asked for', async () => {
    const { ended, time, findings } = await finish(EXAMPLE, { time: 10e6, frames: 1 });
    expect({ ended, findings }).toMatchObject({
      ended: 'time',
      findings: [{ rule: 'no-frame', severity: 'error' }],
    });
    expect(time).toBeGreaterThanOrEqual(10e6);
    expect(time).toBeLessThan(10.01e6);
  });
});

describe('semihosting', () => {
  test('prints UTF-8 that comes a byte at a time, and exits with a status', async () => {
    const bytes = [8, 9, 10].map((offset) => thumb.semihost(3, DATA + offset));
    const code = [...bytes, thumb.semihost(4, DATA + 11), thumb.semihost(0x20, DATA)];
    const result = await finish(tinyImage(code, { data: [0x20026, 3, '画ok\n\0'] }));
    expect(result).toMatchObject({ console: '画ok\n', status: 3, ended: 'exit', sensor: null });
    expect(rulesOf(result)).toEqual(['program-failed']);
  });

  test.each([
    [0x01, /open the file "notes.txt"/, [0, 9]],
    [0x0e, /change the file "notes.txt"/, [9, 0]],
    [0x12, /run the command "notes.txt"/, [9, 0]],
  ])('refuses operation %d', async (operation, message, rest) => {
    const run = await start(
      tinyImage([thumb.semihost(operation, DATA), thumb.loop()], { data: [DATA + 12, ...rest, 'notes.txt'] }),
      { time: 1e6 },
    );
    while (run.advance(10));
    expect(run.session.core.readRegister('r0')).toBe(0xffffffff);
    expect(run.findings).toMatchObject([
      { rule: 'semihosting-refused', message: expect.stringMatching(message) },
    ]);
  });

  test('waits for a key with the clock stopped', async () => {
    const run = await start(tinyImage([thumb.semihost(7, 0), thumb.loop()]), { time: 1e6 });
    expect([run.advance(5), run.isBlocked, run.time < 1e5]).toEqual([true, true, true]);
    run.type('x');
    while (run.advance(5));
    expect(run.session.core.readRegister('r0')).toBe(0x78);
  });
});

describe('a firmware that goes wrong', () => {
  const wild = [thumb.load(1, 0xcccccccc), thumb.read(0, 1)];
  const reset = [thumb.load(0, 0x05fa0004), thumb.load(1, 0xe000ed0c), thumb.write(0, 1), thumb.loop()];

  test.each([
    [
      'a handler that spins',
      wild,
      {},
      /crashed with a HardFault \(PRECISERR\).*0xcccccccc.*at 0x02000048.*did not return/,
    ],
    [
      'a handler with a BKPT',
      [thumb.undefined],
      { handler: [thumb.bkpt(0)] },
      /UNDEFINSTR.*stopped at a BKPT/,
    ],
    ['a handler that resets', wild, { handler: reset }, /PRECISERR.*reset the chip/],
    ['a handler that only returns', wild, { handler: [thumb.return] }, /PRECISERR.*faults again/],
    [
      'a handler that faults',
      wild,
      { handler: [thumb.undefined] },
      /PRECISERR.*at 0x02000048.*UNDEFINSTR.*locked up/,
    ],
    ['a jump into erased flash', [thumb.load(0, 0x02008001), 0x4700], {}, /crashed.*0x02008000/],
  ])('crashes: %s', async (_, code, parts, message) => {
    const { findings, ended, time } = await finish(tinyImage(code, parts));
    expect(findings).toMatchObject([{ rule: 'program-crashed', message: expect.stringMatching(message) }]);
    expect([ended, time < 1e9]).toEqual(['crash', true]);
  });

  test('a fault that the handler steps over is only a note', async () => {
    // ldr r0, [sp, #24]; adds r0, #2; str r0, [sp, #24]
    const result = await finish(
      tinyImage([thumb.undefined, thumb.exit()], { handler: [0x9806, 0x3002, 0x9006, thumb.return] }),
    );
    expect(result).toMatchObject({
      status: 0,
      findings: [{ rule: 'fault-handled', severity: 'note', pc: CODE }],
    });
  });

  test('a BKPT is its trap', async () => {
    expect((await finish(tinyImage([thumb.bkpt(0)]))).findings).toMatchObject([
      { rule: 'program-trapped', pc: CODE },
    ]);
  });

  test('an instruction that we lack is our gap', async () => {
    // BXNS r0
    expect((await finish(tinyImage([0x4704]))).findings).toMatchObject([
      { rule: 'emulator-gap', message: expect.stringMatching(/TrustZone/) },
    ]);
  });

  test.each([
    [0x40351040, /does not model, so the gap is ours.*keeps reading USB/],
    [
      0x4001e03c,
      /^The program had not touched the CEU.*keeps reading SYSTEM.OSCSF \(0x4001e03c\).*at 0x02000048/,
    ],
  ])('polls %d for ever', async (address, message) => {
    const { findings, time } = await finish(
      tinyImage([thumb.load(1, address), thumb.read(0, 1), thumb.loop(1)]),
      { waitLimit: 20e6 },
    );
    expect(findings[0]).toMatchObject({ rule: 'program-stuck', message: expect.stringMatching(message) });
    expect(Math.round(time / 1e6)).toBe(20);
  });

  test('a camera on MIPI CSI is our gap', async () => {
    const vin = tinyImage([thumb.load(1, 0x40347400), thumb.write(1, 1), thumb.loop()]);
    expect(rulesOf(await finish(vin, { time: 1e6 }, { board: { chip: 'ra8p1' } }))[0]).toBe('emulator-gap');
  });

  test('idling is no failure under --time, and one without', async () => {
    const idle = tinyImage([0xbf30, thumb.loop(1)]);
    expect(await finish(idle, { time: 12e9 })).toMatchObject({ ended: 'time', findings: [] });
    expect(await finish(idle)).toMatchObject({
      ended: 'stuck',
      findings: [{ message: expect.stringMatching(/give --time/) }],
    });
  });

  test('a long computation is not stuck', async () => {
    // subs r2, #1; bne back: 15 s of the clock after reset.
    const { status, time } = await finish(tinyImage([thumb.load(2, 120e6), 0x3a01, 0xd1fd, thumb.exit()]));
    expect([status, time > 10e9]).toEqual([0, true]);
  });

  test('any bytes as code end in a result', async () => {
    await fc.assert(
      fc.asyncProperty(fc.array(fc.nat(0xffff), { minLength: 40, maxLength: 40 }), async (halfwords) => {
        const image = readFirmware(
          'fw',
          Buffer.from(tinyImage(halfwords.slice(0, 30), { handler: halfwords.slice(30) })),
        );
        const run = await FirmwareRun.start(
          image,
          { board: { workers: 0, signal: '32x16:YUYV' }, codecs },
          { time: 2e6 },
        );
        run.endInput();
        while (run.advance(50));
        expect(
          run.findings.every(
            ({ message }) =>
              !/undefined|NaN/.test(message.replace(/undefined instruction|is undefined/g, '')),
          ),
        ).toBe(true);
        run.close();
      }),
      { numRuns: Number(process.env.FC_RUNS ?? 40) },
    );
  });
});

const at = (address, words) => ({ address, bytes: new Uint8Array(Uint32Array.from(words).buffer) });
const bootAt = (address) => at(address, [0x22001000, address + 9, 0xe7fee7fe]);

test.each([
  [[at(0x02000000, [0xb580b082, 0xaf004b1d])], /no vector table: it begins with 0xb580b082/],
  [[bootAt(0x08000000)], /loads at 0x08000000, so it is not for an RA8.*ceu check/],
  [[bootAt(0x02080000)], /second core.*CPU0.*boot loader/],
  [[bootAt(0x12008000)], /non-secure half of a TrustZone pair.*flat/],
  [[bootAt(0x02000000), bootAt(0x12008000)], /holds a TrustZone pair/],
  [[bootAt(0x02000000), at(0x02007c00, [0xe97fe97f, 0xba00f7f8])], /secure half of a TrustZone pair/],
])('an image that would not boot is refused: %#', async (segments, message) => {
  const refusal = await start(intelHex(segments)).catch((error) => error);
  expect(refusal).toBeInstanceOf(CeuError);
  expect(refusal.message).toMatch(message);
});

describe('the console', () => {
  function transcript() {
    const shown = [];
    const kept = new Transcript((text) => shown.push(text));
    const print = (text) => {
      kept.print(Buffer.from(text));
      kept.flush();
    };
    return { kept, print, shown };
  }

  test('keeps only the start and the end of a flood, and passes all of it on', () => {
    const { kept, print, shown } = transcript();
    for (let line = 0; line < 5000; line++) print(`${String(line).padStart(999)}\n`);
    expect(shown.join('')).toHaveLength(5e6);
    expect(kept.text.length).toBeLessThan(1.1e6);
    expect(kept.text).toMatch(
      new RegExp(`^ +0\\n[\\s\\S]*\\[${5e6 - 2 ** 20} characters are left out\\][\\s\\S]* 4999\\n$`),
    );
  });

  test('shows nothing of a start with the wrong sensor, and nothing twice', () => {
    const { kept, print, shown } = transcript();
    for (const outcome of ['no sensor\n', 'no sensor\n', 'found\n']) {
      print('boot\n');
      kept.hold();
      print(outcome);
      if (outcome !== 'found\n') kept.restart('again');
    }
    kept.release();
    kept.flush();
    expect([shown.join(''), kept.text]).toEqual(['boot\nfound\n', 'boot\nfound\n']);
  });
});

test('a run with no frame decodes its picture only for whoever looks at it', async () => {
  const { frames, picture } = await finish(EXAMPLE, { time: 1e6 });
  expect(frames).toBe(0);
  expect(Object.getOwnPropertyDescriptor(picture, 'data').value).toBeUndefined();
  expect(picture.data).toHaveLength(4 * picture.width * picture.height);
  expect(picture.data).toBe(picture.data);
});
