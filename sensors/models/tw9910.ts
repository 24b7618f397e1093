import { element } from '../../base/errors.js';
import { rectOf, type Size } from '../../pipeline/geometry.js';
import { IoctlError } from '../ioctl-error.js';
import { codes, nearestSize, sizes } from '../rules.js';
import { Sensor, type SensorFormat } from '../sensor.js';

const STANDARDS = {
  ntsc: { frameRate: 30000 / 1001, sizes: sizes('640x480 720x480 320x240 360x240 160x120 180x120') },
  pal: { frameRate: 25, sizes: sizes('768x576 720x576 384x288 360x288 192x144 180x144') },
};

export class Tw9910 extends Sensor {
  private readonly sizes: readonly Size[];

  constructor(standard: keyof typeof STANDARDS) {
    const { frameRate, sizes } = STANDARDS[standard];
    super({
      name: `tw9910-${standard}`,
      summary: `${standard.toUpperCase()} video decoder; interlaced, no crop, six sizes`,
      bounds: rectOf(element(sizes, 0)),
      listedSizes: sizes,
      size: nearestSize(sizes, { width: 640, height: 480 }),
      codes: codes('UYVY'),
      // The frame rate is the standard's; the clock and blanking that make it up are assumed.
      wiring: { pixelClock: 30e6, frameRate, hblank: 276, fields: 'BT' },
    });
    this.sizes = sizes;
  }

  tryFormat(request: SensorFormat): SensorFormat {
    if (request.field !== 'ANY' && request.field !== this.scanOrder) {
      throw new IoctlError(
        'EINVAL',
        `${this.name} sends field order ${this.scanOrder}, not ${request.field}`,
      );
    }
    return this.answer(nearestSize(this.sizes, request), request, this.code);
  }

  override setFormat(request: SensorFormat): SensorFormat {
    this.requireCode(request);
    return { ...super.setFormat({ ...request, field: 'ANY' }), field: request.field };
  }
}
