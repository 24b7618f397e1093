import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { VideoDevice } from '../../../node/v4l2/device.js';
import { frameInterval } from '../../../node/v4l2/frame-sizes.js';
import { onDemand } from '../../../node/v4l2/pace.js';
import { requireSupportedHost } from '../../../node/v4l2/shim.js';
import { encode } from '../../../node/v4l2/struct.js';
import { VIDIOC } from '../../../node/v4l2/videodev2.js';
import { parseSignal } from '../../../sensors/bus/signal.js';
import { scratchFolder } from '../../support/cli.js';
import { open } from '../../support/streaming.js';

const CAPTURE = { type: 1 };
const MMAP = { ...CAPTURE, memory: 1 };
const SHARPNESS = 0x0098091b;
const [POLLIN, POLLPRI, POLLERR] = [1, 2, 8];
const FLAG_ERROR = 0x40;

function openDevice(options = {}) {
  const { board, driver } = open({ signal: '160x120:YUYV,fps=30', ...options });
  const folder = scratchFolder();
  const watcher = {
    negotiated: vi.fn(),
    changed: vi.fn(),
    delivered: vi.fn(),
    gaveUp: vi.fn(),
    ranOutOfMemory: vi.fn(),
  };
  const device = new VideoDevice(board, driver, onDemand(driver), folder, watcher);

  /** In non-blocking mode. An ioctl gives its argument as it comes back, or the name of the errno. */
  function openFile() {
    const file = device.open();
    onTestFinished(() => device.release(file));
    async function ioctl(name, argument = {}) {
      const { code, argument: type } = VIDIOC[name];
      let answer = 0;
      const caller = {
        nonBlocking: true,
        store(_, bytes) {
          answer = type.read(bytes, 0);
        },
      };
      return device.ioctl(file, code, 1n, encode(type, argument), caller).then(
        () => answer,
        (error) => error.errno,
      );
    }
    async function stream(count) {
      await ioctl('REQBUFS', { ...MMAP, count });
      for (let index = 0; index < count; index++) await ioctl('QBUF', { ...MMAP, index });
      await ioctl('STREAMON', 1);
    }
    return { ioctl, stream, poll: (events) => device.poll(file, events), close: () => device.release(file) };
  }
  return { openFile, folder, watcher, device };
}

describe('several opens', () => {
  test('the file that has the buffers has the stream and the format, until it is closed', async () => {
    const { openFile, folder } = openDevice();
    const [owner, other] = [openFile(), openFile()];
    await owner.stream(2);
    const format = { ...CAPTURE, pix: { width: 80, height: 60 } };
    const calls = [
      ['REQBUFS', MMAP],
      ['DQBUF', MMAP],
      ['STREAMOFF', 1],
      ['S_FMT', format],
    ];
    for (const call of calls) expect(await other.ioctl(...call), call[0]).toBe('EBUSY');
    expect((await other.ioctl('TRY_FMT', format)).pix.width).toBe(80);
    owner.close();
    expect(readdirSync(folder)).toEqual([]);
    expect((await other.ioctl('S_FMT', format)).pix.width).toBe(80);
  });

  test('a file with a higher priority keeps the others from changing anything', async () => {
    const { openFile } = openDevice();
    const [recorder, other] = [openFile(), openFile()];
    await recorder.ioctl('S_PRIORITY', 3);
    expect(await other.ioctl('S_CTRL', { id: SHARPNESS })).toBe('EBUSY');
    expect(await other.ioctl('G_CTRL', { id: SHARPNESS })).toMatchObject({ value: 1 });
    recorder.close();
    expect(await other.ioctl('S_CTRL', { id: SHARPNESS })).toMatchObject({ value: 0 });
  });

  test('a change of sharpness is an event for the others, and not for the file that made it', async () => {
    const { openFile } = openDevice();
    const files = [openFile(), openFile()];
    for (const file of files) await file.ioctl('SUBSCRIBE_EVENT', { type: 3, id: SHARPNESS });
    await files[0].ioctl('S_CTRL', { id: SHARPNESS, value: -5 });
    expect(files.map((file) => file.poll(POLLPRI))).toEqual([0, POLLPRI]);
    expect(await files[1].ioctl('DQEVENT')).toMatchObject({ id: SHARPNESS, ctrl: { value: 0 } });
    expect(await files[1].ioctl('DQEVENT')).toBe('ENOENT');
  });
});

