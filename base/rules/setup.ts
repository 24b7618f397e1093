/** Rules about the CEU's registers as a capture finds them. `emulator/validator/rules/` says when each is broken. */
import type { RuleGroup } from './rule.js';

export const CHIP_RULES = {
  'feature-absent': {
    severity: 'error',
    evidence: 'manual',
    summary: 'On RZ/A1L, JPG is not 2 and the edge selects are 0.',
  },
  'wide-bus-absent': {
    severity: 'error',
    evidence: 'manual',
    summary: 'DTIF is 0 on chips with only 8 data pins.',
  },
  'plane-b-unprogrammed': {
    severity: 'error',
    evidence: 'manual',
    summary: 'Plane B is programmed before a capture uses it. With RC = 1 the first one does.',
  },
} satisfies RuleGroup;

export const MODE_RULES = {
  'mode-prohibited': {
    severity: 'warning',
    evidence: 'svd',
    summary: 'JPG is not 3.',
  },
  'wrong-mode': {
    severity: 'error',
    evidence: 'comparison',
    summary:
      'The mode suits the signal and the expected format: image capture for planes, a fetch mode for the rest.',
  },
  'wrong-bus-width': {
    severity: 'error',
    evidence: 'comparison',
    summary: "DTIF matches the width of the sensor's bus.",
  },
  'hd-polarity': {
    severity: 'error',
    evidence: 'comparison',
    summary: "HDPOL matches the sensor's HD. In data enable fetch it must be 0, so HD must be active high.",
  },
  'vd-polarity': {
    severity: 'error',
    evidence: 'comparison',
    summary:
      "VDPOL matches the sensor's VD, where HD pulses in the vertical blanking. Data enable fetch needs VD high during the data.",
  },
  'field-signal': {
    severity: 'error',
    evidence: 'manual',
    summary: 'Interlaced capture has an interlaced signal, whose FLD is steady from VD and alternates.',
  },
  'fields-ignored': {
    severity: 'error',
    evidence: 'comparison',
    summary:
      'An interlaced signal is captured as fields, and as both of them if the buffer is laid out for both.',
  },
  'field-select': {
    severity: 'warning',
    evidence: 'manual',
    summary: 'FCI is not 3, and without IFS both CIM and FCI are 0.',
  },
} satisfies RuleGroup;

export const SIZE_RULES = {
  'size-exchanged': {
    severity: 'error',
    evidence: 'comparison',
    summary: 'In CAPWR and CFSZR the height is the upper half, and the width the lower.',
  },
  'size-minus-one': {
    severity: 'warning',
    evidence: 'comparison',
    summary: 'CAPWR and CFSZR hold the sizes themselves, and not one less.',
  },
  'window-offset': {
    severity: 'error',
    evidence: 'comparison',
    summary: "CAMOR puts the window on the sensor's data, and not on the blanking before or after it.",
  },
  'window-empty': {
    severity: 'error',
    evidence: 'inferred',
    summary: 'CAPWR is programmed, except in data enable fetch.',
  },
  'window-exceeds-signal': {
    severity: 'error',
    evidence: 'inferred',
    summary:
      "The window fits the sensor's line and frame. A tail that the clip discards earns only a note, except on RA8 where it never arrives.",
  },
  'scale-enlarges': {
    severity: 'warning',
    evidence: 'manual',
    summary: 'Each ratio in CFLCR is 0, or at least 1 (0x1000).',
  },
  'clip-empty': {
    severity: 'error',
    evidence: 'manual',
    summary: 'CFSZR is programmed, even at 1:1 and in data synchronous fetch.',
  },
  'window-short-of-clip': {
    severity: 'error',
    evidence: 'comparison',
    summary:
      'The window holds all that CFSZR asks for. HWDTH counts clocks, so it is twice the pixels on an 8-bit bus.',
  },
  'scale-short-of-clip': {
    severity: 'error',
    evidence: 'linux',
    summary:
      'The ratio is rounded down until the scaler yields all of CFSZR. A ratio of 0x1000 yields one less than 0 does.',
  },
  'clip-too-large': {
    severity: 'error',
    evidence: 'manual',
    summary: 'CFSZR is no larger than what the window and the scaler yield.',
  },
  'window-width-unit': {
    severity: 'warning',
    evidence: 'drivers',
    summary:
      'HWDTH is a multiple of 8 bytes in image capture and 4 in data fetch; twice that where alignment is strict, as on RA8.',
  },
  'fetch-clip': {
    severity: 'warning',
    evidence: 'drivers',
    summary: 'In data synchronous fetch VFCLP equals VWDTH, and HFCLP is half the bytes of a line.',
  },
  'stride-too-small': {
    severity: 'error',
    evidence: 'inferred',
    summary: 'CHDW is at least the bytes of a line, and twice that for woven fields.',
  },
  'fetch-stride': {
    severity: 'warning',
    evidence: 'drivers',
    summary: 'In data synchronous fetch CHDW is the bytes of a line.',
  },
} satisfies RuleGroup;

