import { alignUp, limitedTo, type Rect, sizeByAxis } from '../../pipeline/geometry.js';
import { codes, sideRule } from '../rules.js';
import { Sensor, type SensorFormat } from '../sensor.js';

const BAYER_CODES = codes('SBGGR8 SBGGR10_LE');
const UNSCALED_CODE = 'SBGGR10_2X8_PADHI_LE';

const evenSized = (rect: Rect): Rect => ({ ...rect, ...sizeByAxis((axis) => alignUp(rect[axis], 2)) });

export class Mt9m111 extends Sensor {
  constructor() {
    super({
      name: 'mt9m111',
      summary: 'crops, and scales down to any size',
      bounds: { left: 26, top: 8, width: 1280, height: 1024 },
      size: { width: 0, height: 0 },
      codes: [
        ...codes('YUYV YVYU UYVY VYUY RGB555_LE RGB555_BE RGB565_LE RGB565_BE BGR565_LE BGR565_BE'),
        ...BAYER_CODES,
      ],
      // Assumed.
      wiring: { pixelClock: 48e6, frameRate: 30, hblank: 128 },
    });
  }

  override setCrop(request: Rect): void {
    const aligned = BAYER_CODES.includes(this.code) ? evenSized(request) : request;
    this.crop = sideRule(aligned, this.bounds, { width: 2, height: 2 });
    this.size = limitedTo(this.size, this.crop);
  }

  tryFormat(request: SensorFormat): SensorFormat {
    const { code } = this.answer(request, request, this.code);
    // As recorded: merely trying a Bayer code changes the crop.
    if (BAYER_CODES.includes(code)) this.crop = evenSized(this.crop);
    const size = limitedTo(code === UNSCALED_CODE ? this.crop : request, this.crop);
    return { ...size, code, field: request.field };
  }
}
