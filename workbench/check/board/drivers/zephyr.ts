/** Zephyr's driver fills in FSP's settings, and adds one limit of its own. */
import type { Size } from '../../../../pipeline/geometry.js';

export const ZEPHYR_SIZES = 'widths of 128 to 2560 in 8s and heights of 96 to 1920 in 4s';

/** `video_set_format` returns -ENOTSUP for any other size. */
export const zephyrTakes = ({ width, height }: Size): boolean =>
  width >= 128 && width <= 2560 && width % 8 === 0 && height >= 96 && height <= 1920 && height % 4 === 0;
