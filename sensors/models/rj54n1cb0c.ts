import {
  type Axis,
  clamp,
  onBothAxes,
  type Rect,
  rectOf,
  type Size,
  sizeByAxis,
} from '../../pipeline/geometry.js';
import { boundToStep, codes } from '../rules.js';
import { Sensor, type SensorFormat } from '../sensor.js';

/** The one ratio of both axes is in 1024ths. */
const UNITY = 1024;
const LARGEST_RATIO = 16383;
const FORBIDDEN_RATIOS = [
  [2040, 2047],
  [4080, 4095],
  [8160, 8191],
  [16320, 16384],
] as const;
const LEAST_OUTPUT = { width: 112, height: 84 };
const MOST_OUTPUT = { width: 800, height: 600 };
/** A larger output must be at most half of the input. */
const MOST_UNHALVED_OUTPUT = { width: 512, height: 384 };

const divide = (a: number, b: number): number => Math.floor((a + Math.floor(b / 2)) / b);

export class Rj54n1cb0c extends Sensor {
  private ratio = UNITY;

  constructor() {
    super({
      name: 'rj54n1cb0c',
      summary: 'crops by size only; one ratio for both axes; at most 800x600 out',
      bounds: { left: 0, top: 0, width: 1600, height: 1200 },
      codes: codes(
        'YUYV YVYU RGB565_LE RGB565_BE SBGGR10_LE SBGGR10_PADLO_LE SBGGR10_BE SBGGR10_PADLO_BE SBGGR10',
      ),
      // The clock is inferred from the KFR2R09 board's dividers; the frame rate and blanking are assumed.
      wiring: { pixelClock: 30.625e6, frameRate: 30 },
    });
  }

  override setCrop(request: Rect): void {
    const input = sizeByAxis((axis) => clamp(request[axis], 8, this.bounds[axis]));
    this.settle(
      input,
      sizeByAxis((axis) => divide(input[axis] * UNITY, this.ratio)),
    );
  }

  tryFormat(request: SensorFormat): SensorFormat {
    const step = request.code.startsWith('SBGGR10') ? 2 : 1;
    return this.answer(boundToStep(request, LEAST_OUTPUT, this.bounds, step), request, this.code);
  }

  override setFormat(request: SensorFormat): SensorFormat {
    const output = this.tryFormat(request);
    const reach = (axis: Axis): number => Math.floor((output[axis] * LARGEST_RATIO) / UNITY);
    this.settle(
      sizeByAxis((axis) => Math.min(this.crop[axis], reach(axis))),
      output,
    );
    this.code = output.code;
    return this.getFormat();
  }

  private settle(wantedInput: Size, wantedOutput: Size): void {
    const halved = (axis: Axis): boolean =>
      wantedOutput[axis] > Math.max(MOST_UNHALVED_OUTPUT[axis], Math.floor(wantedInput[axis] / 2));
    const output = sizeByAxis((axis) =>
      halved(axis) ? Math.min(wantedOutput[axis], MOST_OUTPUT[axis]) : wantedOutput[axis],
    );
    const input = sizeByAxis((axis) => (halved(axis) ? 2 * output[axis] : wantedInput[axis]));
    this.ratio = this.commonRatio(input, output);
    this.size = output;
    this.crop = rectOf(sizeByAxis((axis) => divide(output[axis] * this.ratio, UNITY)));
  }

  private commonRatio(input: Size, output: Size): number {
    if (onBothAxes((axis) => output[axis] > input[axis])) return UNITY;
    const ratios = sizeByAxis((axis) => divide(input[axis] * UNITY, output[axis]));
    const slack: Axis = ratios.width < ratios.height ? 'width' : 'height';
    let ratio = Math.max(ratios.width, ratios.height);
    if (ratios[slack] < ratio && divide(output[slack] * ratio, UNITY) > this.bounds[slack]) {
      ratio = divide(this.bounds[slack] * UNITY, output[slack]);
    }
    const forbidden = FORBIDDEN_RATIOS.find(([least, most]) => ratio >= least && ratio <= most);
    return forbidden ? forbidden[0] - 1 : ratio;
  }
}
