/** What FSP's driver, which Zephyr's calls too, makes of its settings: `R_CEU_Open`, then `R_CEU_CaptureStart`. */
import { FIELD, type FieldName, type RegisterName } from '../../../../emulator/ceu/registers/fields.js';
import { FIREWALL_STEP } from '../../../../emulator/ceu/settings.js';
import { alignDown } from '../../../../pipeline/geometry.js';
import type { Instance } from '../../../../readers/fsp/instance.js';
import { MODE, SETTINGS, settingValue, type Values } from '../../../../readers/fsp/settings.js';

export type Registers = Readonly<Partial<Record<RegisterName, number>>>;

/** The driver cuts each value to its field without a word. */
const fields = (values: Readonly<Partial<Record<FieldName, number>>>): number =>
  (Object.entries(values) as [FieldName, number][]).reduce(
    (word, [name, value]) => (word | ((value << FIELD[name].lsb) & FIELD[name].mask)) >>> 0,
    0,
  );

/** The fields of a register that each hold one setting as it is. */
function chosenFields(register: RegisterName, values: Values): number {
  const entries = SETTINGS.filter(({ choices }) => choices).flatMap((setting) =>
    setting.fields.map((name, bit) => {
      const value = settingValue(setting, values);
      return [name, setting.isList ? value >> bit : value] as const;
    }),
  );
  return fields(Object.fromEntries(entries.filter(([name]) => FIELD[name].register === register)));
}

export const busBytes = (values: Values): number => (values.data_bus_width ? 2 : 1);

/** The clocks that the driver counts for a pixel of an offset, whatever `bytes_per_pixel` says. */
export const offsetClocks = (values: Values): number => 2 / busBytes(values);

/** The clip, and the bytes that a line of it has on the bus. */
function outputOf(values: Values): { width: number; height: number; lineBytes: number } {
  const scales = values.capture_format === MODE.imageCapture;
  const lineBytes = values.x_capture_pixels * values.bytes_per_pixel;
  const across = scales && (values.scale_down_factor & (FIELD.HMANT.mask | FIELD.HFRAC.mask)) !== 0;
  const down = scales && (values.scale_down_factor & (FIELD.VMANT.mask | FIELD.VFRAC.mask)) !== 0;
  return {
    width: across ? values.h_output_size : Math.floor(lineBytes / 2),
    height: down ? values.v_output_size : values.y_capture_pixels,
    lineBytes: across ? values.h_output_size * values.bytes_per_pixel : lineBytes,
  };
}

/** Before 6.3 there is no image capture, and CDS is always 1. */
const asDriven = (values: Values, isNew: boolean): Values =>
  isNew ? values : { ...values, input_order: 0, output_format: 1, scale_down_factor: 0 };

function registersAtOpen(given: Values, isNew: boolean): Registers {
  const values = asDriven(given, isNew);
  const { x_capture_pixels: width, y_capture_pixels: height } = values;
  const output = outputOf(values);
  return {
    ...(isNew && { CFLCR: values.scale_down_factor, CAIFR: 0 }),
    CAPCR: chosenFields('CAPCR', values),
    CAMCR: chosenFields('CAMCR', values),
    CMCYR: fields({ VCYL: height, HCYL: width }),
    CAMOR: fields({
      VOFST: values.y_capture_start_pixel,
      HOFST: values.x_capture_start_pixel * offsetClocks(values),
    }),
    CAPWR: fields({ VWDTH: height, HWDTH: (width * values.bytes_per_pixel) / busBytes(values) }),
    CFWCR: 0,
    CFSZR: fields({ VFCLP: output.height, HFCLP: output.width }),
    CDWDR: values.capture_format === MODE.imageCapture ? Math.floor(output.lineBytes / 2) : output.lineBytes,
    CLFCR: 0,
    CDOCR: chosenFields('CDOCR', values),
    CETCR: 0,
    CEIER: values.interrupts_enabled >>> 0,
  };
}

export function registersAtStart(given: Values, isNew: boolean, buffer: number): Registers {
  const values = asDriven(given, isNew);
  const { height, lineBytes } = outputOf(values);
  const limit = alignDown((buffer + values.image_area_size - 1) >>> 0, FIREWALL_STEP);
  return {
    ...(values.capture_format === MODE.dataEnable && { CFWCR: limit + FIELD.FWE.mask }),
    CDAYR: buffer,
    ...(values.capture_format === MODE.imageCapture && {
      CDACR: (buffer + Math.floor((height * lineBytes) / 2)) >>> 0,
    }),
    CAPSR: FIELD.CE.mask,
  };
}

export const fspRegisters = (values: Values, isNew: boolean, buffer: number): Registers => ({
  ...registersAtOpen(values, isNew),
  ...registersAtStart(values, isNew, buffer),
});

export interface Refusal {
  readonly by: 'R_CEU_Open' | 'R_CEU_CaptureStart';
  readonly error: string;
  readonly cause: 'interrupt' | 'null buffer' | 'alignment' | 'callback';
}

/** The first thing that the driver refuses, if it is built with Parameter Checking. */
export function refusalOf(
  { hasInterrupt, callback }: Pick<Instance, 'hasInterrupt' | 'callback'>,
  buffer: number,
): Refusal | undefined {
  const by = 'R_CEU_CaptureStart';
  if (!hasInterrupt) return { by: 'R_CEU_Open', error: 'FSP_ERR_ASSERTION', cause: 'interrupt' };
  if (buffer === 0) return { by, error: 'FSP_ERR_ASSERTION', cause: 'null buffer' };
  if (buffer % 8 !== 0) return { by, error: 'FSP_ERR_INVALID_ADDRESS', cause: 'alignment' };
  return callback === null ? { by, error: 'FSP_ERR_NOT_INITIALIZED', cause: 'callback' } : undefined;
}
