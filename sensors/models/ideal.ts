import { alignDown, clamp, limitedTo, movedInside, type Rect, sizeByAxis } from '../../pipeline/geometry.js';
import { codes } from '../rules.js';
import { Sensor, type SensorFormat } from '../sensor.js';

const even = (value: number): number => alignDown(value, 2);

export class Ideal extends Sensor {
  constructor() {
    super({
      name: 'ideal',
      summary: 'synthetic; crops and scales down to any even size',
      bounds: { left: 0, top: 0, width: 2560, height: 1920 },
      codes: codes('UYVY VYUY YUYV YVYU'),
      wiring: { pixelClock: 80e6, frameRate: 30 },
    });
  }

  override setCrop(request: Rect): void {
    const size = sizeByAxis((axis) => even(clamp(request[axis], 2, this.bounds[axis])));
    const { left, top } = movedInside({ ...request, ...size }, this.bounds);
    this.crop = { left: even(left), top: even(top), ...size };
    this.size = limitedTo(this.size, size);
  }

  tryFormat(request: SensorFormat): SensorFormat {
    const size = sizeByAxis((axis) => even(clamp(request[axis], 2, this.crop[axis])));
    return this.answer(size, request, 'UYVY8_2X8');
  }
}
