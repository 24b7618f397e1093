import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';

export function recorded(name) {
  const packed = readFileSync(new URL(`../fixtures/recordings/${name}.jsonl.gz`, import.meta.url));
  return gunzipSync(packed)
    .toString()
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}

/** Sends one recorded step to a driver, and gives its errno or 0. */
export function perform(driver, { ioctl, request }) {
  const method = { S_FMT: 'setFormat', TRY_FMT: 'tryFormat', S_CROP: 'setCrop' }[ioctl];
  try {
    driver[method](request);
    return 0;
  } catch (error) {
    if (!error.errno) throw error;
    return error.errno;
  }
}