export const FORMAT_RULES = {
  'offset-splits-pixel': {
    severity: 'error',
    evidence: 'comparison',
    summary:
      'HOFST skips whole pixels, and whole pairs of them on a YCbCr bus, unless the order allows for it.',
  },
  'format-unreachable': {
    severity: 'error',
    evidence: 'comparison',
    summary: 'The expected format is one that the unit can make of the signal.',
  },
  'component-order': {
    severity: 'error',
    evidence: 'comparison',
    summary:
      'In image capture DTARY names the order on the bus, with Cb and Cr the other way for NV21 and NV61.',
  },
  'byte-order': {
    severity: 'error',
    evidence: 'linux',
    summary: 'The swaps in CDOCR give the expected byte order. All three set is the order of arrival.',
  },
  'chroma-sampling': {
    severity: 'error',
    evidence: 'comparison',
    summary: 'CDS matches the expected format: 0 for NV12 and NV21, 1 for NV16 and NV61.',
  },
  'fields-exchanged': {
    severity: 'error',
    evidence: 'comparison',
    summary: "The sensor's top field is woven into the first line.",
  },
  'field-order': {
    severity: 'warning',
    evidence: 'comparison',
    summary: 'A capture of both fields starts on the one that the sensor sends first.',
  },
} satisfies RuleGroup;

export const MEMORY_RULES = {
  'buffer-unreachable': {
    severity: 'error',
    evidence: 'ra8',
    summary:
      "On RA8 the buffer lies where the CEU's bus reaches: in SRAM or external RAM, and not in a TCM, in flash, among the peripherals or in reserved space.",
  },
  'firewall-open': {
    severity: 'warning',
    evidence: 'drivers',
    summary: 'In data enable fetch the firewall is on, with its limit inside the buffer.',
  },
  'frame-exceeds-firewall': {
    severity: 'error',
    evidence: 'manual',
    summary: 'The frame fits below the firewall.',
  },
  'bundle-lines': {
    severity: 'warning',
    evidence: 'manual',
    summary: 'Outside data enable fetch, a bundle is 8 to 1920 lines and a multiple of 8.',
  },
  'address-unset': {
    severity: 'error',
    evidence: 'inferred',
    summary: 'Every address that the mode writes through is set.',
  },
  'planes-overlap': {
    severity: 'error',
    evidence: 'inferred',
    summary: 'The luma, chroma and field areas share no byte.',
  },
  'buffer-overrun': {
    severity: 'error',
    evidence: 'comparison',
    summary: "Every byte that is stored lies in the application's buffer.",
  },
  'address-alignment': {
    severity: 'warning',
    evidence: 'drivers',
    summary: 'Every address in use is a multiple of 4, or of 8 where alignment is strict.',
  },
  'planes-apart': {
    severity: 'note',
    evidence: 'inferred',
    summary: 'Chroma follows luma at once and fields are woven, unless the reader knows of separate planes.',
    guessesIntent: true,
  },
  'address-outside-ram': {
    severity: 'error',
    evidence: 'map',
    summary:
      'In `check` with the chip given, the frame lies in RAM that the chip has. Where only some board could have RAM, as behind OSPI, it is a note.',
  },
  'ecc-ram': {
    severity: 'note',
    evidence: 'ra8',
    summary: 'On RA8P1 the frame lies below 0x221A0000, unless ECC is off.',
  },
  'bufferable-writes': {
    severity: 'note',
    evidence: 'ra8',
    summary: 'CBWER.BWE is 0 if the buffer is read straight after CPE.',
  },
} satisfies RuleGroup;

