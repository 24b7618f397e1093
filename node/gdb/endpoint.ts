import { CeuError } from '../../base/errors.js';
import { parseWhole } from '../../base/notation.js';
import { parsed } from '../../base/values.js';

export interface Endpoint {
  readonly host: string;
  readonly port: number;
}

export function parseEndpoint(text: string): Endpoint {
  const [, bracketed, plain, port] = /^\s*(?:tcp:)?(?:\[([^\]]+)\]|([^\s:/]*)):(\d+)\s*$/.exec(text) ?? [];
  if (port === undefined)
    throw new CeuError(
      `"${text}" is not HOST:PORT, such as localhost:3333 (OpenOCD, pyOCD), localhost:2331 (J-Link) or localhost:1234 (QEMU)`,
    );
  return { host: bracketed ?? (plain || 'localhost'), port: parseWhole(port, 'the port', 1, 65535) };
}

export const endpoint = parsed('HOST:PORT', (text) => {
  parseEndpoint(text);
  return text.trim();
});
