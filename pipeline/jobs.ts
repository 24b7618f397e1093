/** Pixel work as plain data. Addresses point into the arena, and any range of lines can be run on its own. */

/** The orders of 4:2:2 bytes, numbered as CAMCR.DTARY numbers them. */
export const COMPONENT_ORDERS = ['UYVY', 'VYUY', 'YUYV', 'YVYU'] as const;
export type ComponentOrder = (typeof COMPONENT_ORDERS)[number];

interface LineBand {
  /** The job makes output lines `first` up to, but not including, `end`. */
  readonly first: number;
  readonly end: number;
  readonly source: number;
  readonly sourceStride: number;
  /** Where output line 0 goes, whether or not this job makes it. */
  readonly target: number;
  readonly targetStride: number;
}

interface Swapped {
  /** Byte `i` of each group of eight is stored at `i ^ swap`, so 0 keeps the order of arrival. */
  readonly swap: number;
}

/** Packed 4:2:2 in; low-pass, scale, clip; a luma plane at `target` and a CbCr plane out. Widths are even. */
export interface ImageJob extends LineBand, Swapped {
  readonly kind: 'image';
  readonly width: number;
  readonly height: number;
  readonly order: ComponentOrder;
  readonly lowPass: boolean;
  readonly horizontalScale: number;
  readonly verticalScale: number;
  readonly outputWidth: number;
  readonly chromaTarget: number;
  /** 4:2:0: only even lines keep their chroma. */
  readonly halveChroma: boolean;
}

/** Lines of bytes, copied. */
export interface FetchJob extends LineBand, Swapped {
  readonly kind: 'fetch';
  readonly lineBytes: number;
}

/** RGBA in, resized by two filter tables; RGBA out, or packed 4:2:2 in lines padded to eight pixels. */
export interface ResampleJob extends LineBand {
  readonly kind: 'resample';
  readonly width: number;
  readonly outputWidth: number;
  /** It makes only these columns of each line. Both are multiples of eight, or the end is the line's. */
  readonly firstColumn: number;
  readonly endColumn: number;
  readonly columnFilter: number;
  readonly rowFilter: number;
  readonly order: ComponentOrder | 'RGBA';
}

export type Job = ImageJob | FetchJob | ResampleJob;

/** Does a job, and returns when every byte of it is in place. */
export interface JobRunner {
  run(job: Job): void;
}
