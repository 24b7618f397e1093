/** Loads a dump into the unit, fills in what it may fairly lack, and captures one frame. */

import type { Board } from '../../../emulator/board.js';
import {
  extract,
  MIRROR_OFFSET,
  PLANE_B_OFFSET,
  REGISTER,
  type RegisterName,
} from '../../../emulator/ceu/registers/fields.js';
import { fieldsOf, lacksSize } from '../../../emulator/validator/unknown.js';
import type { Recording, Step } from '../../../readers/registers/recording.js';
import { placeIn } from '../../../readers/registers/recording.js';
import { ESSENTIAL, type Gaps, gapsIn, reportAbsent } from './gaps.js';
import { explainFlags } from './input-findings.js';
import { Pacer } from './pacer.js';
import { type LastWrites, setupOn, standInAddresses, standInPlaneB, standInShape } from './stand-ins.js';

/** State, not set-up. */
const NOT_LOADED: readonly RegisterName[] = ['CAPSR', 'CETCR', 'CSTSR', 'CDSSR'];

export interface Replayed {
  readonly gaps: Gaps;
  /** The registers that hold stand-ins, and not values from the input. */
  readonly standIns: readonly RegisterName[];
  /** Nothing says how large a frame is, so none was captured. */
  readonly sizeless: boolean;
}

/** The mirror shows the plane that is not in use, unless that is given too. */
function valuesOf({ steps }: Recording): LastWrites {
  const values = new Map<number, Step>();
  for (let index = 0; index < steps.length; index++) {
    const step = steps.at(index);
    if (step.kind === 'write') values.set(step.offset, step);
  }
  const idle = extract('CRST', values.get(REGISTER.CSTSR.offset)?.value ?? 0) ? 0 : PLANE_B_OFFSET;
  for (const step of [...values.values()].filter(({ offset }) => offset >= MIRROR_OFFSET)) {
    const offset = step.offset - MIRROR_OFFSET + idle;
    values.delete(step.offset);
    if (!values.has(offset)) values.set(offset, { ...step, offset });
  }
  return values;
}

function load(board: Board, recording: Recording, values: LastWrites): void {
  for (const step of values.values()) {
    const { offset, value } = step;
    const port = board.ceu.registers.ports.get(offset);
    if (!port || NOT_LOADED.includes(port.register.name)) continue;
    board.validator.place = placeIn(recording, step);
    board.write(offset, value);
  }
  board.validator.place = undefined;
}

/** Assumed: a unit whose clock is stopped reads 0 throughout. */
function reportIfBlank({ validator }: Board, values: LastWrites): void {
  if (values.size < ESSENTIAL.length || [...values.values()].some(({ value }) => value !== 0)) return;
  const problem =
    "Every register reads 0. The unit's module clock may be stopped, in which case writes are lost, or the dump was taken before the driver ran.";
  validator.report({ rule: 'blank-dump', at: null, problem });
}

/** A handler has often cleared CETCR by the time that it is printed, and the event word beside it says what was there. */
function reportFlags({ validator }: Board, recording: Recording, values: LastWrites): void {
  const { events } = recording;
  const dumped = values.get(REGISTER.CETCR.offset);
  for (const flags of [dumped, events]) {
    validator.place = flags && placeIn(recording, flags);
    if (flags) explainFlags(validator, flags.value, flags === events);
  }
  validator.place = undefined;
}

export function replayDump(board: Board, recording: Recording): Replayed {
  const { validator } = board;
  const values = valuesOf(recording);
  const gaps = gapsIn(recording, values);
  load(board, recording, values);
  reportIfBlank(board, values);
  reportFlags(board, recording, values);
  const given = setupOn(board);

  const shape = standInShape(board, gaps);
  const { written, arbitrary } = standInAddresses(board, recording, values, gaps);
  standInPlaneB(board, values);
  const absent = gaps.absent.filter((name) => recording.form === 'list' || !written.includes(name));
  reportAbsent(validator, recording, { ...gaps, absent }, given);
  const placed = written.filter((name) => !arbitrary.includes(name)).flatMap(fieldsOf);
  const unknown = [...gaps.fields, ...arbitrary.flatMap(fieldsOf)].filter((field) => !placed.includes(field));
  validator.assume({ unknown: new Set(unknown) });

  const sizeless = lacksSize(gaps.fields) && !setupOn(board).isStream;
  if (sizeless) validator.judgeAsSet();
  else new Pacer(board).captureOne();
  return { gaps, standIns: [...shape, ...written], sizeless };
}
