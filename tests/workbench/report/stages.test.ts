import { expect, onTestFinished, test } from 'vitest';
import { checkOptions, pick } from '../../../base/options.js';
import { diffPictures, openBoard } from '../../../index.js';
import { CAPTURE_OPTIONS } from '../../../node/capture.js';
import { codecs } from '../../../node/codecs.js';
import { OPEN_OPTIONS } from '../../../node/open-board.js';
import { ReportRecorder } from '../../../node/report.js';
import { drawPicture, pixelAt } from '../../../pipeline/picture.js';
import { captureOn } from '../../../workbench/capture.js';
import { placeWindow } from '../../../workbench/report/placement.js';
import { stagesOf } from '../../../workbench/report/stages.js';

/** The board is closed before the stages are made, as it is for a check. */
async function record(options) {
  const board = await openBoard(pick(OPEN_OPTIONS, options));
  const recorder = new ReportRecorder();
  recorder.watch(board);
  const settings = checkOptions('capture', CAPTURE_OPTIONS, options);
  const result = await captureOn(board, settings, { ...settings, codecs }).finally(() => board.close());
  const { snapshot, history } = recorder.recording;
  return { result, snapshot, history, stages: await stagesOf(snapshot, codecs) };
}

const sizes = (stages) =>
  stages.map(({ name, picture }) => `${name} ${picture ? `${picture.width}x${picture.height}` : '-'}`);

test.each([
  { signal: '320x240:YUYV', crop: '200x160+40+20', size: '88x52', format: 'NV16' },
  {
    signal: '320x240:VYUY,lead=30,hsync=low',
    crop: '300x200+8+4',
    size: '36x100',
    format: 'NV61',
    sharpness: 0,
  },
  { signal: '320x240:UYVY,bus=16', crop: '100x80+20+20', format: 'NV16', sharpness: 0 },
  { signal: '320x240:RGB565_BE', crop: '100x80+20+20' },
  { signal: '320x240:JPEG' },
  { signal: '320x240:YUYV', format: 'NV16', image: 'pattern:moving', frames: 7 },
])('the last stage is the frame in memory: %j', async (options) => {
  const { result, stages } = await record(options);
  const last = stages.findLast(({ picture }) => picture).picture;
  expect(diffPictures(result.picture, last).maxError).toBe(0);
});

test('the window is its part of the bus, and the filter changes it', async () => {
  const { stages } = await record({
    signal: '320x240:YUYV',
    crop: '200x160+40+20',
    size: '100x80',
    sharpness: 0,
  });
  expect(sizes(stages)).toEqual([
    'Camera bus 320x240',
    'Window 200x160',
    'Low-pass 200x160',
    'Scaler 100x80',
    'Clip -',
  ]);
  const [bus, window, smooth] = stages.map(({ picture }) => picture);
  expect(
    diffPictures(
      window,
      drawPicture(window, (x, y) => pixelAt(bus, x + 40, y + 20)),
    ).identical,
  ).toBe(true);
  expect(diffPictures(window, smooth).identical).toBe(false);
});

test('a frame that breaks off shows the lines that came', async () => {
  const { stages } = await record({ signal: '320x240:YUYV', faults: ['break-off,line=100'] });
  expect(sizes(stages).slice(0, 2)).toEqual(['Camera bus 320x100', 'Window 320x100']);
});

test.each(['YUYV', 'YUYV,lead=40', 'YUYV,bus=16', 'YUYV,fields=TB', 'YUYV,vsync=low,hsync=low', 'GREY'])(
  'the window is placed from the registers where the driver meant it: %s',
  async (code) => {
    const { snapshot } = await record({ signal: `320x240:${code}`, crop: '200x160+40+16' });
    expect(placeWindow(snapshot).inFrame).toEqual({ left: 40, top: 16, width: 200, height: 160 });
  },
);

test('with the wrong HD polarity the window begins in the blanking before the next line', async () => {
  const board = await openBoard({ signal: '64x48:YUYV,hblank=20' });
  onTestFinished(() => board.close());
  const recorder = new ReportRecorder();
  recorder.watch(board);
  board.write('CAMCR', 1);
  board.write('CAPWR', 0x00100080);
  board.write('CAPSR', 1);
  board.waitFor('VBP');
  expect(placeWindow(recorder.recording.snapshot).inFrame).toEqual({
    left: -10,
    top: 1,
    width: 64,
    height: 16,
  });
});

test('a long run keeps the last four frames, or those that lead up to the first error', async () => {
  const kept = ({ history }) => history.periods.flatMap(({ frame }) => frame?.index ?? []);
  const options = { signal: '64x48:YUYV', frames: 50 };
  expect(kept(await record(options))).toEqual([46, 47, 48, 49]);
  // VBP comes at the VD after the broken frame.
  expect(kept(await record({ ...options, faults: ['break-off,line=10,frame=20'] }))).toEqual([
    19, 20, 21, 22,
  ]);
});
