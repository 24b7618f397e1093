/** A picture of a bad frame, which is what most people have in place of its bytes. */
import { causeFirst, createFinding, isFault } from '../../../base/finding.js';
import { NEUTRAL_CHROMA, rgbToGrey } from '../../../pipeline/colour.js';
import { pixelFormat } from '../../../pipeline/formats.js';
import { formatSize, sameSize, sizeOf } from '../../../pipeline/geometry.js';
import { blankPicture, type Picture, pixelAt } from '../../../pipeline/picture.js';
import { rawDump } from '../../../readers/buffers/buffer.js';
import type { PictureKind } from '../../../readers/pictures/kind.js';
import { type Colours, coloursOf } from '../colours.js';
import { diagnose } from '../diagnosis.js';
import { asStored } from '../reading.js';
import type { ViewRequest, ViewResult } from '../result.js';
import { viewFrame } from '../view-frame.js';
import { describeLayout, percent } from '../words.js';
import { possibleFrames } from './framing.js';
import { judgeColours, lostEvidence } from './inexact.js';
import { type Recovered, recoverBytes } from './recover.js';

/** Above this share of clipped colours, the repaired picture shows it. */
const NOTICEABLE = 0.05;
const MOSTLY_CLIPPED = 0.7;
/** In levels: a little more than colour bars have, which are clipped too. */
const NATURAL = { impossible: 30, saturation: 68, cast: 30 };
/** What wrong estimates can bring about. */
const FRAGILE_RULES: readonly string[] = [
  'bus-stuck',
  'format-differs',
  'component-order',
  'stale-cache-lines',
];
/** What shows in the brightness alone. */
const SURVIVING_RULES: readonly string[] = ['size-differs', 'frame-incomplete', 'no-picture'];

function viewRecovered(
  { layout, bytes, estimated }: Recovered,
  picture: Picture,
  kind: PictureKind,
  stated: ViewRequest,
): ViewResult {
  const { format, range } = layout;
  const size = sizeOf(layout);
  const remarks = [
    !sameSize(size, picture) &&
      `the frame was taken to be ${formatSize(size)}, within a picture of ${formatSize(picture)}`,
    stated.size &&
      !sameSize(size, stated.size) &&
      `the picture shows ${formatSize(size)} pixels, not ${formatSize(stated.size)}, and was judged as that`,
    stated.format !== format &&
      `its colours are those of ${format.fourcc.trim()}, so the application is taken to read that${stated.format ? `, not ${stated.format.fourcc.trim()}` : '; if it reads another order or layout, give its --format'}`,
    format.fourcc === 'GREY' &&
      !stated.size &&
      'a grey picture does not show whether it was smoothed, which would hide most faults; it is taken to be as it was drawn',
    estimated > NOTICEABLE &&
      `${percent(estimated)} of the pixels have clipped colours, so their bytes are estimates`,
  ].filter((remark) => typeof remark === 'string');
  const dump = { ...rawDump(bytes), form: `a ${kind} picture of ${describeLayout(layout)}`, remarks };
  const result = viewFrame({ name: stated.name, dump, size, format, range, guess: true });
  return estimated >= MOSTLY_CLIPPED && isUnnatural(coloursOf(bytes, asStored(layout)))
    ? withDoubt(result)
    : result;
}

const isUnnatural = (colours: Colours | undefined): boolean =>
  colours !== undefined &&
  (colours.impossible > NATURAL.impossible ||
    colours.saturation > NATURAL.saturation ||
    Math.abs(colours.chroma - NEUTRAL_CHROMA) > NATURAL.cast);

/** For a picture whose bytes are nearly all estimates. */
function withDoubt(result: ViewResult): ViewResult {
  const sure = result.findings.filter(({ rule }) => !FRAGILE_RULES.includes(rule));
  const message = `The colours lie far outside those of any scene, as from shifted or reversed data pins or another format. Clipping them has destroyed the evidence of which: give the buffer itself.`;
  const clipped = createFinding('picture-inexact', message, {
    severity: sure.some(isFault) ? 'note' : 'warning',
  });
  const isRepaired = sure.some(isFault);
  return {
    ...result,
    picture: isRepaired ? result.picture : result.asRead,
    guesses: isRepaired ? result.guesses : [],
    findings: [...sure, clipped].sort(causeFirst),
  };
}

/** The same pixels in lines of another length. */
function rewrapped({ data }: Picture, width: number, height: number, stride: number): Picture {
  const picture = blankPicture({ width, height });
  for (let y = 0; y < height; y++)
    picture.data.set(data.subarray(4 * y * stride, 4 * (y * stride + width)), 4 * y * width);
  for (let at = 3; at < picture.data.length; at += 4) picture.data[at] = 255;
  return picture;
}

/** In levels: the mean by which compression makes a blank line ripple, next to a picture. */
const RIPPLE = 3;

/** A rest that was never written is told by being exactly blank. */
function withBlankRestFlat(levels: Uint8Array, width: number): Uint8Array {
  const fill = levels.at(-1) ?? 0;
  const ripple = (end: number): number =>
    levels.subarray(end - width, end).reduce((sum, level) => sum + Math.abs(level - fill), 0) / width;
  let end = levels.length;
  if (ripple(end) > 0) return levels;
  while (end > 0 && ripple(end) <= RIPPLE) end -= width;
  return Uint8Array.from(levels).fill(fill, end);
}

function viewInexact(picture: Picture, kind: PictureKind, { size, range }: ViewRequest): ViewResult {
  const { width, height } = picture;
  const isResized = size !== undefined && !sameSize(size, picture);
  const why =
    kind === 'JPEG'
      ? 'the picture was compressed'
      : 'the picture was scaled, compressed or converted on its way';
  const bytes = new Uint8Array(width * height).map((_, at) =>
    rgbToGrey(pixelAt(picture, at % width, Math.floor(at / width))),
  );
  const format = pixelFormat('GREY');
  const { reading, findings } = diagnose(rawDump(withBlankRestFlat(bytes, width)), {
    size: sizeOf(picture),
    format,
  });
  const shape = isResized
    ? []
    : findings.filter(({ rule, severity }) => SURVIVING_RULES.includes(rule) && severity !== 'note');
  const isSheared = shape.some(({ rule }) => rule === 'size-differs') && reading?.format === format;
  const straight = isSheared ? rewrapped(picture, reading.width, reading.height, reading.stride) : picture;
  const colours = judgeColours(straight, range, why);
  const all = [...shape.filter(({ rule }) => rule !== 'size-differs' || isSheared), ...colours.findings];
  const isSaid = all.some(({ rule }) => rule === 'picture-inexact');
  const note = createFinding('picture-inexact', `T${lostEvidence(why).slice(1)}.`);
  return {
    form: `a ${kind} picture, of which only the brightness`,
    bytes,
    picture: colours.repaired ?? straight,
    asRead: picture,
    format: 'GREY',
    stride: straight.width,
    findings: [...all, ...(isSaid ? [] : [note])].sort(causeFirst),
    guesses: [],
    remarks: [],
  };
}

export function viewPicture(picture: Picture, kind: PictureKind, stated: ViewRequest): ViewResult {
  const frames = kind === 'JPEG' ? [] : possibleFrames(picture);
  for (const frame of frames) {
    const recovered = recoverBytes(frame, stated.format, stated.range);
    if (recovered) return viewRecovered(recovered, picture, kind, stated);
  }
  return viewInexact(picture, kind, stated);
}
