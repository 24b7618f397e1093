/** The reading that an application makes, which knows of no fault. */
import { CeuError } from '../../base/errors.js';
import { frameBytes, lineBytes, type PixelFormat, pixelFormat } from '../../pipeline/formats.js';
import { alignUp, clamp, type Size } from '../../pipeline/geometry.js';
import type { Dump } from '../../readers/buffers/dump.js';
import type { BufferDiagnosis } from './diagnosis.js';
import type { StatedLayout } from './layouts.js';
import { asStored, type BufferReading } from './reading.js';
import { LARGEST_SIDE, oddness, USUAL_ASPECT, USUAL_SIZES } from './usual-sizes.js';

type PlainSubject = StatedLayout & { readonly dump: Dump };

/** Rows of text that make a shape odder than this are only where the print wraps. */
const ODDEST_LAYOUT = 1.5;

function readingOf(size: Size, format: PixelFormat, stride: number | undefined): BufferReading {
  const tight = lineBytes(format, size.width);
  if (stride !== undefined && stride < tight)
    throw new CeuError(`a stride of ${stride} is less than a line of ${tight} bytes`);
  return asStored({ width: size.width, height: size.height, format, stride: stride ?? tight });
}

/** Where each row of the text is a line of the picture. */
function sizeInLayout({ bytes, rowBytes = 0 }: Dump, format: PixelFormat): Size | undefined {
  const size = {
    width: rowBytes / lineBytes(format, 1),
    height: (2 * bytes.length) / frameBytes({ format, width: 1, height: 2, stride: rowBytes }),
  };
  return Number.isInteger(size.width) && Number.isInteger(size.height) && oddness(size) <= ODDEST_LAYOUT
    ? size
    : undefined;
}

export function plainReading({ dump, size: given, format, stride }: PlainSubject): BufferReading {
  const size = given ?? (format && sizeInLayout(dump, format));
  if (!size) throw new CeuError('give the --size of the picture, such as 320x240, or --guess');
  if (!format) throw new CeuError('give the --format of the buffer, or --guess');
  return readingOf(size, format, stride);
}

/** What was stated, with the rest from the guess. With no picture to go by, any shape shows what the bytes are like. */
export function fallbackReading(
  { dump, size, format: given, stride }: PlainSubject,
  { reading, findings }: BufferDiagnosis,
  name: string,
): BufferReading {
  if (reading && !size)
    return asStored({
      ...reading,
      format:
        given && lineBytes(given, 1) === lineBytes(reading.format, 1) && !given.planar
          ? given
          : reading.format,
    });
  if (!reading && !size && findings.length === 0)
    throw new CeuError(
      `no length of line stands out in ${name}; give the --size of the picture, such as 320x240`,
    );
  const { length } = dump.bytes;
  const format =
    given ??
    reading?.format ??
    pixelFormat(size && length >= 2 * size.width * size.height ? 'RGB565' : 'GREY');
  const bytesFor = (shape: Size): number => frameBytes(readingOf(shape, format, undefined));
  const width =
    stride === undefined
      ? alignUp(Math.sqrt(USUAL_ASPECT * (length / bytesFor({ width: 1, height: 2 })) * 2), 2)
      : Math.max(1, Math.floor(stride / lineBytes(format, 1)));
  const anyShape = {
    width,
    height: clamp(Math.floor((2 * length) / bytesFor({ width, height: 2 })), 1, LARGEST_SIDE),
  };
  return readingOf(
    size ??
      (stride === undefined ? USUAL_SIZES.find((usual) => bytesFor(usual) === length) : undefined) ??
      anyShape,
    format,
    stride,
  );
}
