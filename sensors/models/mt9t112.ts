import { limitedTo, type Rect, sizeOf } from '../../pipeline/geometry.js';
import { codes, sideRule } from '../rules.js';
import { Sensor, type SensorFormat } from '../sensor.js';

/** Frames show the crop that the driver reports, although the real chip is always given a centred one. */
export class Mt9t112 extends Sensor {
  constructor() {
    super({
      name: 'mt9t112',
      summary: 'crops and cannot scale, so a format is a crop too',
      bounds: { left: 0, top: 0, width: 2048, height: 1536 },
      defaultCrop: { left: 0, top: 0, width: 640, height: 480 },
      crop: { left: 704, top: 528, width: 640, height: 480 },
      codes: codes('UYVY VYUY YUYV YVYU RGB555_LE RGB565_LE'),
      // The clock is that of the EcoVec board; the frame rate and blanking are assumed.
      wiring: { pixelClock: 71.5e6, frameRate: 30, hblank: 128 },
    });
  }

  override setCrop(request: Rect): void {
    this.crop = sideRule(request, this.bounds, { width: 0, height: 0 });
    this.size = sizeOf(this.crop);
  }

  tryFormat(request: SensorFormat): SensorFormat {
    return this.answer(limitedTo(request, this.bounds), request, 'UYVY8_2X8');
  }

  /** The answer echoes the request, even one that was too large. */
  override setFormat(request: SensorFormat): SensorFormat {
    this.requireCode(request);
    this.setCrop({ ...this.crop, ...sizeOf(request) });
    this.code = request.code;
    return request;
  }
}
