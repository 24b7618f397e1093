/** The ioctls of formats, frame rates and crops. The driver decides; this translates. */
import { type Configuration, formatOf } from '../../emulator/driver/configuration.js';
import type { Driver, SelectionTarget } from '../../emulator/driver/driver.js';
import { onBothAxes, type Rect, sameSize, sizeOf } from '../../pipeline/geometry.js';
import { frameClocks, type Signal } from '../../sensors/bus/signal.js';
import type { Negotiated } from '../../workbench/negotiate.js';
import { type AnswerTo, type ArgumentOf, type Handlers, refuseUnless, requireCapture } from './call.js';
import { BUF_TYPE, FIELD } from './videodev2.js';

const COLORSPACE = { SMPTE170M: 1, JPEG: 7, SRGB: 8, RAW: 11 };
const QUANTIZATION_FULL_RANGE = 1;
/** It says that the members after it are filled in. */
const PIX_FMT_PRIV_MAGIC = 0xfeedcafe;
const FMT_FLAG_COMPRESSED = 1;
const FRMSIZE_TYPE_STEPWISE = 3;
const FRMIVAL_TYPE = { DISCRETE: 1, CONTINUOUS: 2 };
const CAP_TIMEPERFRAME = 0x1000;

/** By number. The CEU cannot place its output within a buffer, so the node has no targets for composing. */
const SEL_TGT: readonly SelectionTarget[] = ['CROP', 'CROP_DEFAULT', 'CROP_BOUNDS'];

/** V4L2 has one description for each format, and v4l2-compliance holds a driver to it. */
const DESCRIPTIONS: Readonly<Record<string, string>> = {
  NV12: 'Y/CbCr 4:2:0',
  NV21: 'Y/CrCb 4:2:0',
  NV16: 'Y/CbCr 4:2:2',
  NV61: 'Y/CrCb 4:2:2',
  UYVY: 'UYVY 4:2:2',
  VYUY: 'VYUY 4:2:2',
  YUYV: 'YUYV 4:2:2',
  YVYU: 'YVYU 4:2:2',
  RGBO: '16-bit A/XRGB 1-5-5-5',
  RGBQ: '16-bit A/XRGB 1-5-5-5 BE',
  RGBP: '16-bit RGB 5-6-5',
  RGBR: '16-bit RGB 5-6-5 BE',
  GREY: '8-bit Greyscale',
  'Y10 ': '10-bit Greyscale',
  BA81: '8-bit Bayer BGBG/GRGR',
  BG10: '10-bit Bayer BGBG/GRGR',
  JPEG: 'JFIF JPEG',
};

function describeFormat(configuration: Configuration): AnswerTo<'G_FMT'> {
  const format = formatOf(configuration);
  const pix = {
    ...format,
    field: FIELD[format.field],
    colorspace: COLORSPACE[format.colorspace],
    quantization: configuration.signal.range === 'full' ? QUANTIZATION_FULL_RANGE : 0,
    priv: PIX_FMT_PRIV_MAGIC,
  };
  return { type: BUF_TYPE.VIDEO_CAPTURE, pix };
}

/** Seconds a frame, in the smallest terms that are right to ten parts in a million: 1/30, or 1001/30000. */
export function frameInterval(signal: Signal): { readonly numerator: number; readonly denominator: number } {
  const rate = signal.pixelClock / frameClocks(signal);
  const fits = (numerator: number): boolean =>
    Math.abs(Math.round(rate * numerator) / (rate * numerator) - 1) < 1e-5;
  let numerator = fits(1) || !fits(1001) || Math.round(rate * 1001) % 1000 !== 0 ? 1 : 1001;
  while (!fits(numerator)) numerator++;
  return { numerator, denominator: Math.round(rate * numerator) };
}