export const FRAMING_RULES = {
  'window-in-pixels': {
    severity: 'warning',
    evidence: 'comparison',
    summary:
      'A window of full height at the left edge is not just a half, a quarter or an eighth of the line, as if HWDTH counted pixels or words. With `--expect` it is an error, unless the buffer was made for that strip.',
    guessesIntent: true,
  },
  'clip-crops': {
    severity: 'note',
    evidence: 'manual',
    summary: "The clip keeps the scaler's output, but for rounding.",
    guessesIntent: true,
  },
  'window-crops': {
    severity: 'note',
    evidence: 'comparison',
    summary: 'The window takes all that the sensor sends.',
    guessesIntent: true,
  },
  'stride-padded': {
    severity: 'note',
    evidence: 'manual',
    summary: 'Lines follow one another without padding, unless the reader steps by the same stride.',
    guessesIntent: true,
  },
} satisfies RuleGroup;

export const LIMIT_RULES = {
  'window-too-large': {
    severity: 'warning',
    evidence: 'drivers',
    summary: 'The window is at most 1920 lines of 5120 bytes, or of 2560 bytes in data synchronous fetch.',
  },
  'window-too-small': {
    severity: 'note',
    evidence: 'manual',
    summary: 'The window is at least 128x96 pixels.',
  },
  'clip-unit': {
    severity: 'warning',
    evidence: 'manual',
    summary: 'HFCLP and VFCLP are multiples of 4; HFCLP of 8 where alignment is strict.',
  },
  'stride-unit': {
    severity: 'warning',
    evidence: 'manual',
    summary: 'CHDW is a multiple of 4, or of 8 where alignment is strict, up to 8188.',
  },
  'scaled-output-too-large': {
    severity: 'warning',
    evidence: 'manual',
    summary: 'Scaled output is at most 640x480.',
  },
  'scaled-output-too-small': {
    severity: 'warning',
    evidence: 'drivers',
    summary: 'Scaled output from an input above 640x480 is at least 128x96.',
  },
  'woven-fields-scaled': {
    severity: 'warning',
    evidence: 'drivers',
    summary: 'CFLCR is 0 when fields are woven into a frame.',
  },
  'stream-length': {
    severity: 'warning',
    evidence: 'manual',
    summary: 'In data enable fetch a frame is 16 to 6291456 bytes.',
  },
  'bundle-bytes': {
    severity: 'warning',
    evidence: 'manual',
    summary:
      'In data enable fetch a bundle is 512 to 6291456 bytes; it and both addresses are multiples of 32.',
  },
  'sync-check-in-stream': {
    severity: 'warning',
    evidence: 'manual',
    summary: 'In data enable fetch CMCYR, NHDIE and NVDIE are 0.',
  },
  'firewall-unused': {
    severity: 'note',
    evidence: 'drivers',
    summary: 'Outside data enable fetch FWE is 0.',
  },
  'image-setting-in-fetch': {
    severity: 'warning',
    evidence: 'manual',
    summary: 'In the fetch modes CFLCR, LPF and DTARY are 0, and CDS is 1. DTARY and CDS earn only a note.',
  },
  'continuous-fetch': {
    severity: 'note',
    evidence: 'drivers',
    summary: 'In the fetch modes CTNCP is 0.',
  },
  'low-pass-on': {
    severity: 'note',
    evidence: 'manual',
    summary: 'The low-pass filter is off, unless a softer picture is wanted.',
    guessesIntent: true,
  },
} satisfies RuleGroup;

export const TIMING_RULES = {
  'sync-period': {
    severity: 'warning',
    evidence: 'manual',
    summary:
      "HCYL and VCYL are 0, or the signal's whole periods with blanking. With their interrupts off it is a note.",
  },
  'pixel-clock': {
    severity: 'warning',
    evidence: 'manual',
    summary:
      "The camera's clock is no faster than the unit's, which on RA8P1 is 125 MHz, and at most 87 MHz on RZ/A1L, LU and LC.",
  },
  'line-blanking': {
    severity: 'warning',
    evidence: 'manual',
    summary: 'At least 20 clocks lie between the last pixel of a line and the next HD.',
  },
  'sync-timeout': {
    severity: 'note',
    evidence: 'manual',
    summary:
      'HD comes at least every 16375 clocks (16379 on a 16-bit bus), and VD at least every 16382 lines. Few real sensors keep to the first, and it costs no data.',
  },
} satisfies RuleGroup;
