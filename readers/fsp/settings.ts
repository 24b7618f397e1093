/**
 * The settings of FSP's CEU driver, as the configurator shows them. This one table serves C, configuration.xml,
 * ra_cfg.txt, Zephyr's devicetree, the advice and `--emit`.
 */
import { FIELD, type FieldName } from '../../emulator/ceu/registers/fields.js';
import type { EventFlag } from '../../emulator/ceu/registers/table.js';

/** The members of `capture_cfg_t`, with their widths in bits. */
const CAPTURE_MEMBERS = {
  x_capture_pixels: 16,
  y_capture_pixels: 16,
  x_capture_start_pixel: 16,
  y_capture_start_pixel: 16,
  bytes_per_pixel: 8,
};

/** Those of `ceu_extended_cfg_t`. The three bits of `byte_swapping` are held as one number. */
const EXTENDED_MEMBERS = {
  capture_format: 32,
  input_order: 32,
  output_format: 32,
  data_bus_width: 32,
  'edge_info.dsel': 1,
  'edge_info.hdsel': 1,
  'edge_info.vdsel': 1,
  hsync_polarity: 32,
  vsync_polarity: 32,
  byte_swapping: 3,
  burst_mode: 32,
  scale_down_factor: 32,
  h_output_size: 16,
  v_output_size: 16,
  image_area_size: 32,
  interrupts_enabled: 32,
};

export const MEMBER_BITS = { ...EXTENDED_MEMBERS, ...CAPTURE_MEMBERS };
export type Member = keyof typeof MEMBER_BITS;
export const MEMBERS = Object.keys(MEMBER_BITS) as readonly Member[];
export const isExtended = (member: Member): boolean => member in EXTENDED_MEMBERS;

/** They came with image capture, in FSP 6.3. */
export const NEW_MEMBERS: readonly Member[] = [
  'input_order',
  'output_format',
  'scale_down_factor',
  'h_output_size',
  'v_output_size',
];

export type Values = Readonly<Record<Member, number>>;

export const MODE = { imageCapture: 0, dataSynchronous: 1, dataEnable: 2 } as const;

/** One option of a setting, as each form writes it. */
export interface Choice {
  readonly c: string;
  readonly xml: string;
  readonly text: string;
}

export interface FspSetting {
  /** Of its XML property, after `module.driver.ceu.`. */
  readonly id: string;
  /** Its path in the configurator's tree. A hidden setting has one made up here. */
  readonly label: readonly string[];
  readonly member: Member;
  /** The setting is this one bit of the member. */
  readonly mask?: number;
  /** By value. Without them it is a number. */
  readonly choices?: readonly Choice[];
  /** Any of the choices may be ticked, and each is one bit. */
  readonly isList?: boolean;
  readonly isHidden?: boolean;
  /** The configurator's default. In C, a member that is left out is 0. */
  readonly initial: number;
  /** The register fields that follow from it. Where the setting is just one field's value, that comes first. */
  readonly fields: readonly FieldName[];
  /** Zephyr's property on the endpoint or the node, and what it holds for each value. Of a list, one flag a choice. */
  readonly devicetree?: {
    readonly names: readonly string[];
    readonly on: 'node' | 'endpoint';
    readonly cells?: readonly number[];
  };
}

const choices = (prefix: string, ...rows: (readonly [c: string, xml: string, text: string])[]): Choice[] =>
  rows.map(([c, xml, text]) => ({ c: prefix + c, xml, text }));

const BUS = ['Input', 'Data Bus Specifications'];
const CAPTURE = ['Input', 'Capture Specifications'];

const number = (
  id: string,
  member: Member,
  label: string[],
  initial: number,
  ...fields: FieldName[]
): FspSetting => ({
  id,
  member,
  label,
  initial,
  fields,
});

