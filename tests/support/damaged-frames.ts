/** Seeded frames with a sensor's noise, each sound or with one known fault. Nothing here uses the emulator. */

export function randomFrom(seed) {
  let state = (Math.imul(seed + 1, 2654435761) ^ 0x5bd1e995) >>> 0 || 1;
  const next = () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
  for (let turn = 0; turn < 8; turn++) next();
  return {
    next,
    below: (limit) => Math.floor(next() * limit),
    pick: (items) => items[Math.floor(next() * items.length)],
    normal: () => 2 * (next() + next() + next() - 1.5),
  };
}

const clip = (level) => Math.max(0, Math.min(255, Math.round(level)));

/** `noise` is the standard deviation in levels, at mid grey. It grows with the light, as shot noise does. */
export function encode({ width, height, data }, format, noise, random, gain = 1) {
  const rgb = new Float32Array(3 * width * height);
  for (let at = 0; at < rgb.length; at++) {
    const level = gain * data[4 * Math.floor(at / 3) + (at % 3)];
    rgb[at] = Math.max(0, Math.min(255, level + noise * Math.sqrt(0.5 + level / 256) * random.normal()));
  }
  const mix = (pixel, r, g, b) => r * rgb[3 * pixel] + g * rgb[3 * pixel + 1] + b * rgb[3 * pixel + 2];
  const part = {
    Y: (pixel) => clip(16 + mix(pixel, 0.257, 0.504, 0.098)),
    U: (pixel) => clip(128 + (mix(pixel, -0.148, -0.291, 0.439) + mix(pixel + 1, -0.148, -0.291, 0.439)) / 2),
    V: (pixel) => clip(128 + (mix(pixel, 0.439, -0.368, -0.071) + mix(pixel + 1, 0.439, -0.368, -0.071)) / 2),
  };
  const pixels = width * height;
  const bytesOf = (length, byteAt) => new Uint8Array(length).map((_, at) => byteAt(at));
  if (format === 'GREY') return bytesOf(pixels, (pixel) => clip(mix(pixel, 0.299, 0.587, 0.114)));
  if (format === 'BA81')
    return bytesOf(pixels, (pixel) =>
      clip(rgb[3 * pixel + 2 - (pixel % 2) - (Math.floor(pixel / width) % 2)]),
    );
  if (format.startsWith('RGB'))
    return bytesOf(2 * pixels, (at) => {
      const first = 3 * (at >> 1);
      const word =
        ((clip(rgb[first]) >> 3) << 11) | ((clip(rgb[first + 1]) >> 2) << 5) | (clip(rgb[first + 2]) >> 3);
      return at % 2 === Number(format === 'RGBP') ? word >> 8 : word & 255;
    });
  if (!format.startsWith('NV'))
    return bytesOf(2 * pixels, (at) =>
      format[at % 4] === 'Y' ? part.Y(at >> 1) : part[format[at % 4]](2 * (at >> 2)),
    );
  const step = format === 'NV12' ? 2 : 1;
  return bytesOf(pixels + pixels / step, (at) => {
    if (at < pixels) return part.Y(at);
    const [line, x] = [Math.floor((at - pixels) / width), (at - pixels) % width];
    return part[x % 2 ? 'V' : 'U'](step * line * width + x - (x % 2));
  });
}

const FORMATS = ['RGBP', 'RGBR', 'YUYV', 'UYVY', 'NV12', 'NV16', 'GREY'];
const SIZES = [
  [160, 120],
  [176, 144],
  [320, 240],
  [200, 152],
  [256, 256],
  [640, 480],
];
const reversed = (byte) => Number.parseInt([...byte.toString(2).padStart(8, '0')].reverse().join(''), 2);

function relaid(bytes, line, length, stride) {
  const lines = bytes.length / line;
  const result = new Uint8Array(lines * Math.max(line, stride));
  for (let y = 0; y < lines; y++) result.set(bytes.subarray(y * line, y * line + length), y * stride);
  return result;
}

