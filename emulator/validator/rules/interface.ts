/** How the unit listens: the mode, the bus width, the scan and the sync polarities. */
import { linesPerField } from '../../../sensors/bus/signal.js';
import { FIELD } from '../../ceu/registers/fields.js';
import { heedsFields, MODES, type Mode } from '../../ceu/settings.js';
import { isWoven } from '../footprint.js';
import type { SetupRule, Verdict } from '../rule.js';
import type { Change, Setup } from '../setup.js';
import { linesAhead, windowedInstead } from './window.js';

const PROHIBITED = 3;

/** The mode that the signal and the expected format call for, and why, if the present one will not do. */
export function modeNeeded({
  signal: { code },
  expect,
  isImage,
  isStream,
}: Setup): { mode: Mode; why: string } | undefined {
  const { kind } = code.encoding;
  if (kind === 'jpeg') {
    return isStream
      ? undefined
      : { mode: 'data enable fetch', why: 'a JPEG frame has no fixed lines to take a window of' };
  }
  if (isImage && kind !== 'ycbcr') {
    return {
      mode: 'data synchronous fetch',
      why: `it tears ${code.shortName} apart as if it were luma and chroma`,
    };
  }
  // The luma plane alone is a grey picture.
  if (!expect || kind !== 'ycbcr' || expect.fourcc === 'GREY') {
    const wantsLuma = expect?.fourcc === 'GREY' && kind === 'ycbcr' && !isImage;
    return wantsLuma
      ? { mode: 'image capture', why: 'it leaves chroma between the grey samples' }
      : undefined;
  }
  if (expect.planar && !isImage) {
    return {
      mode: 'image capture',
      why: `it stores the bytes as they come, not as the two planes of ${expect.fourcc}`,
    };
  }
  if (!expect.planar && expect.encoding.kind === 'ycbcr' && isImage) {
    return {
      mode: 'data synchronous fetch',
      why: `it stores a luma and a chroma plane, not packed ${expect.fourcc}`,
    };
  }
  return undefined;
}

/** Whether the addresses are laid out for two woven fields, whatever CAIFR says. */
const looksWoven = ({ field, stride }: Setup): boolean =>
  field('CBYR') !== 0 && 2 * Math.abs(field('CBYR') - field('CAYR')) === stride;

/** Turns a set-up for whole progressive frames into one that weaves two fields into the same buffer. */
const weaving = ({ field, stride, signal }: Setup): Change => ({
  FCI: signal.fields === 'TB' ? 1 : 2,
  VWDTH: field('VWDTH') / 2,
  VFCLP: field('VFCLP') / 2,
  CHDW: 2 * stride,
  CBYR: field('CAYR') + stride,
  CBCR: field('CACR') && field('CACR') + stride,
});

/** If the window matches the clip, it was worked out for the wrong bus width, and has to change with DTIF. */
function sameBytesOnOtherBus({ window, offset, signal, bytesPerClock, field }: Setup): Change {
  if (window.width === 0 || 2 * field('HFCLP') !== window.width * bytesPerClock) return {};
  const clocks = (count: number): number => Math.floor((count * bytesPerClock * 8) / signal.busWidth);
  return { HWDTH: clocks(window.width), ...(offset.width > signal.lead && { HOFST: clocks(offset.width) }) };
}

/** The RA8P1's manual wants HDPOL = 0 in data enable fetch, and does not say what 1 does. Here it inverts HD. */
function lowHdInStream(HDPOL: number): Verdict {
  const rule = "HDPOL must be 0 in data enable fetch, so the sensor's HD must be made active high";
  return HDPOL === 0
    ? {
        at: 'HDPOL',
        problem: `the sensor's HD is active low, so the blanking is stored in place of the data. ${rule}.`,
        raises: ['VBP', 'FWF'],
      }
    : {
        at: 'HDPOL',
        problem: `${rule}, and HDPOL then cleared. The emulator inverts HD, but the manual does not say that a chip does.`,
        withSensor: { HDPOL: 0 },
        severity: 'warning',
      };
}

