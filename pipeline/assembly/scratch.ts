// Each thread has its own instance, so its own globals, and its own megabyte of working space.

/** The longest line on the bus: 8190 clocks of two bytes, with room for the last vector to overhang. */
export const LINE = 16384 + 256;

let base: usize = 0;

export function useScratch(address: usize): void {
  base = address;
}

// The interpolation tables outlive a call, so they come first and nothing else overlaps them.
const TABLE: usize = 56 * 1024;
/** It takes the room of the other two. */
export function directTable(): usize {
  return base;
}
export function lumaTable(): usize {
  return base;
}
export function chromaTable(): usize {
  return base + TABLE;
}
/** Room for one vector. */
export function spareVector(): usize {
  return base + 2 * TABLE;
}

/** The lines of the image kernel, or the two long ones of the resampler. */
export function workspace(): usize {
  return spareVector() + 64;
}
export function scratchLine(index: i32): usize {
  return workspace() + index * LINE;
}
