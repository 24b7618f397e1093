import { codes, firstLargeEnough, sizes } from '../rules.js';
import { Sensor, type SensorFormat } from '../sensor.js';

const SIZES = sizes('176x144 320x240 352x288 640x480 800x600 1024x768 1280x1024 1600x1200');

export class Ov2640 extends Sensor {
  constructor() {
    super({
      name: 'ov2640',
      summary: 'no crop; eight sizes, each showing the whole array',
      bounds: { left: 0, top: 0, width: 1600, height: 1200 },
      size: { width: 800, height: 600 },
      codes: codes('YUYV UYVY RGB565_BE RGB565_LE'),
      code: 'UYVY8_2X8',
      // Assumed: 30 frames a second up to 800x600, falling to about 15 at full size.
      wiring: { pixelClock: 60e6, frameRate: 30, hblank: 128 },
    });
  }

  tryFormat(request: SensorFormat): SensorFormat {
    return this.answer(firstLargeEnough(SIZES, request), request, 'UYVY8_2X8');
  }

  override setFormat(request: SensorFormat): SensorFormat {
    return { ...super.setFormat(request), field: request.field };
  }
}
