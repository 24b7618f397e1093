/** What `capture` and `plan` share: by default S_CROP, then S_FMT. */

import { CeuError } from '../base/errors.js';
import { pick } from '../base/options.js';
import type { Board } from '../emulator/board.js';
import type { Driver } from '../emulator/driver/driver.js';
import type { Negotiation } from '../emulator/driver/negotiation/log.js';
import { DRIVER_OPTIONS } from '../emulator/driver/options.js';
import { pixelFormat } from '../pipeline/formats.js';
import { type Rect, type Size, sizeOf } from '../pipeline/geometry.js';
import type { Request } from './request.js';

export interface Negotiated {
  readonly driver: Driver;
  /** The request with its defaults filled in. */
  readonly asked: { readonly crop: Rect; readonly size: Size; readonly format: string };
  readonly negotiations: readonly Negotiation[];
}

const OTHER_BYTE_ORDER: Readonly<Record<string, string>> = {
  RGBP: 'RGBR',
  RGBR: 'RGBP',
  RGBO: 'RGBQ',
  RGBQ: 'RGBO',
};

/** Given a format that it lacks, the driver would keep its present one in silence. A user wants to be told. */
function offeredFormat(driver: Driver, board: Board, name: string | undefined): string {
  const offered = driver.enumFormats();
  const { fourcc } = pixelFormat(name ?? offered[0] ?? '');
  if (offered.includes(fourcc)) return fourcc;
  const choices = offered.map((code) => code.trim()).join(', ');
  const twin = OTHER_BYTE_ORDER[fourcc];
  const hint =
    twin && offered.includes(twin) ? `. ${twin} is the same, with the two bytes of a pixel exchanged` : '';
  throw new CeuError(
    `${board.sensor.name} on ${board.chip.id} does not offer ${fourcc.trim()}; choose one of: ${choices}${hint}`,
  );
}

export function negotiate(board: Board, request: Request): Negotiated {
  const {
    crop = board.sensor.bounds,
    size,
    format,
    stride,
    calls = [{ crop }, { size, format, stride }],
  } = request;
  const driver = board.openDriver(pick(DRIVER_OPTIONS, request));
  const asked = {
    crop: driver.getCrop(),
    size: sizeOf(driver.getFormat()),
    format: offeredFormat(driver, board, undefined),
  };
  const negotiations = calls.map((call) => {
    if (call.crop) {
      asked.crop = call.crop;
      driver.setCrop(asked.crop);
    } else {
      asked.size = sizeOf(call.size ?? driver.getCrop());
      asked.format = offeredFormat(driver, board, call.format ?? asked.format);
      driver.setFormat({ ...asked.size, pixelformat: asked.format, bytesperline: call.stride });
    }
    return driver.lastNegotiation;
  });
  if (request.sharpness !== undefined) driver.setSharpness(request.sharpness);
  return { driver, asked, negotiations };
}
