import { busCode } from '../../pipeline/formats.js';
import { formatSize, rectOf } from '../../pipeline/geometry.js';
import { completeSignal, type Signal } from '../bus/signal.js';
import { Sensor, type SensorFormat } from '../sensor.js';

/** A camera with no settings: just what is on the wires. */
export class FixedCamera extends Sensor {
  constructor(signal: Signal, name = `${formatSize(signal)}:${signal.code.shortName}`) {
    super({
      name,
      summary: 'synthetic; one size, no crop, so the CEU does everything',
      bounds: rectOf(signal),
      codes: [signal.code.name],
      wiring: signal,
    });
  }

  tryFormat(): SensorFormat {
    return this.getFormat();
  }
}

export function fixed(): Sensor {
  const wiring = { pixelClock: 80e6, frameRate: 30 };
  return new FixedCamera(completeSignal({ width: 1280, height: 960 }, busCode('UYVY'), wiring), 'fixed');
}
