import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { formatSize } from '../../../pipeline/geometry.js';
import type { Picture } from '../../../pipeline/picture.js';
import { enlarge } from '../../../workbench/report/browser/enlarge.js';

interface PictureProps {
  readonly picture: Picture;
  readonly label: string;
}

function draw(canvas: HTMLCanvasElement, { width, height, data }: Picture): HTMLCanvasElement {
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const bytes = new Uint8ClampedArray(data.buffer as ArrayBuffer, data.byteOffset, data.length);
  if (bytes.length > 0) canvas.getContext('2d')?.putImageData(new ImageData(bytes, width), 0, 0);
  return canvas;
}

/** Smaller pictures than this are shown enlarged, where smoothing would hide what is wrong with them. */
const SMALL_WIDTH = 400;

export function Canvas({ picture, label }: PictureProps): VNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  useLayoutEffect(() => void (canvas.current && draw(canvas.current, picture)), [picture]);
  return (
    <canvas
      ref={canvas}
      class={picture.width < SMALL_WIDTH ? 'small' : undefined}
      role="img"
      aria-label={label}
    />
  );
}

/** Opens in the zoom window when it is selected. */
export function Enlargeable({ picture, label }: PictureProps): VNode {
  return (
    <button
      type="button"
      class="enlarge"
      title="Zoom to the pixel"
      onClick={({ currentTarget }) =>
        enlarge(currentTarget.querySelector('canvas')?.toDataURL() ?? '', label)
      }
    >
      <Canvas picture={picture} label={label} />
    </button>
  );
}

export const pngOf = (picture: Picture): Promise<Blob> =>
  new Promise((resolve) =>
    draw(document.createElement('canvas'), picture).toBlob((blob) => blob && resolve(blob)),
  );

interface FigureProps {
  readonly title: string;
  readonly note?: string | undefined;
  readonly picture: Picture | undefined;
  /** Why there is no picture. */
  readonly otherwise?: string | undefined;
}

export const Figure = ({ title, note, picture, otherwise }: FigureProps): VNode => (
  <figure>
    <figcaption>
      <b>{title}</b> <small>{note ?? (picture && formatSize(picture))}</small>
    </figcaption>
    {picture ? <Enlargeable picture={picture} label={title} /> : <p class="absent">{otherwise}</p>}
  </figure>
);
