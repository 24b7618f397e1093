/** The way back: from the registers that are wanted to the settings that come nearest. */
import { extract, FIELD, type FieldName } from '../../../emulator/ceu/registers/fields.js';
import { FIREWALL_STEP } from '../../../emulator/ceu/settings.js';
import { type Member, MODE, SETTINGS, type Values, withSetting } from '../../../readers/fsp/settings.js';
import { busBytes, offsetClocks, type Registers } from '../board/drivers/fsp.js';

export interface Leeway {
  /** The bytes that a pixel has on the bus, if `bytes_per_pixel` may be set to that. */
  readonly pixelBytes?: number | undefined;
}

/** `present` is what the driver writes for `values`. Only settings whose fields differ in `wanted` are changed. */
export function settingsFor(
  values: Values,
  present: Registers,
  wanted: Registers,
  { pixelBytes }: Leeway = {},
): Values {
  const field = (name: FieldName): number => {
    const { register } = FIELD[name];
    return extract(name, wanted[register] ?? present[register] ?? 0);
  };
  const differs = (name: FieldName): boolean =>
    field(name) !== extract(name, present[FIELD[name].register] ?? 0);

  const next: Record<Member, number> = {
    ...SETTINGS.filter(({ choices, fields }) => choices && fields.some(differs)).reduce(
      (so, setting) =>
        withSetting(
          so,
          setting,
          setting.fields.reduce((bits, name, bit) => bits | (field(name) << bit), 0),
        ),
      values,
    ),
  };
  if (differs('FWFIE')) next.interrupts_enabled = (next.interrupts_enabled ^ FIELD.FWFIE.mask) >>> 0;
  if (differs('HOFST')) next.x_capture_start_pixel = Math.floor(field('HOFST') / offsetClocks(next));
  if (differs('VOFST')) next.y_capture_start_pixel = field('VOFST');
  if (differs('FWV') && next.capture_format === MODE.dataEnable)
    next.image_area_size = Math.max(0, (field('FWV') + 1) * FIREWALL_STEP - field('CAYR'));

  const scalesAcross = field('HMANT') + field('HFRAC') > 0;
  const scalesDown = field('VMANT') + field('VFRAC') > 0;
  next.scale_down_factor = wanted.CFLCR ?? values.scale_down_factor;
  if (differs('HFCLP') || differs('HMANT') || differs('HFRAC'))
    next.h_output_size = scalesAcross ? field('HFCLP') : 0;
  if (differs('VFCLP') || differs('VMANT') || differs('VFRAC'))
    next.v_output_size = scalesDown ? field('VFCLP') : 0;

  // Unscaled, one size gives both the window and the clip.
  if (differs('VWDTH')) next.y_capture_pixels = field('VWDTH');
  else if (differs('VFCLP') && !scalesDown) next.y_capture_pixels = field('VFCLP');
  const clipBytes = differs('HFCLP') && !scalesAcross ? 2 * field('HFCLP') : undefined;
  const lineBytes = differs('HWDTH') ? field('HWDTH') * busBytes(next) : clipBytes;
  if (lineBytes === undefined) return next;
  if (pixelBytes && (lineBytes === next.x_capture_pixels * pixelBytes || next.bytes_per_pixel === 0))
    next.bytes_per_pixel = pixelBytes;
  next.x_capture_pixels = Math.floor(lineBytes / (next.bytes_per_pixel || 2));
  return next;
}