/** Each gives the damaged bytes, the rule that should come first, and words that its message should have. */
export const DAMAGE = {
  sound: ({ bytes }) => ({ bytes }),
  'sound, dim': async ({ make, random }) => ({ bytes: await make({ gain: 0.15 + 0.5 * random.next() }) }),
  'sound, six good bits': async ({ make, random, facts }) => {
    if (facts.format.startsWith('RGB')) facts.format = random.pick(['GREY', 'YUYV']);
    return { bytes: (await make()).map((byte) => byte - (byte % 4)) };
  },
  shifted: ({ bytes, random }) => {
    const pins = random.pick([2, 2, 1, -1, -2, -2]);
    return {
      bytes: bytes.map((byte) => (pins > 0 ? byte << pins : byte >> -pins)),
      rule: 'bus-shifted',
      words: `${Math.abs(pins)} pin`,
    };
  },
  reversed: ({ bytes }) => {
    const table = Array.from({ length: 256 }, (_, byte) => reversed(byte));
    return { bytes: bytes.map((byte) => table[byte]), rule: 'bus-reversed' };
  },
  stuck: ({ bytes, random }) => {
    const [pin, level] = [random.below(8), random.below(2)];
    return {
      bytes: bytes.map((byte) => (level ? byte | (1 << pin) : byte & ~(1 << pin))),
      rule: 'bus-stuck',
      words: `D${pin} is stuck at ${level}`,
    };
  },
  stale: async ({ bytes, make, random }) => {
    const old = random.below(2) ? new Uint8Array(bytes.length) : await make({ other: true });
    for (let runs = 10 + random.below(90); runs > 0; runs--) {
      const at = 32 * random.below(bytes.length / 32 - 3);
      bytes.set(old.subarray(at, at + 32 * random.pick([1, 1, 1, 2, 3])), at);
    }
    return { bytes, rule: 'stale-cache-lines' };
  },
  incomplete: ({ bytes, random, facts: { format, width, height } }) => {
    const [share, fill] = [0.02 + 0.9 * random.next(), random.pick([0, 0, 0xff, 0xa5])];
    const luma = format.startsWith('NV') ? width * height : bytes.length;
    bytes.fill(fill, 8 * Math.floor((share * luma) / 8), luma);
    return {
      bytes: bytes.fill(fill, luma + 8 * Math.floor((share * (bytes.length - luma)) / 8)),
      rule: 'frame-incomplete',
    };
  },
  size: async ({ bytes, make, random, facts: { format, width, height } }) => {
    const unit = /GREY|NV/.test(format) ? 1 : 2;
    const way = random.below(4);
    if (way === 0) {
      const short = width - random.pick(/GREY|RGB/.test(format) ? [1, 2, 4] : [2, 4]);
      return {
        bytes: relaid(bytes, unit * width, unit * short, unit * short),
        rule: 'size-differs',
        words: `${short} pixels`,
      };
    }
    const sent =
      way === 1
        ? { width: 2 * width, height: 2 * height }
        : { width: width / 2, height: 2 * Math.round(height / 4) };
    const frame = await make({ size: sent });
    const stored = bytes.map((_, at) => (way === 2 ? frame[at % frame.length] : (frame[at] ?? 0)));
    return { bytes: stored, rule: 'size-differs', words: `${sent.width} pixels` };
  },
  swapped: async ({ bytes, make, random }) => {
    // Between the edges of bars, most swaps exchange equal pixels and do no damage.
    const clean = await make({ noise: 0 });
    const swap =
      random.pick(
        [1, 2, 3, 4, 5, 6, 7].filter((one) => clean.some((byte, at) => byte !== clean[at ^ one])),
      ) ?? 0;
    const fault = swap === 0 ? {} : { rule: 'byte-order', words: `CDOCR[2:0] is ${7 - swap}` };
    return { bytes: bytes.map((_, at) => bytes[at ^ swap]), ...fault };
  },
  repeated: ({ bytes, random }) => {
    const [block, copies] = [random.pick([16, 32, 64, 64, 128, 256]), random.pick([2, 3, 4, 8, 8])];
    return {
      bytes: bytes.map((_, at) => bytes[at - (at % (block * copies)) + (at % block)]),
      rule: 'blocks-repeated',
      words: `one block of ${block}, ${copies} times`,
    };
  },
  slipped: async ({ make, random, facts }) => {
    facts.format = random.pick(['RGBP', 'RGBR', 'YUYV', 'UYVY']);
    const [sound, line] = [await make(), 2 * facts.width];
    const bytes = sound.slice();
    if (random.below(4) === 0) {
      // A stream that loses bytes, after which everything is early.
      for (let losses = 1 + random.below(4); losses > 0; losses--) {
        const at = random.below(bytes.length - 4 * line) + 2 * line;
        bytes.copyWithin(at, at + 1);
      }
    } else {
      for (let bands = 1 + random.below(6); bands > 0; bands--) {
        const [start, by] = [line * random.below(facts.height - 2), random.pick([-1, 1])];
        const end = Math.min(bytes.length, start + line * (2 + random.below(facts.height / 8)));
        for (let at = start; at < end; at++) bytes[at] = sound[at + by] ?? 0;
      }
    }
    return { bytes, sound, rule: 'lines-slipped' };
  },
  unclocked: ({ bytes, random, facts: { width } }) => {
    let at = 0;
    const [pattern, values] = [3 + random.below(14), 2 + random.below(30)].map((length) =>
      Array.from({ length }, () => random.below(256)),
    );
    const byteAt = random.pick([
      () => random.below(256),
      () => random.pick(values),
      (index) => pattern[index % pattern.length],
      // Floating pins hold their level for a while.
      () => (at = random.below(6) === 0 ? random.below(256) : at),
      // A clock of its own, which drifts against the sensor's lines.
      (index) => {
        at += index % 97 === 0 ? random.below(width) : random.pick([0, 1, 1, 2]);
        return bytes[at % bytes.length];
      },
    ]);
    return { bytes: bytes.map((_, index) => byteAt(index)), rule: 'no-picture' };
  },
  padded: ({ bytes, random, facts: { format, width } }) => {
    const line = /GREY|NV/.test(format) ? width : 2 * width;
    const stride = line + random.pick([8, 32, 64, line]);
    return { bytes: relaid(bytes, line, line, stride), rule: 'fetch-stride', words: `${stride} bytes apart` };
  },
};

/** `sources` maps a name to a function from a size to a picture. */
export async function damagedFrame(kind, seed, sources, sizes = SIZES) {
  const random = randomFrom(seed);
  const names = Object.keys(sources);
  const [width, height] = random.pick(sizes);
  const facts = {
    source: names[seed % names.length],
    width,
    height,
    format: random.pick(FORMATS),
    noise: 1 + random.below(4),
  };
  const make = async ({ size = { width, height }, gain = 1, other = false, noise = facts.noise } = {}) => {
    const source = other ? names[(seed + 1) % names.length] : facts.source;
    return encode(await sources[source](size), facts.format, noise, random, gain);
  };
  return { ...(await DAMAGE[kind]({ bytes: await make(), make, random, facts })), ...facts };
}
