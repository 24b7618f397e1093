/** The ioctls of formats and crops. The driver decides; this translates. */
import { type DriverConfiguration, formatOf } from '../../emulator/driver/configuration.js';
import type { Driver, SelectionTarget } from '../../emulator/driver/driver.js';
import { type Rect, sizeOf } from '../../pipeline/geometry.js';
import type { Negotiated } from '../../workbench/negotiate.js';
import { type AnswerTo, type ArgumentOf, type Handlers, refuseUnless, requireCapture } from './call.js';
import type { FieldOrderNames } from './field-order.js';
import { cropRequest } from './selection.js';
import { BUF_TYPE } from './videodev2.js';

const COLORSPACE = { SMPTE170M: 1, JPEG: 7, SRGB: 8, RAW: 11 };
const QUANTIZATION_FULL_RANGE = 1;
/** It says that the members after it are filled in. */
const PIX_FMT_PRIV_MAGIC = 0xfeedcafe;
const FMT_FLAG_COMPRESSED = 1;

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

function describeFormat(configuration: DriverConfiguration, field: number): AnswerTo<'G_FMT'> {
  const format = formatOf(configuration);
  const pix = {
    ...format,
    field,
    colorspace: COLORSPACE[format.colorspace],
    quantization: configuration.signal.range === 'full' ? QUANTIZATION_FULL_RANGE : 0,
    priv: PIX_FMT_PRIV_MAGIC,
  };
  return { type: BUF_TYPE.VIDEO_CAPTURE, pix };
}

/** `hasBuffers` says whether the format is tied down. `negotiated` is called after each S_FMT and S_CROP. */
export function formatIoctls(
  driver: Driver,
  fields: FieldOrderNames,
  hasBuffers: () => boolean,
  negotiated: (request: Partial<Negotiated['asked']>) => void,
): Handlers {
  const requestIn = ({ type, pix }: ArgumentOf<'S_FMT'>): Parameters<Driver['setFormat']>[0] => {
    requireCapture(type);
    const { width, height, pixelformat, bytesperline } = pix;
    return { width, height, pixelformat, bytesperline };
  };
  const presentFormat = (): AnswerTo<'G_FMT'> =>
    describeFormat(driver.configuration, fields.of(driver.configuration));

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
      return presentFormat();
    },
    TRY_FMT(format) {
      const { configuration } = driver.rehearseFormat(requestIn(format));
      return describeFormat(configuration, fields.of(configuration, format.pix.field));
    },
    S_FMT(format) {
      const request = requestIn(format);
      refuseUnless(!hasBuffers(), 'EBUSY');
      const { pixelformat } = driver.setFormat(request);
      fields.asked = format.pix.field;
      negotiated({ size: sizeOf(request), format: pixelformat });
      return presentFormat();
    },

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
      const request = cropRequest(selection.r, selection.flags, driver.cropCapabilities().bounds, (rect) =>
        driver.rehearseCrop(rect, hasBuffers()),
      );
      refuseUnless(request, 'ERANGE');
      return { ...selection, r: setCrop(request) };
    },
  };
}
