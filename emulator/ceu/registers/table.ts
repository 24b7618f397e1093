/** Every register and field of the CEU. Access, decoding, validation and docs/registers.md all come from here. */

export interface FieldSpec {
  readonly lsb: number;
  readonly width: number;
  readonly meaning: string;
  /** What each value means, from 0 up. */
  readonly values?: readonly string[];
  /** The field is a multiple of this: its low bits are fixed at 0. */
  readonly step?: number;
  /** The field is absent on chips without this feature. */
  readonly needs?: 'edgeSelect' | 'wideBus';
}

export interface RegisterSpec {
  readonly offset: number;
  readonly title: string;
  readonly reset?: number;
  /** By default read/write. In `clear-by-0` the hardware sets bits, a 0 clears them and a 1 leaves them. */
  readonly access?: 'read-only' | 'clear-by-0';
  /** There is a copy on plane B. */
  readonly twoPlanes?: boolean;
  /** A write during capture raises IGRW. */
  readonly protected?: boolean;
  /** The ids of the chips that have it, if not all do. */
  readonly only?: readonly string[];
  /** Empty where only the name and the offset are known. */
  readonly fields: Readonly<Record<string, FieldSpec>>;
}

const bits = (msb: number, lsb: number, meaning: string, more: Partial<FieldSpec> = {}): FieldSpec => ({
  lsb,
  width: msb - lsb + 1,
  meaning,
  ...more,
});
const bit = (position: number, meaning: string, ...values: string[]): FieldSpec =>
  bits(position, position, meaning, values.length > 0 ? { values } : {});
const edge = (position: number, pins: string): FieldSpec => ({
  ...bit(position, `Clock edge that samples ${pins}`, 'rising', 'falling'),
  needs: 'edgeSelect',
});
const swap = (position: number, what: string): FieldSpec => bit(position, `Swaps ${what}`, 'off', 'on');

function address<Name extends string>(offset: number, field: Name, title: string, meaning: string) {
  const fields = { [field]: bits(31, 0, meaning, { step: 4 }) } as Record<Name, FieldSpec>;
  return { offset, title, twoPlanes: true, fields };
}

const EVENT_FIELDS = {
  CPE: bit(0, 'A frame is in memory'),
  CFE: bit(1, 'A field of a two-field capture is in memory'),
  IGRW: bit(4, 'A protected register was written during capture'),
  HD: bit(8, 'An active HD edge came'),
  VD: bit(9, 'A frame or field began'),
  CPBE1: bit(12, 'A bundle at CDAYR/CDACR is in memory'),
  CPBE2: bit(13, 'A bundle at CDAYR2/CDACR2 is in memory'),
  CPBE3: bit(14, 'A bundle at CDBYR/CDBCR is in memory'),
  CPBE4: bit(15, 'A bundle at CDBYR2/CDBCR2 is in memory'),
  CDTOF: bit(16, 'The write buffer overflowed'),
  IGHS: bit(17, 'A line was not HCYL clocks long'),
  IGVS: bit(18, 'A VD period did not have VCYL lines'),
  VBP: bit(20, 'The next frame began before the capture had ended'),
  FWF: bit(23, 'A write ran into the firewall'),
  NHD: bit(24, '16376 clocks (16380 on a 16-bit bus) went by without HD'),
  NVD: bit(25, '16383 lines went by without VD'),
};

export type EventFlag = keyof typeof EVENT_FIELDS;
export const EVENT_FLAGS = Object.keys(EVENT_FIELDS) as readonly EventFlag[];

const ENABLE_FIELDS = Object.fromEntries(
  EVENT_FLAGS.map((flag) => [
    `${flag}IE`,
    bit(EVENT_FIELDS[flag].lsb, `Interrupt on ${flag}`, 'masked', 'enabled'),
  ]),
) as Record<`${EventFlag}IE`, FieldSpec>;