describe('streaming', () => {
  test('frames come when they are asked for, a frame time apart in virtual time, and none is dropped', async () => {
    const file = openDevice().openFile();
    expect(file.poll(POLLIN)).toBe(POLLERR);
    await file.stream(1);
    const first = await file.ioctl('DQBUF', MMAP);
    expect([file.poll(POLLIN), await file.ioctl('DQBUF', MMAP)]).toEqual([0, 'EAGAIN']);
    await file.ioctl('QBUF', MMAP);
    expect(file.poll(POLLIN)).toBe(POLLIN);
    const second = await file.ioctl('DQBUF', MMAP);
    expect([first.sequence, second.sequence]).toEqual([0, 1]);
    expect(Number(second.timestamp.tv_usec - first.timestamp.tv_usec)).toBeCloseTo(33333, -1);
  });

  test('the file that is mapped holds the frame', async () => {
    const { openFile, device, folder } = openDevice({
      footage: { raw: Buffer.alloc(160 * 120 * 2, '7810', 'hex') },
    });
    const file = openFile();
    await file.stream(2);
    await file.ioctl('DQBUF', MMAP);
    const { m, length, bytesused } = await file.ioctl('DQBUF', MMAP);
    const bytes = readFileSync(join(folder, `buffer-${device.mmap(m, length, 1, 1)}`)).subarray(0, bytesused);
    expect(bytes.equals(Buffer.concat([Buffer.alloc(160 * 120, 0x78), Buffer.alloc(160 * 60, 0x10)]))).toBe(
      true,
    );
    expect(() => device.mmap(m + 4096n, length, 1, 1)).toThrow('EINVAL');
  });

  test('a crop keeps the format once there are buffers, under either policy', async () => {
    const file = openDevice({ cropPolicy: 'keep-scale' }).openFile();
    const crop = { ...CAPTURE, c: { left: 8, top: 8, width: 80, height: 60 } };
    await file.ioctl('REQBUFS', { ...MMAP, count: 1 });
    await file.ioctl('S_CROP', crop);
    expect((await file.ioctl('G_FMT', CAPTURE)).pix.width).toBe(160);
    await file.ioctl('REQBUFS', MMAP);
    await file.ioctl('S_CROP', crop);
    expect((await file.ioctl('G_FMT', CAPTURE)).pix.width).toBe(80);
  });

  test('a spoilt frame has the error flag', async () => {
    const file = openDevice({ faults: ['break-off,line=40'] }).openFile();
    await file.stream(2);
    const flags = [(await file.ioctl('DQBUF', MMAP)).flags, (await file.ioctl('DQBUF', MMAP)).flags];
    expect(flags.map((all) => all & FLAG_ERROR)).toEqual([FLAG_ERROR, 0]);
  });
});

test('a size lists its own rate, and the largest a range up to the present one', async () => {
  const file = openDevice({ signal: undefined, sensor: 'ov2640' }).openFile();
  const rates = (width, height) => file.ioctl('ENUM_FRAMEINTERVALS', { pixel_format: 'NV12', width, height });
  expect(await rates(640, 480)).toMatchObject({ type: 1, min: { numerator: 1, denominator: 30 } });
  const { type, min, max } = await rates(1600, 1200);
  expect([type, min.denominator / min.numerator, Math.round(max.denominator / max.numerator)]).toEqual([
    2, 30, 15,
  ]);
});

test.each([
  ['30', 1, 30],
  ['29.97003', 1001, 30000],
  ['12.5', 2, 25],
])('%s frames a second is an interval of %i/%i', (fps, numerator, denominator) => {
  expect(frameInterval(parseSignal(`640x480:YUYV,fps=${fps}`))).toEqual({ numerator, denominator });
});

test.each([
  ['darwin', 'arm64', /needs Linux, and this is darwin/],
  ['win32', 'x64', /WSL 2/],
  ['linux', 'arm', /x86-64, AArch64 or RISC-V 64, and this is arm/],
])('%s on %s is refused', (platform, arch, message) => {
  expect(() => requireSupportedHost({ platform, arch })).toThrow(message);
});

