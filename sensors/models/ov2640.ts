import { OV2640 } from '../chips/ov2640/chip.js';
import { SensorDevice } from '../registers/device.js';
import { codes, firstLargeEnough, sizes } from '../rules.js';
import type { SensorFormat } from '../sensor.js';
import { ChipSensor } from './chip-sensor.js';

const SIZES = sizes('176x144 320x240 352x288 640x480 800x600 1024x768 1280x1024 1600x1200');

/** It answers as its Linux driver does until something is written to it. From then on its registers decide. */
export class Ov2640 extends ChipSensor {
  constructor() {
    super(OV2640, {
      summary: 'no crop; eight sizes, each showing the whole array',
      listedSizes: SIZES,
      size: { width: 800, height: 600 },
      codes: codes('YUYV UYVY RGB565_BE RGB565_LE'),
      code: 'UYVY8_2X8',
      // Assumed: 30 frames a second up to 800x600, falling to about 15 at full size.
      wiring: { pixelClock: 60e6, frameRate: 30, hblank: 128 },
    });
  }

  override get followsRegisters(): boolean {
    return this.device.touched;
  }

  protected takeOver(): void {
    this.device = new SensorDevice(OV2640, this.device.xclk);
  }

  protected offer(request: SensorFormat): SensorFormat {
    return this.answer(firstLargeEnough(SIZES, request), request, 'UYVY8_2X8');
  }

  override setFormat(request: SensorFormat): SensorFormat {
    return { ...super.setFormat(request), field: request.field };
  }
}
