/** What `capture` and `plan` share: S_CROP, then S_FMT. */
import type { Board } from '../emulator/board.js';
import type { Driver } from '../emulator/driver/driver.js';
import type { Negotiation } from '../emulator/driver/negotiation/log.js';
import type { CropPolicy } from '../emulator/driver/planner.js';
import { CeuError } from '../pipeline/errors.js';
import { pixelFormat } from '../pipeline/formats.js';
import { type Rect, type Size, sizeOf } from '../pipeline/geometry.js';
import { parseRect, parseSize } from '../pipeline/notation.js';

export interface Request {
  /** In array pixels: a rectangle or `WxH+X+Y`. Default: the whole array. */
  readonly crop?: Rect | string | undefined;
  /** A size or `WxH`. Default: the crop's. */
  readonly size?: Size | string | undefined;
  /** A four-character code. Default: the first that is offered. */
  readonly format?: string | undefined;
  /** Bytes from line to line. Default: no padding. */
  readonly stride?: number | undefined;
  readonly cropPolicy?: CropPolicy | undefined;
  /** 0 turns on the low-pass filter. Default: 1. */
  readonly sharpness?: 0 | 1 | undefined;
}

export interface Negotiated {
  readonly driver: Driver;
  /** The request with its defaults filled in. */
  readonly asked: { readonly crop: Rect; readonly size: Size; readonly format: string };
  readonly negotiations: readonly Negotiation[];
}

/** The driver would put its present format in place of one that it lacks. A user wants to be told. */
function offeredFormat(driver: Driver, board: Board, name: string | undefined): string {
  const offered = driver.enumFormats();
  const { fourcc } = pixelFormat(name ?? offered[0] ?? '');
  if (offered.includes(fourcc)) return fourcc;
  const choices = offered.map((code) => code.trim()).join(', ');
  throw new CeuError(
    `${board.sensor.name} on ${board.chip.id} does not offer ${fourcc.trim()}; choose one of: ${choices}`,
  );
}

export function negotiate(board: Board, request: Request): Negotiated {
  const crop =
    typeof request.crop === 'string' ? parseRect(request.crop) : (request.crop ?? board.sensor.bounds);
  const askedSize = typeof request.size === 'string' ? parseSize(request.size) : request.size;
  const driver = board.openDriver(request);
  const format = offeredFormat(driver, board, request.format);

  const granted = driver.setCrop(crop);
  const cropNegotiation = driver.lastNegotiation;
  const size = sizeOf(askedSize ?? granted);
  driver.setFormat({ ...size, pixelformat: format, bytesperline: request.stride });
  if (request.sharpness !== undefined) driver.setSharpness(request.sharpness);
  return { driver, asked: { crop, size, format }, negotiations: [cropNegotiation, driver.lastNegotiation] };
}
