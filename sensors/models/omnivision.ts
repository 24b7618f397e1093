/** How the built-in driver sets up each register-level sensor. The clocks are for an XCLK of 24 MHz. */
import { OV3640 } from '../chips/ov3640/chip.js';
import { OV5640 } from '../chips/ov5640/chip.js';
import { OV7670 } from '../chips/ov7670/chip.js';
import { OV7725 } from '../chips/ov7725/chip.js';
import { bits, rows } from '../registers/fields.js';
import { sizes } from '../rules.js';
import type { DriverFacts } from './driven.js';

export const OV5640_DRIVER: DriverFacts = {
  chip: OV5640,
  summary: 'at register level; crops, and scales down to any even size',
  // The pads; the PLL, for a PCLK of 80 MHz; the demosaic; and the mirror, which makes the picture upright.
  setUp: rows('3017=7f,f0 3103=03 3034=1a,11,32,13 3108=01 3824=01 460c=22 5000=07 3821=06'),
  sleep: bits(0x3008, 6),
  // Data enable fetch needs VSYNC high for the whole frame, in place of the pulse.
  besides: (code) => rows(code === 'JPEG' ? '471d=00 4740=21' : '471d=01 4740=20'),
};

export const OV3640_DRIVER: DriverFacts = {
  chip: OV3640,
  summary: 'at register level; crops, and scales down to any even size',
  // The pads, and the PLL for a PCLK of up to 80 MHz.
  setUp: rows('30b0=ff,ff 300e=36,21,20,00'),
  sleep: bits(0x3086, 0),
};

export const OV7725_DRIVER: DriverFacts = {
  chip: OV7725,
  summary: 'at register level; no crop; five sizes, each showing the whole array',
  // A PCLK of 24 MHz.
  setUp: rows('0d=41 11=01'),
  sleep: bits(0x09, 4),
  sizes: sizes('160x120 176x144 320x240 352x288 640x480'),
};

export const OV7670_DRIVER: DriverFacts = {
  chip: OV7670,
  summary: 'at register level; no crop; four sizes, each showing the whole array',
  // A PCLK of up to 24 MHz.
  setUp: rows('11=80 6b=0a'),
  sleep: bits(0x09, 4),
  sizes: sizes('80x60 160x120 320x240 640x480'),
};
