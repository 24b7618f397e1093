import { busCode } from '../../pipeline/formats.js';
import { type Rect, sizeOf } from '../../pipeline/geometry.js';
import { completeSignal, type Signal } from '../bus/signal.js';
import { boundToStep, codes, sideRule } from '../rules.js';
import { Sensor, type SensorFormat } from '../sensor.js';

const LEAST = { width: 48, height: 32 };
const EVEN_SIZED_CODES = codes('SBGGR8 SBGGR10');

export class Mt9v022 extends Sensor {
  constructor() {
    super({
      name: 'mt9v022',
      summary: 'monochrome; crops and cannot scale',
      bounds: { left: 1, top: 4, width: 752, height: 480 },
      codes: codes('Y10 GREY'),
      // The blanking is what its driver sets. The clock is assumed, and so is HD running on through blanking.
      wiring: { pixelClock: 26.6e6, vblank: 45, hd: 'continuous' },
    });
  }

  override setCrop(request: Rect): void {
    this.crop = sideRule(request, this.bounds, LEAST);
    this.size = sizeOf(this.crop);
  }

  tryFormat(request: SensorFormat): SensorFormat {
    const size = boundToStep(request, LEAST, this.bounds, EVEN_SIZED_CODES.includes(request.code) ? 2 : 1);
    return { ...this.answer(size, request, this.code), field: request.field };
  }

  override setFormat(request: SensorFormat): SensorFormat {
    this.requireCode(request);
    this.setCrop({ ...this.crop, ...sizeOf(request) });
    this.code = request.code;
    return { ...request, ...this.size };
  }

  override signal(): Signal {
    const hblank = Math.max(43, 660 - this.size.width);
    return completeSignal(this.size, busCode(this.code), { ...this.wiring, hblank });
  }
}