export const TABLE = {
  CAPSR: {
    offset: 0x00,
    title: 'Capture start',
    fields: {
      CE: bit(0, 'Capture from the next VD; a one-shot capture clears it on starting', 'stop', 'capture'),
      CPKIL: bit(16, 'Abort the capture; clears itself when that is done', 'idle', 'aborting'),
    },
  },
  CAPCR: {
    offset: 0x04,
    title: 'Capture control',
    protected: true,
    fields: {
      CTNCP: bit(16, 'Frames per start', 'one-shot', 'continuous'),
      MTCM: bits(21, 20, 'Burst size', { values: ['32 bytes', '64 bytes', '128 bytes', '256 bytes'] }),
      FDRP: bits(31, 24, 'Frames to drop after each one in continuous capture'),
    },
  },
  CAMCR: {
    offset: 0x08,
    title: 'Camera interface control',
    protected: true,
    fields: {
      HDPOL: bit(0, 'HD polarity', 'active high', 'active low'),
      VDPOL: bit(1, 'VD polarity', 'active high', 'active low'),
      JPG: bits(5, 4, 'Mode', {
        values: ['image capture', 'data synchronous fetch', 'data enable fetch', 'prohibited'],
      }),
      DTARY: bits(9, 8, 'Order of the components on the bus', { values: ['UYVY', 'VYUY', 'YUYV', 'YVYU'] }),
      DTIF: { ...bit(12, 'Bus width', '8 bits', '16 bits'), needs: 'wideBus' },
      FLDPOL: bit(16, 'FLD level of the top field', 'high', 'low'),
      DSEL: edge(24, 'the data'),
      FLDSEL: edge(25, 'FLD'),
      HDSEL: edge(26, 'HD'),
      VDSEL: edge(27, 'VD'),
    },
  },
  CMCYR: {
    offset: 0x0c,
    title: 'Expected sync periods',
    protected: true,
    fields: {
      HCYL: bits(13, 0, 'Clocks from one HD to the next; 0 for no check'),
      VCYL: bits(29, 16, 'HD pulses from one VD to the next; 0 for no check'),
    },
  },
  CAMOR: {
    offset: 0x10,
    title: 'Window offset',
    twoPlanes: true,
    fields: {
      HOFST: bits(12, 0, 'Clocks to skip after HD'),
      VOFST: bits(27, 16, 'Lines to skip after VD'),
    },
  },
  CAPWR: {
    offset: 0x14,
    title: 'Window size',
    twoPlanes: true,
    fields: {
      HWDTH: bits(12, 0, 'Clocks (not pixels) to take from each line', { step: 2 }),
      VWDTH: bits(27, 16, 'Lines to take from each frame or field', { step: 4 }),
    },
  },
  CAIFR: {
    offset: 0x18,
    title: 'Input scan format',
    protected: true,
    fields: {
      FCI: bits(1, 0, 'Field to start on', { values: ['the next', 'top', 'bottom', 'prohibited'] }),
      CIM: bit(4, 'Fields per capture', 'both', 'one'),
      IFS: bit(8, 'Scan', 'progressive', 'interlaced'),
    },
  },
  CSTCR: { offset: 0x20, title: 'Strobe control', only: ['sh7722'], fields: {} },
  CSECR: { offset: 0x24, title: 'Strobe count', only: ['sh7722'], fields: {} },
  CRCNTR: {
    offset: 0x28,
    title: 'Register plane control',
    fields: {
      RC: bit(0, 'Choice of plane at VD', 'as RS says', 'alternate'),
      RS: bit(1, 'Plane to use while RC is 0', 'A', 'B'),
      RVS: bit(4, 'When planes alternate in a two-field capture', 'each frame', 'each field'),
    },
  },
  CRCMPR: {
    offset: 0x2c,
    title: 'Register plane override',
    protected: true,
    fields: { RA: bit(0, 'The selected plane; write it while stopped to force one', 'A', 'B') },
  },
  CFLCR: {
    offset: 0x30,
    title: 'Scale-down ratios',
    twoPlanes: true,
    fields: {
      HFRAC: bits(11, 0, 'Horizontal input over output: the fraction, in 1/4096', { step: 8 }),
      HMANT: bits(15, 12, 'Horizontal input over output: the whole part; unscaled if both are 0'),
      VFRAC: bits(27, 16, 'Vertical input over output: the fraction, in 1/4096', { step: 8 }),
      VMANT: bits(31, 28, 'Vertical input over output: the whole part; unscaled if both are 0'),
    },
  },
  CFSZR: {
    offset: 0x34,
    title: 'Clip size',
    twoPlanes: true,
    fields: {
      HFCLP: bits(11, 0, 'Pixels to keep of each scaled line; half its bytes in data synchronous fetch', {
        step: 4,
      }),
      VFCLP: bits(27, 16, 'Scaled lines to keep', { step: 4 }),
    },
  },
  CDWDR: {
    offset: 0x38,
    title: 'Stride',
    twoPlanes: true,
    fields: { CHDW: bits(12, 0, 'Bytes from one stored line to the next, in both planes', { step: 4 }) },
  },
  CDAYR: address(
    0x3c,
    'CAYR',
    'Y address',
    'Where luma or fetched data goes; the top field, if there are two',
  ),
  CDACR: address(0x40, 'CACR', 'C address', 'Where chroma goes; the top field, if there are two'),
  CDBYR: address(0x44, 'CBYR', 'Bottom-field Y address', 'Where the luma of the bottom field of two goes'),
  CDBCR: address(0x48, 'CBCR', 'Bottom-field C address', 'Where the chroma of the bottom field of two goes'),
  CBDSR: {
    offset: 0x4c,
    title: 'Bundle size',
    twoPlanes: true,
    fields: { CBVS: bits(22, 0, 'Lines in a bundle, or bytes in data enable fetch', { step: 8 }) },
  },
  CFWCR: {
    offset: 0x5c,
    title: 'Firewall',
    reset: 0x100,
    fields: {
      FWE: bit(0, 'Firewall, for data enable fetch only', 'off', 'on'),
      FWV: bits(31, 5, 'The last byte that may be written is at FWV x 32 + 31'),
    },
  },
  CLFCR: {
    offset: 0x60,
    title: 'Low-pass filter',
    twoPlanes: true,
    fields: { LPF: bit(0, 'Smooths luma along the line, and moves it a pixel right', 'off', 'on') },
  },
  CDOCR: {
    offset: 0x64,
    title: 'Output format',
    twoPlanes: true,
    fields: {
      COBS: swap(0, 'neighbouring bytes; all three swaps together store bytes in the order of arrival'),
      COWS: swap(1, 'neighbouring 16-bit words'),
      COLS: swap(2, 'neighbouring 32-bit words'),
      CDS: bit(4, 'Chroma', '4:2:0', '4:2:2'),
      CBE: bit(16, 'Bundle writes, which alternate between two sets of addresses', 'off', 'on'),
    },
  },
  CDDCR: { offset: 0x68, title: 'Complexity level', only: ['sh7722', 'sh7723'], fields: {} },
  CDDAR: { offset: 0x6c, title: 'Complexity level address', only: ['sh7722', 'sh7723'], fields: {} },
  CEIER: { offset: 0x70, title: 'Interrupt enables', fields: ENABLE_FIELDS },
  CETCR: { offset: 0x74, title: 'Event flags', access: 'clear-by-0', fields: EVENT_FIELDS },
  CSTSR: {
    offset: 0x7c,
    title: 'Status',
    access: 'read-only',
    protected: true,
    fields: {
      CPTON: bit(0, 'Set from the VD that starts a capture to its end', 'stopped', 'capturing'),
      CPFLD: bit(16, 'The field being captured', 'bottom', 'top'),
      CRST: bit(24, 'The plane in use', 'A', 'B'),
    },
  },
  CSRTR: { offset: 0x80, title: 'Software reset', only: ['sh7722', 'sh7723'], fields: {} },
  CDSSR: {
    offset: 0x84,
    title: 'Fetched size',
    access: 'read-only',
    protected: true,
    fields: {
      CDSS: bits(31, 0, 'Bytes that a data enable fetch stored; with bundles, those of the last one'),
    },
  },
  CDAYR2: address(0x90, 'CAYR2', 'Second Y address', 'Takes turns with CDAYR in bundle writes'),
  CDACR2: address(0x94, 'CACR2', 'Second C address', 'Takes turns with CDACR in bundle writes'),
  CDBYR2: address(0x98, 'CBYR2', 'Second bottom-field Y address', 'Takes turns with CDBYR in bundle writes'),
  CDBCR2: address(0x9c, 'CBCR2', 'Second bottom-field C address', 'Takes turns with CDBCR in bundle writes'),
  AXIBUSCTL2: {
    offset: 0xa0,
    title: 'AXI write attributes',
    only: ['ra8d1'],
    fields: { AWCACHE: bits(3, 0, 'AWCACHE of the writes to memory') },
  },
  CBWER: {
    offset: 0xa0,
    title: 'Bufferable writes',
    only: ['ra8e1', 'ra8p1'],
    fields: { BWE: bit(0, 'Writes to memory are bufferable', 'no', 'yes') },
  },
} satisfies Record<string, RegisterSpec>;
