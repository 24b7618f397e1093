import { CeuError } from '../../base/errors.js';

export const PORT_COUNT = 15;
export const PINS_PER_PORT = 16;

/** A pin's number is 16 times its port, plus its bit. */
export function parsePin(name: string): number {
  const [, port, position] = /^P([0-9A-E])_?(0\d|1[0-5])$/i.exec(name.trim()) ?? [];
  if (port === undefined)
    throw new CeuError(
      `"${name}" is not a pin; write P, the port and two digits from 00 to 15, such as P008 or PB03`,
    );
  return PINS_PER_PORT * Number.parseInt(port, 16) + Number(position);
}

export const portOf = (pin: number): number => Math.floor(pin / PINS_PER_PORT);
export const portName = (port: number): string => port.toString(16).toUpperCase();

export const pinName = (pin: number): string =>
  `P${portName(portOf(pin))}${String(pin % PINS_PER_PORT).padStart(2, '0')}`;
