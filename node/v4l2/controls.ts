/** The sharpness control, and the events that tell one open file when another changes it. */
import type { Driver } from '../../emulator/driver/driver.js';
import {
  type AnswerTo,
  type ArgumentOf,
  type Caller,
  CallRefusal,
  type Handlers,
  type OpenFile,
  refuseUnless,
} from './call.js';
import { decodeAll, encode } from './struct.js';
import { extControl } from './videodev2.js';

const CTRL_CLASS_USER = 0x00980000;
const CTRL_TYPE = { INTEGER: 1, CTRL_CLASS: 6 };
const CTRL_FLAG = { READ_ONLY: 0x04, WRITE_ONLY: 0x40, NEXT_COMPOUND: 0x40000000, NEXT_CTRL: 0x80000000 };
const CTRL_ID_MASK = 0x0fffffff;
const CTRL_WHICH = { CUR_VAL: 0, DEF_VAL: 0x0f000000 };
const CID_MAX_CTRLS = 1024;
const EVENT = { ALL: 0, CTRL: 3 };
const EVENT_SUB_FL = { SEND_INITIAL: 1, ALLOW_FEEDBACK: 2 };
const EVENT_CTRL_CH = { VALUE: 1, FLAGS: 2 };

/** The title of the group, which V4L2 lists as a control that can be neither read nor written. */
const HEADING = {
  id: CTRL_CLASS_USER + 1,
  name: 'User Controls',
  type: CTRL_TYPE.CTRL_CLASS,
  flags: CTRL_FLAG.READ_ONLY | CTRL_FLAG.WRITE_ONLY,
  minimum: 0,
  maximum: 0,
  step: 0,
  default_value: 0,
};
const SHARPNESS = {
  id: CTRL_CLASS_USER + 0x91b,
  name: 'Sharpness',
  type: CTRL_TYPE.INTEGER,
  flags: 0,
  minimum: 0,
  maximum: 1,
  step: 1,
  default_value: 1,
};
const CONTROLS = [HEADING, SHARPNESS];

const controlWith = (id: number): typeof SHARPNESS | undefined =>
  CONTROLS.find((control) => control.id === (id & CTRL_ID_MASK));

function query(id: number): typeof SHARPNESS {
  refuseUnless(id & CTRL_FLAG.NEXT_CTRL || !(id & CTRL_FLAG.NEXT_COMPOUND));
  const control =
    id & CTRL_FLAG.NEXT_CTRL ? CONTROLS.find((next) => next.id > (id & CTRL_ID_MASK)) : controlWith(id);
  refuseUnless(control);
  return control;
}

/** Why a control cannot be read or written, if it cannot. */
function obstacle(id: number): CallRefusal['errno'] | undefined {
  const control = controlWith(id);
  if (control === SHARPNESS) return undefined;
  return control ? 'EACCES' : 'EINVAL';
}

/** An integer control takes the nearest value in its range. */
const nearest = (value: number): 0 | 1 => (value > 0 ? 1 : 0);

interface Listener {
  /** The flags of its subscriptions, by control. */
  readonly subscriptions: Map<number, number>;
  /** Like the kernel, we keep only the latest event of a control. */
  pending: { readonly changes: number; readonly sequence: number; readonly time: number } | undefined;
  sent: number;
}

export class Controls {
  private readonly listeners = new Map<OpenFile, Listener>();

  constructor(
    private readonly driver: Driver,
    private readonly now: () => number,
    private readonly changed: () => void,
  ) {}

