// Crops and scales a picture as the CEU would, and saves what lands in memory.
//   node capture.mjs [picture]
import { capture, savePng } from 'ceu-emulator';

const { picture, state, findings } = await capture({
  image: process.argv[2] ?? 'pattern:card',
  sensor: 'ov2640',
  crop: '900x700+310+220',
  size: '320x240',
  format: 'NV12',
});
await savePng('capture.png', picture);

console.log(`capture.png is ${picture.width}x${picture.height}; CFLCR is ${state.registers.CFLCR}`);
for (const { severity, message } of findings) console.log(`${severity}: ${message}`);