export const INTERFACE_RULES: readonly SetupRule[] = [
  {
    id: 'mode-prohibited',
    judge(setup) {
      if (setup.field('JPG') !== PROHIBITED) return;
      const windowed = setup.window.width > 0 && setup.signal.code.encoding.kind !== 'jpeg';
      const withWindow = setup.stride === setup.field('HFCLP') ? 'image capture' : 'data synchronous fetch';
      const JPG = MODES.indexOf(windowed ? withWindow : 'data enable fetch');
      return {
        at: 'JPG',
        problem: 'JPG = 3 is prohibited; it is emulated as data enable fetch.',
        change: { JPG },
      };
    },
  },
  {
    id: 'wrong-mode',
    atSensor: 'code',
    judge(setup) {
      const { mode, why } = modeNeeded(setup) ?? {};
      if (!mode) return;
      const problem = `the mode is ${setup.mode}, but ${why}. Use ${mode}.`;
      return { at: 'JPG', problem, change: { JPG: MODES.indexOf(mode) }, raises: ['VBP'] };
    },
  },
  {
    id: 'wrong-bus-width',
    judge(setup) {
      const {
        signal: { busWidth },
        bytesPerClock,
        chip,
      } = setup;
      if (busWidth === 8 * bytesPerClock) return;
      const effect = busWidth === 16 ? 'every other byte is lost' : 'every other byte comes from open pins';
      return {
        at: 'DTIF',
        problem: `the unit reads ${8 * bytesPerClock} bits a clock and the sensor sends ${busWidth}, so ${effect}.`,
        change: chip.wideBus ? { DTIF: Number(busWidth === 16), ...sameBytesOnOtherBus(setup) } : undefined,
        raises: ['VBP'],
      };
    },
  },
  {
    id: 'hd-polarity',
    atSensor: 'hsync',
    judge({ signal: { hsync }, field, isStream }) {
      const HDPOL = Number(hsync === 'low');
      if (isStream && hsync === 'low') return lowHdInStream(field('HDPOL'));
      if (field('HDPOL') === HDPOL) return;
      const effect = isStream
        ? 'the blanking is stored in place of the data'
        : 'each line is taken from its end: blanking first, then part of the next line';
      const problem = `HDPOL is the wrong polarity for a sensor whose HD is active ${hsync}, so ${effect}.`;
      return { at: 'HDPOL', problem, change: { HDPOL }, raises: ['VBP'] };
    },
  },
  {
    id: 'vd-polarity',
    atSensor: 'vsync',
    judge(setup) {
      const { signal, field, isStream, offset } = setup;
      const { vsync, vpulse } = signal;
      const VDPOL = Number(vsync === 'low');
      if (isStream) {
        const problem =
          "data enable fetch ignores VDPOL and stores while VD is high, which is this sensor's blanking. It needs VSYNC the other way up.";
        return (vsync === 'low') === vpulse > 0
          ? undefined
          : { at: 'VDPOL', problem, change: windowedInstead(setup) };
      }
      if (field('VDPOL') === VDPOL) return;
      const [now, then] = [linesAhead(signal, field('VDPOL')), linesAhead(signal, VDPOL)];
      if (vpulse > 0) {
        // Either edge of a pulse will do, unless VOFST was counted from the other.
        const problem = `VDPOL takes the end of the VD pulse, but VOFST counts from its start, so the first ${then - now} lines are lost.`;
        return now < then && offset.height === then
          ? { at: 'VDPOL', problem, change: { VDPOL }, raises: ['VBP'] }
          : undefined;
      }
      const wrong = `VDPOL is the wrong polarity for a sensor whose VD is active ${vsync}, so a frame begins with the vertical blanking`;
      if (offset.height < now)
        return {
          at: 'VDPOL',
          problem: `${wrong} and the picture is ${now} lines too low.`,
          change: { VDPOL },
        };
      const problem = `${wrong}. That does no harm, because ${now > 0 ? 'VOFST skips it' : 'HD does not pulse there'}.`;
      return { at: 'VDPOL', problem, change: { VDPOL, VOFST: offset.height - now }, severity: 'note' };
    },
  },
  {
    id: 'field-signal',
    judge({ registers, signal, field }) {
      if (!heedsFields(registers) || signal.fields) return;
      // FLD stays low, which reads as the bottom field unless FLDPOL inverts it.
      const waits = field('FCI') === (field('FLDPOL') ? 2 : 1);
      const mistaken = field('CIM')
        ? 'each frame is taken for a field'
        : 'two frames are taken for the fields of one';
      const effect = waits ? 'the field that FCI waits for never comes' : mistaken;
      return {
        at: 'IFS',
        problem: `IFS asks for interlaced input, but the signal is progressive, so ${effect}.`,
        change: { IFS: 0, CIM: 0, FCI: 0 },
        severity: field('CIM') && !waits ? 'warning' : 'error',
      };
    },
  },
  {
    id: 'fields-ignored',
    judge(setup) {
      const { signal, field, window } = setup;
      if (!signal.fields || setup.isStream || isWoven(setup)) return;
      const at = field('IFS') ? 'CIM' : 'IFS';
      if (looksWoven(setup)) {
        const problem = `the addresses weave two fields, but ${at} makes a capture one field, so every other line stays unwritten.`;
        return { at, problem, change: { IFS: 1, CIM: 0 } };
      }
      if (field('IFS')) return;
      const lines = linesPerField(signal);
      const wrong = 'the signal is interlaced but IFS says progressive';
      if (window.height <= lines) {
        const problem = `${wrong}, so a capture is whichever field comes next and the picture bobs.`;
        const change = { IFS: 1, CIM: Number(field('CBYR') === 0), FCI: signal.fields === 'TB' ? 1 : 2 };
        return { at, problem, change, severity: 'warning' };
      }
      const problem = `${wrong}: a field has only ${lines} of the ${window.height} lines, so the frame never ends (VBP).`;
      return { at, problem, change: { IFS: 1, CIM: 0, ...weaving(setup) }, raises: ['VBP'] };
    },
  },
  {
    id: 'field-select',
    judge({ field, signal }) {
      if (!field('IFS') && (field('CIM') || field('FCI'))) {
        const problem = 'CIM and FCI must be 0 for progressive input.';
        return { at: field('FCI') ? 'FCI' : 'CIM', problem, change: { CIM: 0, FCI: 0 } };
      }
      if (field('FCI') !== PROHIBITED) return;
      const problem = `FCI = 3 is prohibited; it is emulated as "${FIELD.FCI.values?.[0]}".`;
      return { at: 'FCI', problem, change: { FCI: signal.fields === 'BT' ? 2 : 1 } };
    },
  },
];
