/** Judges a driver's state from its register values alone, sharing no code with the driver. */

const halves = (text) => ({ width: Number(text) % 65536, height: Math.floor(Number(text) / 65536) });

/** The manual's size formula. */
export function yielded(input, scale) {
  if (scale === 0) return input;
  const P = [8, 4, 2, 1].find((power) => scale >= 4096 * power);
  const n = Math.floor((2 * (input - 1) + P) / (2 * P));
  return Math.floor(((n - 1) * P * 4096) / scale) + 1;
}

/** For each axis, the part of the array that the registers capture and the tolerance of comparing it. */
export function capturedSpans({ registers, sensorCrop, sensorFormat }) {
  const fetch = (Number(registers.CAMCR) & 0x30) !== 0;
  const busBytes = Number(registers.CAMCR) & 0x1000 ? 2 : 1;
  const pixelBytes = sensorFormat.code.endsWith('_1X8') ? 1 : 2;
  const fields = Number(registers.CAIFR) & 0x100 ? 2 : 1;
  const [offset, window, scale, clip] = ['CAMOR', 'CAPWR', 'CFLCR', 'CFSZR'].map((name) =>
    halves(registers[name]),
  );
  const pixels = (clocks) => (clocks * busBytes) / pixelBytes;
  const across = {
    axis: 'width',
    side: 'left',
    i: 1,
    o: pixels(offset.width),
    input: pixels(window.width),
    n: fetch ? Math.min(window.width * busBytes, 2 * clip.width) / pixelBytes : clip.width,
  };
  const down = {
    axis: 'height',
    side: 'top',
    i: fields,
    o: offset.height * fields,
    input: window.height * fields,
    n: clip.height * fields,
  };
  return [across, down].map((span) => {
    const k = sensorCrop[span.axis] / sensorFormat[span.axis];
    const s = scale[span.axis] / 4096 || 1;
    const start = sensorCrop[span.side] + span.o * k;
    return {
      ...span,
      k,
      K: Math.max(k, 1),
      s,
      scale: scale[span.axis],
      start,
      length: span.n * s * k,
      unscalable: fetch || fields === 2,
      pixelBytes,
      fetch,
    };
  });
}

export function flawsOf(state, { alignment = 4, bounds, fit }) {
  const { crop, format, sensorFormat, registers } = state;
  const flaws = [];
  const spans = capturedSpans(state);
  for (const { axis, side, i, o, input, n, K, s, scale, start, length, unscalable } of spans) {
    const unit = axis === 'width' ? alignment : 4 * i;
    const checks = {
      // The exact fit moves the window by up to an output pixel, to make up for where the scaler centres its first.
      'origin-mismatch': Math.abs(start - crop[side]) > (fit === 'exact' ? Math.max(2, s) : 2) * K,
      'size-mismatch': Math.abs(length - crop[axis]) > K * (unit * s + n / 512 + 1),
      'scaler-short': yielded(input / i, scale) < n / i,
      'outside-frame': o + Math.ceil((n - 1) * s) + 1 > sensorFormat[axis],
      'capwr-past-frame': o + input > sensorFormat[axis],
      'clip-not-format': n !== format[axis],
      'empty-window': n === 0,
      unaligned: n % unit !== 0 || input % unit !== 0 || o % 2 !== 0,
      'scaled-where-forbidden': unscalable && (scale !== 0 || input !== n),
      'crop-outside-bounds':
        crop[side] < bounds[side] || crop[side] + crop[axis] > bounds[side] + bounds[axis],
    };
    flaws.push(
      ...Object.keys(checks)
        .filter((name) => checks[name])
        .map((name) => `${name} (${axis})`),
    );
  }

  const [{ fetch, pixelBytes }, { i }] = spans;
  const stride = Number(registers.CDWDR) / i;
  const withChroma = Number(registers.CDOCR) & 0x10 ? 2 : 1.5;
  const planes = fetch ? 1 : withChroma;
  if (stride !== format.bytesperline || stride % alignment !== 0) flaws.push('stride-not-format');
  if (stride < format.width * (fetch ? pixelBytes : 1)) flaws.push('stride-too-small');
  if (format.sizeimage < stride * format.height * planes) flaws.push('sizeimage-too-small');
  return flaws;
}
