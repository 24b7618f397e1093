import { CeuError } from '../base/errors.js';

export type Errno = 'EINVAL' | 'EBUSY' | 'ENOMEM' | 'ETIMEDOUT' | 'ENOIOCTLCMD';

/** A call that a driver refuses, with the errno that Linux would return. */
export class IoctlError extends CeuError {
  override name = 'IoctlError';

  constructor(
    readonly errno: Errno,
    reason: string,
  ) {
    super(`${reason} (${errno})`);
  }
}
