import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test, vi } from 'vitest';
import { capture } from '../../../node/capture.js';
import { VIDIOC } from '../../../node/v4l2/videodev2.js';
import { CEU, ceu, expectRefusal, lacksProgram, ROOT, scratchFolder } from '../../support/cli.js';

describe.skipIf(process.platform !== 'linux' || lacksProgram('cc'))('ceu v4l2 (Linux only)', () => {
  // A space, which LD_PRELOAD cannot hold.
  const cache = mkdtempSync(join(tmpdir(), 'ceu cache-'));
  afterAll(() => rmSync(cache, { recursive: true }));
  const env = { ...process.env, XDG_CACHE_HOME: cache };
  const v4l2 = (flags, command, options = {}) =>
    ceu(['v4l2', ...flags, '--', ...command], { env, ...options });
  const sh = (flags, script, cwd) => v4l2(flags, ['sh', '-ec', script], { cwd });
  const SMALL = ['--signal', '160x120:YUYV,fps=30'];

  function compile(input, ...flags) {
    const program = join(scratchFolder(), 'program');
    execFileSync('cc', ['-x', 'c', '-', '-o', program, ...flags], { input });
    return program;
  }

  test("our ioctl numbers, which hold the sizes of the structures, are the system header's", () => {
    const prints = Object.keys(VIDIOC).map((name) => `printf("%lu ", (unsigned long)VIDIOC_${name});`);
    const program = compile(
      `#include <stdio.h>\n#include <linux/videodev2.h>\nint main(void) { ${prints.join('')} }`,
    );
    expect(String(execFileSync(program)).trim().split(' ').map(Number)).toEqual(
      Object.values(VIDIOC).map(({ code }) => code),
    );
  });

  test('bad pointers, signals, duplicates and children are as on a real device', () => {
    const program = compile(
      readFileSync(join(ROOT, 'tests/node/v4l2/calls.c')),
      '-O2',
      '-D_FORTIFY_SOURCE=2',
    );
    expect(v4l2(SMALL, [program, '/dev/../dev//video0']).stdout.trim().split('\n')).toEqual([
      'character device: 1',
      'null argument: EFAULT',
      'unreadable argument: EFAULT',
      'unwritable argument: EFAULT',
      'unreadable controls: EFAULT',
      'unknown ioctl: ENOTTY',
      'read: EINVAL',
      'write: EINVAL',
      'bad user pointer: EFAULT',
      'a frame through a duplicate: ok',
      'poll with nothing queued: 0',
      'poll with a full pipe: 1',
      'a wait that a signal ends: EINTR',
      'a wait that a child ends: ok',
      'buffers while another has them: EBUSY',
      'refused after a close: 0',
    ]);
  });

  describe.skipIf(lacksProgram('v4l2-ctl'))('with v4l-utils', () => {
    test.each(['mt9m111', 'tw9910-pal', 'ov7725', 'mt9v022'])(
      'v4l2-compliance -s finds nothing wrong on %s',
      (sensor) => {
        const { status, stdout } = v4l2(['--sensor', sensor], ['v4l2-compliance', '-s10']);
        expect(stdout).toMatch(/Failed: 0, Warnings: 0/);
        const tested = [
          'Cropping',
          'Scaling',
          'MMAP (no poll)',
          'MMAP (select)',
          'MMAP (epoll)',
          'USERPTR (select)',
        ];
        for (const name of tested) expect(stdout).toContain(`test ${name}: OK\n`);
        expect(status).toBe(0);
      },
    );

    test('three processes get the bytes of ceu capture, and their steps are explained, traced and reported', async () => {
      const cwd = scratchFolder();
      // libv4l2, which --wrapper goes through, takes no user pointers.
      const { status, stderr } = sh(
        ['--explain', '--fit', 'exact', '--trace', 'trace.txt', '--report', 'report.html'],
        `v4l2-ctl --set-crop left=310,top=220,width=901,height=700
         v4l2-ctl --set-fmt-video width=320,height=240,pixelformat=NV16
         v4l2-ctl --wrapper --stream-mmap --stream-count 1 --stream-to mmap.raw
         v4l2-ctl --stream-user --stream-count 1 --stream-to user.raw`,
        cwd,
      );
      const { raw } = await capture({
        crop: '901x700+310+220',
        size: '320x240',
        format: 'NV16',
        fit: 'exact',
      });
      expect(status).toBe(0);
      for (const name of ['mmap.raw', 'user.raw'])
        expect(readFileSync(join(cwd, name)).equals(raw), name).toBe(true);
      expect(stderr).toMatch(
        /S_CROP 901x700\+310\+220[\s\S]*S_FMT 320x240 NV16[\s\S]*10\. CEU scale[\s\S]*2 frames/,
      );
      expect(readFileSync(join(cwd, 'report.html'), 'utf8')).toContain('901x700+310+220');
      expect(ceu(['check', 'trace.txt'], { cwd }).stdout).toMatch(/0 errors/);
    });

    test('--device takes the place of that path alone, even where a file has it', () => {
      const cwd = scratchFolder();
      writeFileSync(join(cwd, 'camera'), 'mine');
      const script =
        'v4l2-ctl -d ./camera -V; mkdir other; echo theirs > other/camera; cat other/camera; : > camera';
      expect(sh([...SMALL, '--device', 'camera'], script, cwd).stdout).toMatch(/160\/120[\s\S]*theirs/);
      expect(readFileSync(join(cwd, 'camera'), 'utf8')).toBe('mine');
    });

    test('the device is listed in /dev', () => {
      expect(sh(['--device', '77'], 'echo /dev/video77*; v4l2-ctl -d 77 -D').stdout).toMatch(
        /^\/dev\/video77\n.*CEU with ov2640/s,
      );
    });

    test('--real-time stamps frames with CLOCK_MONOTONIC, and none comes before its time', () => {
      const before = Number(process.hrtime.bigint()) / 1e9;
      const { stderr } = sh([...SMALL, '--real-time'], 'v4l2-ctl --stream-mmap --stream-count 10 --verbose');
      const times = [...stderr.matchAll(/ts: ([\d.]+)/g)].map(([, time]) => Number(time));
      expect(times[0]).toBeGreaterThan(before);
      expect(times[9] - times[0]).toBeGreaterThan(8.99 / 30);
      expect(times[9]).toBeLessThan(Number(process.hrtime.bigint()) / 1e9);
    });

    test.each([
      [['--chip', 'ra8e1'], /no room for a buffer of 720000 bytes.*Cannot allocate memory/s],
      [[...SMALL, '--fault', 'break-off,line=60'], /frame 1 is marked as an error.*it has ended/s],
    ])('with %j the cause is printed while the program runs', (flags, message) => {
      const script = 'v4l2-ctl --stream-mmap --stream-count 3 >&2 || true; echo it has ended >&2';
      expect(sh(flags, script).stderr).toMatch(message);
    });

    test('a camera that never sends gives EIO and a reason, not a hang', () => {
      const { stderr } = sh(
        [...SMALL, '--fault', 'lost-vd,frames=all'],
        'v4l2-ctl --stream-mmap --stream-count 1',
      );
      expect(stderr).toMatch(/ceu v4l2: gave up waiting for a frame.*Input\/output error/s);
    });
  });

  test.skipIf(lacksProgram('ffmpeg'))('ffmpeg records the frames of ceu capture', async () => {
    const input = '-f v4l2 -input_format nv12 -video_size 320x240 -i /dev/video0';
    const command = `ffmpeg -v error -nostdin ${input} -t 0.2 -f rawvideo -`.split(' ');
    const { stdout } = v4l2(['--sensor', 'ov772x', '--image', 'pattern:moving'], command, {
      encoding: 'buffer',
    });
    const frames = [];
    const onFrame = (buffer, driver) => frames.push(driver.readBuffer(buffer));
    await capture({ sensor: 'ov772x', image: 'pattern:moving', size: '320x240', frames: 6, onFrame });
    expect(stdout.equals(Buffer.concat(frames))).toBe(true);
  });

  test.skipIf(lacksProgram('gst-launch-1.0')).each([
    ['ov2640', 400, 300, 'NV12'],
    ['tw9910-ntsc', 640, 480, 'UYVY'],
    ['rj54n1cb0c', 800, 600, 'YUYV'],
  ])('GStreamer gets the whole picture of %s at %ix%i', async (sensor, width, height, format) => {
    const cwd = scratchFolder();
    const caps = `video/x-raw,width=${width},height=${height}`;
    const { status } = sh(
      ['--sensor', sensor],
      `gst-launch-1.0 v4l2src num-buffers=1 ! ${caps} ! filesink location=out.raw`,
      cwd,
    );
    const { raw } = await capture({ sensor, size: `${width}x${height}`, format });
    expect([status, readFileSync(join(cwd, 'out.raw')).equals(raw)]).toEqual([0, true]);
  });

  describe('the program', () => {
    const LEAVES_A_DAEMON = 'setsid sleep 60 >/dev/null 2>&1 & echo $! $CEU_V4L2_FOLDER';
    const leftBehind = (printed) => {
      const [pid, folder] = String(printed).trim().split(' ');
      expect(`${pid} ${folder}`).toMatch(/^\d+ \//);
      return [`/proc/${pid}`, folder].filter(existsSync);
    };

    test('gives its exit status, and leaves no child or socket behind', () => {
      const { status, stdout, stderr } = sh(SMALL, `${LEAVES_A_DAEMON}; exit 7`);
      expect([status, leftBehind(stdout)]).toEqual([7, []]);
      expect(stderr).toMatch(/never opened \/dev\/video0/);
      expect(sh(SMALL, 'kill -SEGV $$').status).toBe(128 + 11);
    });

    test.each([
      ['SIGINT', 5],
      ['SIGKILL', null],
    ])('leaves nothing behind when ceu gets %s', async (signal, status) => {
      const script = `trap 'exit 5' INT; ${LEAVES_A_DAEMON}; wait`;
      const child = spawn(process.execPath, [CEU, 'v4l2', ...SMALL, '--', 'sh', '-c', script], { env });
      const [printed] = await once(child.stdout, 'data');
      expect(leftBehind(printed)).toHaveLength(2);
      child.kill(signal);
      expect((await once(child, 'exit'))[0]).toBe(status);
      await vi.waitFor(() => expect(leftBehind(printed)).toEqual([]), 20_000);
    });

    test('is refused if it is missing or statically linked', () => {
      expectRefusal(v4l2([], []), /name a program to run/);
      expectRefusal(v4l2([], ['./no-such-program']), /cannot run \.\/no-such-program: no such program/);
      expectRefusal(v4l2([], [compile('int main(void) { return 0; }', '-static')]), /statically linked/);
    });

    test('needs a compiler only the first time', () => {
      const bare = (XDG_CACHE_HOME) =>
        v4l2(SMALL, ['/bin/true'], { env: { PATH: scratchFolder(), XDG_CACHE_HOME } });
      expectRefusal(bare(scratchFolder()), /needs a C compiler.*apt install gcc/);
      v4l2(SMALL, ['true']);
      expect([bare(cache).status, readdirSync(join(cache, 'ceu-emulator')).length]).toEqual([0, 1]);
    });
  });
});
