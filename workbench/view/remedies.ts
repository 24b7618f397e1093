/** What would put a capture right, where its bytes are all there but in the wrong places. */

import type { Finding } from '../../base/finding.js';
import { createFinding } from '../../base/finding.js';
import type { RuleId } from '../../base/rules/catalogue.js';
import { EVIDENCE } from '../../base/rules/rule.js';
import { FIELD, type FieldName } from '../../emulator/ceu/registers/fields.js';
import { SWAP_EFFECTS, swapFields, withPairsExchanged } from '../../emulator/validator/byte-order.js';
import { lineBytes, type PixelFormat } from '../../pipeline/formats.js';
import type { StatedLayout } from './layouts.js';
import type { BufferReading } from './reading.js';

/** The CDOCR[2:0] that keeps the order of arrival. */
export const ALL_SWAPS = 7;

export interface Remedy {
  readonly rule: RuleId;
  readonly field?: FieldName;
  readonly text: string;
}

function formatRemedy(found: PixelFormat, stated: PixelFormat): Remedy {
  const read = `read it as ${found.fourcc.trim()}`;
  if (found.planar && stated.planar) {
    const changes = [
      found.redFirst !== stated.redFirst && 'invert bit 0 of CAMCR.DTARY (Cb and Cr are exchanged)',
      found.halveChroma !== stated.halveChroma && `set CDOCR.CDS to ${Number(found.halveChroma)}`,
    ];
    const text = `${changes.filter(Boolean).join(' and ')}, or ${read}`;
    return changes[1]
      ? { rule: 'chroma-sampling', field: 'CDS', text }
      : { rule: 'component-order', field: 'DTARY', text };
  }
  if (!found.planar && withPairsExchanged(found)?.fourcc === stated.fourcc)
    return { rule: 'byte-order', field: 'COBS', text: `invert CDOCR.COBS, or ${read}` };
  const bothYcbcr = [found, stated].every((format) => format.planar || format.encoding.kind === 'ycbcr');
  if (found.planar !== stated.planar && bothYcbcr)
    return {
      rule: 'format-differs',
      field: 'JPG',
      text: `set CAMCR.JPG to ${Number(found.planar)}, or ${read}`,
    };
  return {
    rule: bothYcbcr ? 'component-order' : 'format-differs',
    text: `change the sensor's output, or ${read}`,
  };
}

export function swapRemedy(swap: number): Remedy {
  const bits = Object.entries(swapFields(swap)).flatMap(([name, set]) => (set ? [] : [name as FieldName]));
  const text = `${SWAP_EFFECTS[swap]}: invert CDOCR.${bits.join(', ')} (if CDOCR[2:0] is ${ALL_SWAPS ^ swap}, make it ${ALL_SWAPS})`;
  return { rule: 'byte-order', field: bits[0], text };
}

export function remediesFor(
  { format, width, stride, swap, exchanged }: BufferReading,
  stated: StatedLayout,
): Remedy[] {
  const tight = lineBytes(format, width);
  const remedies: (Remedy | false | undefined)[] = [
    swap !== 0 && swapRemedy(swap),
    exchanged && {
      rule: 'component-order',
      field: 'DTARY',
      text: 'luma and chroma are exchanged: invert bit 1 of CAMCR.DTARY',
    },
    stated.format && format !== stated.format && formatRemedy(format, stated.format),
    stride !== tight &&
      stride !== stated.stride &&
      (stated.size?.width ?? width) === width && {
        rule: 'fetch-stride',
        field: 'CHDW',
        text: `lines are ${stride} bytes apart: read them so, or set CDWDR to ${tight}`,
      },
  ];
  return remedies.filter((remedy) => typeof remedy === 'object');
}

/** The buffer does not say what the registers hold, so the finding has no `fix`. */
export function findingFor(
  { rule, field, text }: Remedy,
  evidence: string,
  severity: Finding['severity'],
): Finding {
  const message = `${text.charAt(0).toUpperCase()}${text.slice(1)}. ${evidence}`;
  return createFinding(rule, message, {
    severity,
    register: field ? FIELD[field].register : null,
    field: field ?? null,
    evidence: EVIDENCE.buffer,
  });
}
