/** The part of <linux/videodev2.h> that a capture device needs, under its own names. */
import { type CType, chars, fourcc, inUnion, s32, struct, u32, u64, unused } from './struct.js';

const rect = struct({ left: s32, top: s32, width: u32, height: u32 });
const fract = struct({ numerator: u32, denominator: u32 });

const capability = struct({
  driver: chars(16),
  card: chars(32),
  bus_info: chars(32),
  version: u32,
  capabilities: u32,
  device_caps: u32,
  reserved: unused(3),
});
const input = struct({
  index: u32,
  name: chars(32),
  type: u32,
  audioset: u32,
  tuner: u32,
  std: u64,
  rest: unused(5),
});
const fmtdesc = struct({
  index: u32,
  type: u32,
  flags: u32,
  description: chars(32),
  pixelformat: fourcc,
  rest: unused(4),
});
const pix = struct({
  width: u32,
  height: u32,
  pixelformat: fourcc,
  field: u32,
  bytesperline: u32,
  sizeimage: u32,
  colorspace: u32,
  priv: u32,
  flags: u32,
  ycbcr_enc: u32,
  quantization: u32,
});
const format = struct({ type: u32, pix: inUnion(pix, 200, 8) });
const stepwise = struct({
  min_width: u32,
  max_width: u32,
  step_width: u32,
  min_height: u32,
  max_height: u32,
  step_height: u32,
});
const frmsizeenum = struct({ index: u32, pixel_format: fourcc, type: u32, stepwise, reserved: unused(2) });
const frmivalenum = struct({
  index: u32,
  pixel_format: fourcc,
  width: u32,
  height: u32,
  type: u32,
  /** Or the one interval, where it is discrete. */
  min: fract,
  max: fract,
  step: fract,
  reserved: unused(2),
});
const captureparm = struct({ capability: u32, capturemode: u32, timeperframe: fract });
const streamparm = struct({ type: u32, capture: inUnion(captureparm, 200, 4) });

const cropcap = struct({ type: u32, bounds: rect, defrect: rect, pixelaspect: fract });
const crop = struct({ type: u32, c: rect });
const selection = struct({ type: u32, target: u32, flags: u32, r: rect, reserved: unused(9) });

const requestbuffers = struct({ count: u32, type: u32, memory: u32, capabilities: u32, rest: unused(1) });
const createBuffers = struct({
  index: u32,
  count: u32,
  memory: u32,
  format,
  capabilities: u32,
  rest: unused(7),
});
const buffer = struct({
  index: u32,
  type: u32,
  bytesused: u32,
  flags: u32,
  field: u32,
  timestamp: struct({ tv_sec: u64, tv_usec: u64 }),
  timecode: unused(4),
  sequence: u32,
  memory: u32,
  /** The offset for mmap, or the program's pointer. */
  m: u64,
  length: u32,
  rest: unused(2),
});

const control = struct({ id: u32, value: s32 });
const queryctrl = struct({
  id: u32,
  type: u32,
  name: chars(32),
  minimum: s32,
  maximum: s32,
  step: s32,
  default_value: s32,
  flags: u32,
  reserved: unused(2),
});
const queryExtCtrl = struct({
  id: u32,
  type: u32,
  name: chars(32),
  minimum: u64,
  maximum: u64,
  step: u64,
  default_value: u64,
  flags: u32,
  elem_size: u32,
  elems: u32,
  rest: unused(37),
});
const extControls = struct({
  which: u32,
  count: u32,
  error_idx: u32,
  request_fd: s32,
  reserved: unused(1),
  controls: u64,
});
export const extControl = struct({ id: u32, size: u32, reserved: unused(1), value: inUnion(s32, 8, 4) });
const subscription = struct({ type: u32, id: u32, flags: u32, reserved: unused(5) });
const eventCtrl = struct({
  changes: u32,
  type: u32,
  value: inUnion(s32, 8, 8),
  flags: u32,
  minimum: s32,
  maximum: s32,
  step: s32,
  default_value: s32,
});
const event = struct({
  type: u32,
  ctrl: inUnion(eventCtrl, 64, 8),
  pending: u32,
  sequence: u32,
  timestamp: struct({ tv_sec: u64, tv_nsec: u64 }),
  id: u32,
  reserved: unused(8),
});

export interface Ioctl<Type> {
  readonly code: number;
  readonly argument: Type;
  /** The driver reads the argument, or writes it, or both. */
  readonly reads: boolean;
  readonly writes: boolean;
}

/** Linux's _IOC: direction, size, the letter V and a number, from the top bit down. */
const ioctl =
  (reads: boolean, writes: boolean) =>
  <Type extends CType<unknown, never>>(number: number, argument: Type): Ioctl<Type> => {
    const direction = Number(reads) + 2 * Number(writes);
    const code = direction * 2 ** 30 + argument.size * 2 ** 16 + 'V'.charCodeAt(0) * 2 ** 8 + number;
    return { code, argument, reads, writes };
  };
const [IOR, IOW, IOWR] = [ioctl(false, true), ioctl(true, false), ioctl(true, true)];

export const VIDIOC = {
  QUERYCAP: IOR(0, capability),
  ENUM_FMT: IOWR(2, fmtdesc),
  G_FMT: IOWR(4, format),
  S_FMT: IOWR(5, format),
  REQBUFS: IOWR(8, requestbuffers),
  QUERYBUF: IOWR(9, buffer),
  QBUF: IOWR(15, buffer),
  DQBUF: IOWR(17, buffer),
  STREAMON: IOW(18, u32),
  STREAMOFF: IOW(19, u32),
  G_PARM: IOWR(21, streamparm),
  S_PARM: IOWR(22, streamparm),
  ENUMINPUT: IOWR(26, input),
  G_CTRL: IOWR(27, control),
  S_CTRL: IOWR(28, control),
  QUERYCTRL: IOWR(36, queryctrl),
  QUERYMENU: IOWR(37, unused(11)),
  G_INPUT: IOR(38, u32),
  S_INPUT: IOWR(39, u32),
  CROPCAP: IOWR(58, cropcap),
  G_CROP: IOWR(59, crop),
  S_CROP: IOW(60, crop),
  TRY_FMT: IOWR(64, format),
  G_PRIORITY: IOR(67, u32),
  S_PRIORITY: IOW(68, u32),
  G_EXT_CTRLS: IOWR(71, extControls),
  S_EXT_CTRLS: IOWR(72, extControls),
  TRY_EXT_CTRLS: IOWR(73, extControls),
  ENUM_FRAMESIZES: IOWR(74, frmsizeenum),
  ENUM_FRAMEINTERVALS: IOWR(75, frmivalenum),
  DQEVENT: IOR(89, event),
  SUBSCRIBE_EVENT: IOW(90, subscription),
  UNSUBSCRIBE_EVENT: IOW(91, subscription),
  CREATE_BUFS: IOWR(92, createBuffers),
  PREPARE_BUF: IOWR(93, buffer),
  G_SELECTION: IOWR(94, selection),
  S_SELECTION: IOWR(95, selection),
  QUERY_EXT_CTRL: IOWR(103, queryExtCtrl),
};

export type IoctlName = keyof typeof VIDIOC;

export const BUF_TYPE = { VIDEO_CAPTURE: 1, VIDEO_CAPTURE_MPLANE: 9 };
export const FIELD = {
  ANY: 0,
  NONE: 1,
  TOP: 2,
  BOTTOM: 3,
  INTERLACED: 4,
  INTERLACED_TB: 8,
  INTERLACED_BT: 9,
};
