/** What a server's answer to `qSupported` says of it. */

export interface ServerFeatures {
  readonly packetSize: number;
  readonly hasNoAckMode: boolean;
  readonly isPyocd: boolean;
}

/** pyOCD fails on the bare word, so the list holds two features. They bear only on stop replies. */
export const FEATURE_QUERY = 'qSupported:swbreak+;hwbreak+';

/** What every server takes, for one that does not say. */
const USUAL_PACKET = 256;

/** No server gives its name. This is how pyOCD's list has begun since 0.13. */
const PYOCD_FEATURES = 'qXfer:features:read+;QStartNoAckMode+;qXfer:threads:read+;QNonStop+;PacketSize=';

export function featuresIn(reply: string): ServerFeatures {
  const stated = /PacketSize=([0-9a-f]{1,8})/i.exec(reply)?.[1];
  return {
    packetSize: stated === undefined ? USUAL_PACKET : Number.parseInt(stated, 16),
    hasNoAckMode: reply.split(';').includes('QStartNoAckMode+'),
    isPyocd: reply.startsWith(PYOCD_FEATURES),
  };
}

/** Whether the target is left as it was found. Mostly the server decides. */
export const TARGET_STATES = {
  pyocd:
    'pyOCD halts the target when a client connects, and resumes it when the last one leaves. To keep it halted, leave your debugger connected',
  resumed: 'it was running; the server halted it for the read, and was told to resume it',
  untouched:
    'no halt or resume was sent. If it was running, the server has probably halted it: OpenOCD and QEMU do so when a client connects',
} as const;
