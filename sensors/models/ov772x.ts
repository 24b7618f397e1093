import { codes, nearestSize, sizes } from '../rules.js';
import { Sensor, type SensorFormat } from '../sensor.js';

const SIZES = sizes('640x480 320x240');

export class Ov772x extends Sensor {
  constructor() {
    super({
      name: 'ov772x',
      summary: 'no crop; the nearer of VGA and QVGA',
      bounds: { left: 0, top: 0, width: 640, height: 480 },
      listedSizes: SIZES,
      codes: codes('YUYV YVYU UYVY RGB555_LE RGB555_BE RGB565_LE RGB565_BE SBGGR10'),
      // The blanking is the OV7725's in VGA. The rest is assumed.
      wiring: { pixelClock: 24e6, frameRate: 30, hblank: 288, vblank: 30 },
    });
  }

  tryFormat(request: SensorFormat): SensorFormat {
    return this.answer(nearestSize(SIZES, request), request, 'YUYV8_2X8');
  }
}
