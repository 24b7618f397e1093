/** What a judgement does not cover, so that "no errors" is not taken for more than it is. */
import { FIELD } from '../../../emulator/ceu/registers/fields.js';
import type { Judgement, Unchecked } from '../result.js';

const ORDER: readonly Unchecked['what'][] = ['sensor', 'format', 'buffer', 'cache'];

/** Without being told, a check takes the application to read the bytes as they were sent, and RGB565 as whole words. */
function whyFormatIsOpen({ premises, registers, findings, input, unknown }: Judgement): string | undefined {
  if (input === 'sensor table') return 'The files do not set up the CEU. Add its settings or its registers.';
  if (unknown.includes('CDOCR')) return "The CEU's swaps (CDOCR) are not known. Give their value.";
  if (premises.expect !== undefined) return undefined;
  const exchangesPairs = (Number(registers.CDOCR) & FIELD.COBS.mask) === 0;
  const isUsual = premises.signal?.includes(':RGB565_')
    ? premises.signal.includes('RGB565_BE') === exchangesPairs
    : premises.signal !== undefined &&
      !findings.some(({ rule, severity }) => /^(?:byte|component)-order$/.test(rule) && severity === 'note');
  return isUsual ? undefined : 'Nothing says which format the application reads. Give it with --expect.';
}

/** `known` are the reasons that came up on the way. They say more than the general ones here, so they come first. */
export function uncheckedIn(
  judgement: Judgement,
  known: readonly Unchecked[],
  hasBuffer: boolean,
): Unchecked[] {
  const { premises, findings } = judgement;
  const isUntouched = findings.some(({ rule, leads }) => rule === 'signal-assumed' && leads);
  const isSensorOpen = premises.signal === undefined || isUntouched;
  const general: Record<Unchecked['what'], string | false | undefined> = {
    sensor:
      isSensorOpen &&
      `${isUntouched ? 'Nothing programs the sensor' : "The signal was worked out from the CEU's own settings, so the two cannot disagree"}. Give the sensor's table with --sensor-init, or --signal.`,
    format: whyFormatIsOpen(judgement),
    buffer: !hasBuffer && 'Nothing says how large the buffer is. Give it with --buffer ADDRESS+BYTES.',
    cache: undefined,
  };
  return ORDER.flatMap((what) => {
    const why =
      (what === 'sensor' && !isSensorOpen ? undefined : known.find((one) => one.what === what)?.why) ??
      general[what];
    return why ? { what, why } : [];
  });
}