describe('frame sizes', () => {
  async function listed(file, pixel_format) {
    const all = [];
    for (let index = 0; ; index++) {
      const answer = await file.ioctl('ENUM_FRAMESIZES', { index, pixel_format });
      if (answer === 'EINVAL') return all;
      all.push(answer);
    }
  }
  const discrete = (all) => all.map(({ stepwise }) => `${stepwise.min_width}x${stepwise.max_width}`);

  test('are discrete for a format that the CEU cannot scale', async () => {
    const all = await listed(openDevice({ signal: undefined, sensor: 'ov2640' }).openFile(), 'YUYV');
    expect(all.map(({ type }) => type)).toEqual(Array(8).fill(1));
    expect(discrete(all).join(' ')).toBe(
      '176x144 320x240 352x288 640x480 800x600 1024x768 1280x1024 1600x1200',
    );
  });

  test.each(['ov2640', 'ov5640', 'mt9t112', 'rj54n1cb0c', 'tw9910-pal', 'fixed'])(
    'of %s are all granted by S_FMT',
    async (sensor) => {
      const file = openDevice({ signal: undefined, sensor }).openFile();
      for (const index of [1, 4]) {
        const { pixelformat } = await file.ioctl('ENUM_FMT', { ...CAPTURE, index });
        const all = await listed(file, pixelformat);
        const { min_width, max_width, min_height, max_height } = all[0].stepwise;
        const corners = [min_width, max_width].flatMap((w) =>
          [min_height, max_height].map((h) => `${w}x${h}`),
        );
        for (const size of all[0].type === 1 ? discrete(all) : corners) {
          const [width, height] = size.split('x').map(Number);
          const { pix } = await file.ioctl('S_FMT', { ...CAPTURE, pix: { width, height, pixelformat } });
          expect(`${pix.width}x${pix.height}`, pixelformat).toBe(size);
        }
      }
    },
  );
});

test('S_FMT and TRY_FMT print no warning', async () => {
  const warned = vi.spyOn(console, 'warn');
  onTestFinished(() => warned.mockRestore());
  const file = openDevice().openFile();
  for (const name of ['TRY_FMT', 'S_FMT'])
    await file.ioctl(name, { ...CAPTURE, pix: { width: 80, height: 60 } });
  expect(warned).not.toHaveBeenCalled();
});

test('a program that asks for plain INTERLACED gets it, in the format and the buffers', async () => {
  const file = openDevice({ signal: undefined, sensor: 'tw9910-ntsc' }).openFile();
  const ask = async (name, field) =>
    (await file.ioctl(name, { ...CAPTURE, pix: { width: 160, height: 120, field } })).pix.field;
  expect([await ask('TRY_FMT', 4), await ask('G_FMT'), await ask('S_FMT', 1)]).toEqual([4, 9, 9]);
  expect([await ask('S_FMT', 4), await ask('G_FMT')]).toEqual([4, 4]);
  await file.stream(1);
  expect((await file.ioctl('DQBUF', MMAP)).field).toBe(4);
});

describe('the flags of S_SELECTION', () => {
  const [GE, LE] = [1, 2];
  const rect = (width, height, left = 0, top = 0) => ({ left, top, width, height });
  async function select(flags, r) {
    const file = openDevice({ signal: undefined, sensor: 'ov2640' }).openFile();
    const answer = await file.ioctl('S_SELECTION', { ...CAPTURE, flags, r });
    return [answer.r ?? answer, (await file.ioctl('G_CROP', CAPTURE)).c];
  }

  test.each([
    [GE, rect(5000, 5000)],
    [LE, rect(1, 1)],
    [GE | LE, rect(2, 2)],
  ])('flags %i with %j give ERANGE, and the crop stays', async (flags, r) => {
    expect(await select(flags, r)).toEqual(['ERANGE', rect(1600, 1200)]);
  });

  test('LE cuts off what overhangs the array, where no flag moves it inside', async () => {
    expect((await select(LE, rect(800, 600, 1000, 800)))[0]).toEqual(rect(600, 400, 1000, 800));
    expect((await select(0, rect(800, 600, 1000, 800)))[0]).toEqual(rect(800, 600, 800, 600));
  });

  test('GE gives a crop that holds the request', async () => {
    const [{ left, top, width, height }] = await select(GE, rect(3, 3, 101, 103));
    expect([left <= 101, top <= 103, left + width >= 104, top + height >= 106, width < 20]).not.toContain(
      false,
    );
  });
});