/** `hasBuffers` says whether the format is tied down. `negotiated` is called after each S_FMT and S_CROP. */
export function formatIoctls(
  driver: Driver,
  hasBuffers: () => boolean,
  negotiated: (request: Partial<Negotiated['asked']>) => void,
): Handlers {
  // V4L2 has a driver put its own field order in place of one that it lacks.
  const requestIn = ({ type, pix }: ArgumentOf<'S_FMT'>): Parameters<Driver['setFormat']>[0] => {
    requireCapture(type);
    return { ...pix, field: 'ANY' };
  };
  const frameSizes = (index: number, pixelformat: string): ReturnType<Driver['enumFrameSizes']> => {
    refuseUnless(index === 0 && driver.enumFormats().includes(pixelformat));
    return driver.enumFrameSizes(pixelformat);
  };
  const parameters = ({ type }: ArgumentOf<'G_PARM'>): AnswerTo<'G_PARM'> => {
    requireCapture(type);
    const timeperframe = frameInterval(driver.configuration.signal);
    return { type, capture: { capability: CAP_TIMEPERFRAME, timeperframe } };
  };

  // The crop calls take either capture type.
  const requireCroppable = (type: number): void => refuseUnless(Object.values(BUF_TYPE).includes(type));
  const targetOf = ({ type, target }: ArgumentOf<'G_SELECTION'>): SelectionTarget => {
    requireCroppable(type);
    const name = SEL_TGT[target];
    refuseUnless(name);
    return name;
  };
  const setCrop = (request: Rect): Rect => {
    const crop = driver.crop(request, hasBuffers());
    negotiated({ crop: request });
    return crop;
  };

  return {
    ENUM_FMT({ index, type }) {
      requireCapture(type);
      const pixelformat = driver.enumFormats()[index];
      refuseUnless(pixelformat);
      const flags = pixelformat === 'JPEG' ? FMT_FLAG_COMPRESSED : 0;
      return { index, type, flags, pixelformat, description: DESCRIPTIONS[pixelformat] ?? pixelformat };
    },
    G_FMT({ type }) {
      requireCapture(type);
      return describeFormat(driver.configuration);
    },
    TRY_FMT: (format) => describeFormat(driver.rehearseFormat(requestIn(format)).configuration),
    S_FMT(format) {
      const request = requestIn(format);
      refuseUnless(!hasBuffers(), 'EBUSY');
      const { pixelformat } = driver.setFormat(request);
      negotiated({ size: sizeOf(request), format: pixelformat });
      return describeFormat(driver.configuration);
    },

    ENUM_FRAMESIZES({ index, pixel_format }) {
      const { least, most, step } = frameSizes(index, pixel_format);
      const stepwise = {
        min_width: least.width,
        max_width: most.width,
        step_width: step.width,
        min_height: least.height,
        max_height: most.height,
        step_height: step.height,
      };
      return { index, pixel_format, type: FRMSIZE_TYPE_STEPWISE, stepwise };
    },
    ENUM_FRAMEINTERVALS(asked) {
      const { index, pixel_format: pixelformat, width, height } = asked;
      const { least, most } = frameSizes(index, pixelformat);
      refuseUnless(onBothAxes((axis) => least[axis] <= asked[axis] && asked[axis] <= most[axis]));
      const { signal } = driver.rehearseFormat({ width, height, pixelformat }).configuration;
      const size = { index, pixel_format: pixelformat, width, height };
      const [own, present] = [frameInterval(signal), frameInterval(driver.configuration.signal)];
      // GStreamer asks about the largest size alone, and holds every size to the answer. So that one reaches to the present rate.
      const isRange =
        sameSize(asked, most) && own.numerator * present.denominator > present.numerator * own.denominator;
      return isRange
        ? {
            ...size,
            type: FRMIVAL_TYPE.CONTINUOUS,
            min: present,
            max: own,
            step: { numerator: 1, denominator: 1 },
          }
        : { ...size, type: FRMIVAL_TYPE.DISCRETE, min: own };
    },
    G_PARM: parameters,
    // A size has one rate, so that is the nearest to any that is asked for.
    S_PARM: parameters,

    CROPCAP({ type }) {
      requireCroppable(type);
      return { type, ...driver.cropCapabilities(), pixelaspect: { numerator: 1, denominator: 1 } };
    },
    G_CROP({ type }) {
      requireCroppable(type);
      return { type, c: driver.getCrop() };
    },
    S_CROP({ type, c }) {
      requireCroppable(type);
      return { type, c: setCrop(c) };
    },
    G_SELECTION: (selection) => ({ ...selection, r: driver.getSelection(targetOf(selection)) }),
    S_SELECTION(selection) {
      refuseUnless(targetOf(selection) === 'CROP');
      return { ...selection, r: setCrop(selection.r) };
    },
  };
}
