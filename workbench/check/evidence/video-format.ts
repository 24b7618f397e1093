/** A devicetree has no size. The application sets the format at run time, and the driver fills in the rest. */
import { findPixelFormat, type PixelFormat, pixelFormat } from '../../../pipeline/formats.js';
import { formatSize, type Size, sizeOf } from '../../../pipeline/geometry.js';
import type { VideoFormat } from '../../../readers/application/driver.js';
import type { Instance, Stated } from '../../../readers/fsp/instance.js';
import { stated } from '../../../readers/fsp/properties.js';
import { linesOf } from '../../../readers/source-file.js';
import type { Signal } from '../../../sensors/bus/signal.js';
import type { EvidenceLog } from './log.js';
import type { Project } from './project.js';

/** The options of Zephyr's capture samples, which applications copy. */
function fromKconfig({ inputs }: Project): Stated<VideoFormat>[] {
  const lines = inputs.filter(({ kind }) => kind === 'Kconfig').flatMap((file) => [...linesOf(file)]);
  const [width, height, format] = ['(FRAME_)?WIDTH', '(FRAME_)?HEIGHT', 'PIXEL_FORMAT'].map((name) => {
    const line = lines.findLast(({ text }) => new RegExp(`^\\s*CONFIG_VIDEO_${name}\\s*=`).test(text));
    return line && stated(line, line.text.replace(/.*=|["\s]/g, ''));
  });
  const size = { width: Number(width?.value), height: Number(height?.value) };
  const at = width ?? format;
  return at
    ? [
        stated(at, {
          size: size.width > 0 && size.height > 0 ? size : undefined,
          fourcc: findPixelFormat(format?.value ?? '')?.fourcc,
        }),
      ]
    : [];
}

export interface Asked {
  readonly size?: Size | undefined;
  readonly expect?: string | undefined;
  /** What the sensor sends, if that is known. */
  readonly signal: Signal | undefined;
}

/** The flags come first, then the application, then the sensor, which the driver sets to the same format. */
export function withVideoFormat(
  project: Project,
  instance: Instance,
  { size: given, expect, signal }: Asked,
  log: EvidenceLog,
): { readonly instance: Instance; readonly format: PixelFormat | undefined } {
  const set = project.application?.outcomes[0]?.host.formats ?? [];
  const formats = [...set.toReversed(), ...fromKconfig(project)];
  const [sized, coded] = [formats.find(({ value }) => value.size), formats.find(({ value }) => value.fourcc)];
  const size = given ?? sized?.value.size ?? (signal && sizeOf(signal));
  const fourcc = expect ?? coded?.value.fourcc;
  const format = fourcc === undefined ? undefined : pixelFormat(fourcc);
  if (size) log.take('size', formatSize(size), given ? '--size' : (sized ?? 'the signal'));
  if (coded && expect === undefined) log.take('format', coded.value.fourcc?.trim() ?? '', coded);

  const bytes = format && !format.planar ? format.encoding.bytes : (signal?.code.encoding.bytes ?? 2);
  const needs = ['--size'];
  return {
    format,
    instance: {
      ...instance,
      values: {
        ...instance.values,
        x_capture_pixels: size?.width ?? 0,
        y_capture_pixels: size?.height ?? 0,
        bytes_per_pixel: instance.form === 'Linux' ? 2 : bytes,
      },
      unknown: { ...instance.unknown, ...(!size && { x_capture_pixels: needs, y_capture_pixels: needs }) },
    },
  };
}
