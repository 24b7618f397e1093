/** Ways to get the data pins D7 to D0 wrong, and what each makes of a byte. */

export const DATA_PINS = 8;

export type PinFault =
  /** The sensor's D0 is on the unit's D`pins`; a negative number moves the data down. Open pins read 0. */
  | { readonly kind: 'bus-shifted'; readonly pins: number }
  | { readonly kind: 'bus-reversed' }
  | { readonly kind: 'bus-stuck'; readonly pin: number; readonly level: number };

export const isPinFault = (fault: { readonly kind: string }): fault is PinFault =>
  fault.kind.startsWith('bus-');

export const bitOf = (byte: number, pin: number): number => (byte >> pin) & 1;

/** The bit that arrives on a pin. */
function seenOn(pin: number, sent: number, fault: PinFault): number {
  if (fault.kind === 'bus-reversed') return bitOf(sent, DATA_PINS - 1 - pin);
  if (fault.kind === 'bus-stuck') return pin === fault.pin ? fault.level : bitOf(sent, pin);
  return pin >= fault.pins ? bitOf(sent, pin - fault.pins) : 0;
}

/** From the byte that is sent to the byte that is seen. */
export const pinTable = (fault: PinFault): Uint8Array =>
  Uint8Array.from({ length: 2 ** DATA_PINS }, (_, sent) => {
    let seen = 0;
    for (let pin = 0; pin < DATA_PINS; pin++) seen |= seenOn(pin, sent, fault) << pin;
    return seen;
  });