const polarity = (sync: 'hsync' | 'vsync', field: FieldName): FspSetting => ({
  ...number(`${sync}_polarity`, `${sync}_polarity`, [...BUS, `${sync.toUpperCase()} Polarity`], 0, field),
  choices: choices(`CEU_${sync.toUpperCase()}_POLARITY_`, ['HIGH', 'high', 'High'], ['LOW', 'low', 'Low']),
  devicetree: { names: [`${sync}-active`], on: 'endpoint', cells: [1, 0] },
});

const edge = (
  id: 'dsel' | 'hdsel' | 'vdsel',
  pins: string,
  property: string,
  field: FieldName,
): FspSetting => ({
  ...number(id, `edge_info.${id}`, [...CAPTURE, 'Sample Points', `${pins} Sample Point`], 0, field),
  choices: choices(
    '',
    ['0', 'rising', 'Rising edge of the camera clock'],
    ['1', 'falling', 'Falling edge of the camera clock'],
  ),
  devicetree: { names: [property], on: 'endpoint', cells: [1, 0] },
});

const event = (flag: EventFlag, name: string, initial: number): FspSetting => ({
  id: `interrupts_enabled.${flag.toLowerCase()}ie`,
  label: ['Interrupts', 'Selectable CEU Events', name],
  member: 'interrupts_enabled',
  mask: FIELD[flag].mask,
  choices: choices('', ['0', 'disabled', 'Disabled'], [`R_CEU_CEIER_${flag}IE_Msk`, 'enabled', 'Enabled']),
  initial,
  fields: [`${flag}IE`],
});

