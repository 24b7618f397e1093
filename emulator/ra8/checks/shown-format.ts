/**
 * The pixel format that the application expects, from what it shows. If the display takes a frame's bytes for RGB565
 * just as the CEU stored them, that is the format. Firmware that converts or swaps them first says nothing.
 */
import { type Finding, isFault } from '../../../base/finding.js';
import { withCaveat } from '../../../base/fix.js';
import { pixelFormat } from '../../../pipeline/formats.js';
import type { Board } from '../../board.js';
import type { CaptureEnd, CeuObserver } from '../../ceu/observer.js';
import { endOfArea, extentOf, type PlaneArea } from '../../validator/footprint.js';
import { areasOfCapture } from '../capture-areas.js';
import type { Dave } from '../display/dave.js';
import type { Glcdc } from '../display/glcdc.js';
import { RGB565 } from '../display/pixels.js';
import { type Memories, secureAddress } from '../memories.js';

/** A frame is known by a few short runs of pixels, taken from all over it. */
const SAMPLES = { count: 12, pixels: 12, needed: 3 };
/** By then a display has shown a frame, if it is going to. */
const FRAMES_WATCHED = 6;

const halfwordsOf = (bytes: Uint8Array | undefined): Uint16Array =>
  bytes && bytes.byteOffset % 2 === 0
    ? new Uint16Array(bytes.buffer, bytes.byteOffset, bytes.length >> 1)
    : new Uint16Array();

/** Each starts at an edge between two colours that a swap of bytes would change. */
function samplesOf(pixels: Uint16Array): Uint16Array[] {
  const isLopsided = (pixel = 0): boolean => pixel >> 8 !== pixel % 256;
  const isTelling = (at: number): boolean =>
    pixels[at] !== pixels[at + 1] && isLopsided(pixels[at]) && isLopsided(pixels[at + 1]);
  const part = Math.floor(pixels.length / SAMPLES.count);
  const samples: Uint16Array[] = [];
  for (let start = 0; part > 0 && start + part <= pixels.length; start += part) {
    let at = start;
    while (at < start + part - SAMPLES.pixels && !isTelling(at)) at++;
    if (isTelling(at)) samples.push(pixels.slice(at, at + SAMPLES.pixels));
  }
  return samples;
}

function contains(pixels: Uint16Array, sample: Uint16Array): boolean {
  const [first = 0, second] = sample;
  for (let at = pixels.indexOf(first); at >= 0; at = pixels.indexOf(first, at + 1))
    if (pixels[at + 1] === second && sample.every((pixel, index) => pixels[at + index] === pixel))
      return true;
  return false;
}

export class ShownFormat implements CeuObserver {
  /** It has a sentence once the format is known. */
  readonly assumed: string[] = [];
  private frames = 0;
  private last: { readonly area: PlaneArea; readonly samples: readonly Uint16Array[] } | undefined;

  constructor(
    private readonly board: Board,
    private readonly memories: Memories,
    private readonly glcdc: Glcdc,
    dave: Dave,
  ) {
    dave.onTexture = ({ codec, address, length }) => {
      const area = this.last?.area;
      const start = secureAddress(address);
      if (
        area &&
        codec === RGB565 &&
        start < secureAddress(endOfArea(area)) &&
        start + length > secureAddress(area.address)
      )
        this.lookIn(address, length, 'the D/AVE copies the frame as that');
    };
    board.observe(this);
  }

  captureStarted(): void {
    this.lookAtLayers();
  }

  captureEnded(capture: CaptureEnd): void {
    if (capture.outcome !== 'frame') return;
    const isWanted = ++this.frames <= FRAMES_WATCHED && !this.board.validator.intent.expect;
    const [area] = isWanted ? areasOfCapture(this.board.chip, capture) : [];
    this.last = area && {
      area,
      samples: samplesOf(halfwordsOf(this.memories.view(area.address, extentOf(area)))),
    };
  }

  lookAtLayers(): void {
    for (const { codec, address, pitch, area } of this.last ? this.glcdc.layers : [])
      if (codec === RGB565 && pitch > 0)
        this.lookIn(address, pitch * area.height, 'the LCD shows the frame as that');
  }

  /** Code that ships often undoes the CEU's swaps in software, so only a known format makes their order wrong. */
  qualified(finding: Finding): Finding {
    if (finding.rule !== 'byte-order' || !isFault(finding) || this.board.validator.intent.expect)
      return finding;
    const message = finding.message.replace(
      ', so the pixels are scrambled.',
      '. The run cannot tell whether the firmware puts the bytes back in order, so change this only if the picture is wrong.',
    );
    return withCaveat(
      { ...finding, message },
      'The firmware may rely on this order. If it does not, give --expect.',
    );
  }

  private lookIn(address: number, length: number, evidence: string): void {
    const pixels = halfwordsOf(this.memories.view(address, length));
    if (!this.last || this.last.samples.filter((sample) => contains(pixels, sample)).length < SAMPLES.needed)
      return;
    this.last = undefined;
    this.board.validator.expect(pixelFormat('RGBP'));
    this.assumed.push(
      `The application is taken to read little-endian RGB565 (RGBP), since ${evidence}. If it reads another format, give --expect.`,
    );
  }
}