  readonly ioctls: Handlers = {
    QUERYCTRL: ({ id }) => query(id),
    QUERY_EXT_CTRL: ({ id }) => {
      const control = query(id);
      const wide = (name: 'minimum' | 'maximum' | 'step' | 'default_value'): bigint => BigInt(control[name]);
      const range = { minimum: wide('minimum'), maximum: wide('maximum'), step: wide('step') };
      return { ...control, ...range, default_value: wide('default_value'), elem_size: 4, elems: 1 };
    },
    QUERYMENU: () => {
      throw new CallRefusal('EINVAL');
    },
    G_CTRL: ({ id }) => {
      refuseUnless(!obstacle(id), obstacle(id));
      return { id, value: this.driver.sharpness };
    },
    S_CTRL: ({ id, value }, file) => {
      refuseUnless(!obstacle(id), obstacle(id));
      return { id, value: this.set(value, file) };
    },
    G_EXT_CTRLS: (list, _, caller) =>
      this.each(list, caller, 'get', () =>
        list.which === CTRL_WHICH.DEF_VAL ? SHARPNESS.default_value : this.driver.sharpness,
      ),
    TRY_EXT_CTRLS: (list, _, caller) => this.each(list, caller, 'try', nearest),
    S_EXT_CTRLS: (list, file, caller) => this.each(list, caller, 'set', (value) => this.set(value, file)),

    SUBSCRIBE_EVENT: (subscription, file) => {
      const { type, id, flags } = subscription;
      refuseUnless(type === EVENT.CTRL && controlWith(id));
      const listener = this.listeners.get(file) ?? { subscriptions: new Map(), pending: undefined, sent: 0 };
      this.listeners.set(file, listener);
      if (listener.subscriptions.has(id)) return subscription;
      listener.subscriptions.set(id, flags);
      if (id === SHARPNESS.id && flags & EVENT_SUB_FL.SEND_INITIAL)
        this.tell(listener, EVENT_CTRL_CH.VALUE | EVENT_CTRL_CH.FLAGS);
      return subscription;
    },
    UNSUBSCRIBE_EVENT: (subscription, file) => {
      const listener = this.listeners.get(file);
      if (subscription.type === EVENT.ALL) listener?.subscriptions.clear();
      if (subscription.type === EVENT.CTRL) listener?.subscriptions.delete(subscription.id);
      if (listener && !listener.subscriptions.has(SHARPNESS.id)) listener.pending = undefined;
      return subscription;
    },
    DQEVENT: async (_, file, caller) => {
      for (;;) {
        const event = this.takeEvent(file);
        if (event) return event;
        refuseUnless(!caller.nonBlocking, 'ENOENT');
        await caller.sleep();
      }
    },
  };

  hasEvent(file: OpenFile): boolean {
    return this.listeners.get(file)?.pending !== undefined;
  }

  release(file: OpenFile): void {
    this.listeners.delete(file);
  }

  /** Checks a whole list of controls, and only then gives each the value that `use` answers. */
  private async each(
    list: ArgumentOf<'G_EXT_CTRLS'>,
    caller: Caller,
    purpose: 'get' | 'try' | 'set',
    use: (value: number) => number,
  ): Promise<AnswerTo<'G_EXT_CTRLS'>> {
    const { which, count, controls: address } = list;
    const whole = { ...list, error_idx: count };
    const groups = [CTRL_WHICH.CUR_VAL, CTRL_CLASS_USER, ...(purpose === 'get' ? [CTRL_WHICH.DEF_VAL] : [])];
    if (!groups.includes(which) || count > CID_MAX_CTRLS) throw new CallRefusal('EINVAL', whole);
    if (count === 0) return whole;

    const controls = decodeAll(extControl, await caller.load(address, count * extControl.size));
    for (const [index, { id }] of controls.entries()) {
      const errno = obstacle(id);
      // Only a trial says which control is at fault. For the others, an index would mean that some were done.
      if (errno) throw new CallRefusal(errno, purpose === 'try' ? { ...list, error_idx: index } : whole);
    }
    caller.store(
      address,
      encode(extControl, ...controls.map((control) => ({ ...control, value: use(control.value) }))),
    );
    return whole;
  }

  private set(asked: number, by: OpenFile): number {
    const value = nearest(asked);
    if (value === this.driver.sharpness) return value;
    this.driver.setSharpness(value);
    this.changed();
    for (const [file, listener] of this.listeners) {
      const flags = listener.subscriptions.get(SHARPNESS.id);
      if (flags !== undefined && (file !== by || flags & EVENT_SUB_FL.ALLOW_FEEDBACK))
        this.tell(listener, EVENT_CTRL_CH.VALUE);
    }
    return value;
  }

  private tell(listener: Listener, changes: number): void {
    const earlier = listener.pending?.changes ?? 0;
    listener.pending = { changes: changes | earlier, sequence: listener.sent++, time: this.now() };
  }

  private takeEvent(file: OpenFile): AnswerTo<'DQEVENT'> | undefined {
    const listener = this.listeners.get(file);
    if (!listener?.pending) return undefined;
    const { changes, sequence, time } = listener.pending;
    listener.pending = undefined;
    const timestamp = { tv_sec: BigInt(Math.floor(time / 1e9)), tv_nsec: BigInt(time % 1e9) };
    const ctrl = { ...SHARPNESS, changes, value: this.driver.sharpness };
    return { type: EVENT.CTRL, id: SHARPNESS.id, ctrl, sequence, timestamp };
  }
}
