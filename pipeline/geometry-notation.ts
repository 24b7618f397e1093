/** Sizes and rectangles as users write them. */
import { CeuError } from '../base/errors.js';
import type { Rect, Size } from './geometry.js';

const NAMED_SIZES: Readonly<Record<string, string>> = {
  sqcif: '128x96',
  qqvga: '160x120',
  qcif: '176x144',
  hqvga: '240x160',
  qvga: '320x240',
  cif: '352x288',
  hvga: '480x320',
  vga: '640x480',
  '4cif': '704x576',
  wvga: '800x480',
  svga: '800x600',
  xga: '1024x768',
  '720p': '1280x720',
  sxga: '1280x1024',
  uxga: '1600x1200',
  '1080p': '1920x1080',
  qxga: '2048x1536',
};

/** `WxH` with any sign for "by", or a name such as `VGA`. */
function plainSize(text: string): string {
  const written = text.replace(/\s/g, '').toLowerCase();
  return written.replace(/^[^+-]+/, (size) =>
    Object.hasOwn(NAMED_SIZES, size) ? `${NAMED_SIZES[size]}` : size.replace(/[×*]/, 'x'),
  );
}

export function parseSize(text: string): Size {
  const match = /\d\s+\d/.test(text) ? null : /^(\d{1,9})x(\d{1,9})$/.exec(plainSize(text));
  if (!match)
    throw new CeuError(
      `"${text}" is not a size; write WIDTHxHEIGHT, such as 640x480, or a name, such as QVGA or 720p`,
    );
  return { width: Number(match[1]), height: Number(match[2]) };
}

/** Reads `WxH+X+Y`, `WxH`, or v4l2-ctl's `left=,top=,width=,height=`. */
export function parseRect(text: string): Rect {
  const match = /^(\d{1,9})x(\d{1,9})(?:([+-]\d{1,9})([+-]\d{1,9}))?$/.exec(plainSize(text));
  if (match) {
    const [, width, height, left = 0, top = 0] = match;
    return { left: Number(left), top: Number(top), width: Number(width), height: Number(height) };
  }
  const items = text
    .split(',')
    .map((item) => /^\s*(left|top|width|height)\s*=\s*(-?\d{1,9})\s*$/i.exec(item));
  const named = new Map(items.map((item) => [item?.[1]?.toLowerCase(), Number(item?.[2])]));
  const [width = -1, height = -1] = [named.get('width'), named.get('height')];
  if (items.includes(null) || width < 0 || height < 0) {
    throw new CeuError(
      `"${text}" is not a rectangle; write 640x480+100+50 or left=100,top=50,width=640,height=480`,
    );
  }
  return { left: named.get('left') ?? 0, top: named.get('top') ?? 0, width, height };
}
