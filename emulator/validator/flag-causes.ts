import type { EventFlag } from '../ceu/registers/table.js';

/** For each flag that means trouble, its likely causes, the likeliest first. */
export const FLAG_CAUSES: Readonly<Partial<Record<EventFlag, readonly string[]>>> = {
  IGRW: ['CAPCR, CAMCR, CMCYR, CAIFR or CRCMPR was written before CPE'],
  CDTOF: [
    'memory is too slow for the pixel clock, or another bus master holds it',
    'bursts are short (CAPCR.MTCM is not 3)',
  ],
  IGHS: [
    'CMCYR.HCYL holds the width, not the whole line in clocks with blanking (harmless)',
    'HDPOL has just changed',
    'noise on HD or the clock',
  ],
  IGVS: [
    'CMCYR.VCYL holds the height, not all HD pulses of a frame (harmless)',
    'VDPOL has just changed',
    'the sensor broke off a frame',
  ],
  VBP: [
    'CFSZR is 0, or larger than the scaler yields',
    'the window (CAMOR + CAPWR) is larger than what the sensor sends',
    'the sensor broke off a frame, or HD pulses were lost',
    'the write buffer overflowed (CDTOF) or had not emptied',
  ],
  FWF: ['the frame is larger than the buffer', 'CFWCR holds a size, or the limit of another buffer'],
  NHD: [
    'the sensor stops HD in vertical blanking (harmless)',
    'HD is not connected, or its pin has another function',
  ],
  NVD: ['VD is not connected, or its pin has another function', "the sensor's VSYNC output is off"],
};
