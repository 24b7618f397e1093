/** What can still be told from a picture that was compressed or smoothed: its lines, and colours that no scene has. */
import { createFinding, type Finding } from '../../../base/finding.js';
import { PAIRS_EXCHANGED } from '../../../emulator/validator/byte-order.js';
import { NEUTRAL_CHROMA, type Range } from '../../../pipeline/colour.js';
import { decodeFrame } from '../../../pipeline/decode.js';
import { pixelFormat } from '../../../pipeline/formats.js';
import type { Picture } from '../../../pipeline/picture.js';
import { findingFor, swapRemedy } from '../remedies.js';
import { scattered } from '../survey.js';
import { toYcbcr } from './ycbcr.js';

const SAMPLES = 4096;
/** In levels: the least spread of Cb and Cr in which a picture's luma can be hiding. */
const LEAST_SPREAD = 10;
/** Cb and Cr differ by less than this share of their distance from neutral where both are luma. */
const SAME_SIGNAL = 0.3;
const MOSTLY = 0.8;
/** In levels between neighbouring pairs. The chroma of a scene changes less than half as fast. */
const FALSE_CONTOURS = 7;
/** In a scene, chroma changes by less than this share of what luma does. */
const CHROMA_AGAINST_LUMA = 0.25;

interface Colouring {
  /** Cb and Cr carry one signal, which varies more than luma does: the picture is green where dark, and magenta where bright. */
  readonly isGreenAndMagenta: boolean;
  /** Colours change wildly from pixel to pixel. */
  readonly isPsychedelic: boolean;
}

function colouringOf(yuyv: Uint8Array): Colouring {
  const pairs = Array.from({ length: SAMPLES }, (_, index) => 4 * scattered(index, (yuyv.length >> 2) - 2));
  const mean = (of: (at: number) => number): number => pairs.reduce((sum, at) => sum + of(at), 0) / SAMPLES;
  const level = (at: number): number => yuyv[at] ?? 0;
  const spread = (lane: number): number => {
    const centre = mean((at) => level(at + lane));
    return mean((at) => Math.abs(level(at + lane) - centre));
  };
  const step = (lane: number): number => mean((at) => Math.abs(level(at + lane) - level(at + lane + 4)));
  const isOneSignal = (at: number): boolean =>
    Math.abs(level(at + 1) - level(at + 3)) <
    LEAST_SPREAD + SAME_SIGNAL * Math.abs(level(at + 1) - NEUTRAL_CHROMA);
  const [chromaSpread, chromaStep] = [(spread(1) + spread(3)) / 2, (step(1) + step(3)) / 2];
  return {
    isGreenAndMagenta:
      chromaSpread > Math.max(LEAST_SPREAD, spread(0)) && pairs.filter(isOneSignal).length > MOSTLY * SAMPLES,
    isPsychedelic: chromaStep > Math.max(FALSE_CONTOURS, CHROMA_AGAINST_LUMA * step(0)),
  };
}

export interface InexactVerdict {
  readonly findings: readonly Finding[];
  readonly repaired: Picture | undefined;
}

export const lostEvidence = (why: string): string =>
  `${why}, which has destroyed the frame's bytes, so their order, the data pins and the cache could not be checked. For that, give the buffer itself, or a PNG or BMP of the frame at its own size`;

/** `why` says what was done to the picture. */
export function judgeColours(picture: Picture, range: Range | undefined, why: string): InexactVerdict {
  const { bytes } = toYcbcr(picture, range ?? 'limited');
  const { isGreenAndMagenta, isPsychedelic } = colouringOf(bytes);
  if (isGreenAndMagenta) {
    const evidence =
      'The picture is green where it is dark and magenta where it is bright, so luma was taken for chroma. In image capture, invert bit 1 of CAMCR.DTARY instead.';
    const width = picture.width - (picture.width % 2);
    const layout = { width, height: picture.height, format: pixelFormat('YUYV'), stride: 2 * width, range };
    return {
      findings: [findingFor(swapRemedy(PAIRS_EXCHANGED), evidence, 'warning')],
      repaired: decodeFrame(
        bytes.map((_, at) => bytes[at ^ PAIRS_EXCHANGED] ?? 0),
        layout,
      ),
    };
  }
  if (!isPsychedelic) return { findings: [], repaired: undefined };
  const message = `The colours break up into false contours. Most often the two bytes of RGB565 are exchanged (CDOCR.COBS), but shifted pins, slipped lines and another format look much the same. This picture cannot tell them apart: ${lostEvidence(why)}.`;
  return {
    findings: [createFinding('picture-inexact', message, { severity: 'warning' })],
    repaired: undefined,
  };
}