export const SETTINGS: readonly FspSetting[] = [
  {
    ...number('capture_format', 'capture_format', ['Input', 'Capture Mode'], MODE.dataSynchronous, 'JPG'),
    choices: choices(
      'CEU_CAPTURE_FORMAT_',
      ['IMAGE_CAPTURE', 'image_capture', 'Image Capture'],
      ['DATA_SYNCHRONOUS', 'data_synchronous', 'Data Synchronous Fetch'],
      ['DATA_ENABLE', 'data_enable', 'Data Enable Fetch'],
    ),
  },
  {
    ...number('bus_size', 'data_bus_width', [...BUS, 'Data Bus Size'], 0, 'DTIF'),
    choices: choices('CEU_DATA_BUS_SIZE_', ['8_BIT', '8_bit', '8-bit'], ['16_BIT', '16_bit', '16-bit']),
    devicetree: { names: ['bus-width'], on: 'endpoint', cells: [8, 16] },
  },
  polarity('hsync', 'HDPOL'),
  polarity('vsync', 'VDPOL'),
  edge('dsel', 'Data', 'pclk-sample', 'DSEL'),
  edge('hdsel', 'H-Sync', 'hsync-sample', 'HDSEL'),
  edge('vdsel', 'V-Sync', 'vsync-sample', 'VDSEL'),
  number(
    'x_pixels',
    'x_capture_pixels',
    [...CAPTURE, 'Horizontal capture resolution'],
    640,
    'HWDTH',
    'HFCLP',
    'CHDW',
  ),
  number('y_pixels', 'y_capture_pixels', [...CAPTURE, 'Vertical capture resolution'], 480, 'VWDTH', 'VFCLP'),
  number('x_start_pixel', 'x_capture_start_pixel', [...CAPTURE, 'Horizontal pixel offset'], 0, 'HOFST'),
  number('y_start_pixel', 'y_capture_start_pixel', [...CAPTURE, 'Vertical pixel offset'], 0, 'VOFST'),
  { ...number('bytes_per_pixel', 'bytes_per_pixel', ['bytes_per_pixel (hidden)'], 2), isHidden: true },
  {
    ...number(
      'input_order',
      'input_order',
      ['Input', 'Image Component Input Order (Image Capture Mode Only)'],
      0,
      'DTARY',
    ),
    choices: ['Cb0, Y0, Cr0, Y1', 'Cr0, Y0, Cb0, Y1', 'Y0, Cb0, Y1, Cr0', 'Y0, Cr0, Y1, Cb0'].map((text) => {
      const word = text.replaceAll(', ', '');
      return { c: `CEU_INPUT_ORDER_${word.toUpperCase()}`, xml: word.toLowerCase(), text };
    }),
  },
  {
    ...number('output_format', 'output_format', ['Output', 'Format', 'Conversion'], 1, 'CDS'),
    choices: choices(
      'CEU_OUTPUT_FORMAT_',
      ['YCBCR420', 'YCbCr420', 'YCbCr420 (Hardware Conversion from YCbCr422)'],
      ['YCBCR422', 'YCbCr422', 'YCbCr422 (No Conversion)'],
    ),
  },
  number('h_output_size', 'h_output_size', ['Output', 'Scale-Down', 'Horizontal Size'], 0, 'HMANT', 'HFRAC'),
  number('v_output_size', 'v_output_size', ['Output', 'Scale-Down', 'Vertical Size'], 0, 'VMANT', 'VFRAC'),
  {
    ...number('byte_swapping', 'byte_swapping', ['Output', 'Byte Swapping'], 0, 'COBS', 'COWS', 'COLS'),
    isList: true,
    choices: [8, 16, 32].map((bits) => ({
      c: `swap_${bits}bit_units`,
      xml: `${bits}bit_units`,
      text: `Swap ${bits}-bit units`,
    })),
    devicetree: { names: ['swap-8bits', 'swap-16bits', 'swap-32bits'], on: 'node' },
  },
  {
    ...number('burst_mode', 'burst_mode', ['Output', 'Burst Transfer Mode'], 3, 'MTCM'),
    choices: [1, 2, 4, 8].map((times) => ({
      c: `CEU_BURST_TRANSFER_MODE_X${times}`,
      xml: `x${times}`,
      text: `Transfer in ${32 * times}-byte units`,
    })),
    devicetree: { names: ['burst-transfer'], on: 'node', cells: [32, 64, 128, 256] },
  },
  number(
    'image_buffer_size',
    'image_area_size',
    ['Output', 'Buffer', 'Data Enable Buffer Size'],
    0,
    'FWV',
    'FWE',
  ),
  event('CPE', 'One-Frame Capture End Event', 1),
  event('HD', 'Horizontal Sync Event', 0),
  event('VD', 'Vertical Sync Event', 1),
  event('CDTOF', 'CRAM Buffer Overflow Error', 1),
  event('IGHS', 'H-Sync Validation Error', 0),
  event('IGVS', 'V-Sync Validation Error', 0),
  event('VBP', 'V-Sync Error', 1),
  event('NHD', 'No H-Sync error', 1),
  event('NVD', 'No V-Sync error', 1),
];

export const settingValue = ({ member, mask }: FspSetting, values: Values): number =>
  mask === undefined ? values[member] : Number((values[member] & mask) !== 0);

export function withSetting(values: Values, { member, mask }: FspSetting, value: number): Values {
  const whole = mask === undefined ? value : ((values[member] & ~mask) | (value ? mask : 0)) >>> 0;
  return { ...values, [member]: whole };
}

/** The choices that a value stands for: one, or of a list any number. */
export const chosen = ({ choices = [], isList }: FspSetting, value: number): Choice[] =>
  choices.filter((_, index) => (isList ? (value >> index) & 1 : value === index));

/** As the configurator and ra_cfg.txt show it. */
export const settingText = (setting: FspSetting, value: number): string =>
  setting.choices
    ? chosen(setting, value)
        .map(({ text }) => text)
        .join(', ')
    : String(value);

export const ZEROS = Object.fromEntries(MEMBERS.map((member) => [member, 0])) as Values;

export const DEFAULTS = SETTINGS.reduce(
  (values, setting) => withSetting(values, setting, setting.initial),
  ZEROS,
);
