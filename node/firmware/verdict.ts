import { causeFirst, type Finding } from '../../base/finding.js';
import { formatDuration } from '../../base/notation.js';
import type { Board } from '../../emulator/board.js';
import type { BoardSettings } from '../../emulator/board-options.js';
import { endedEarly, failed, forgiven, tooFewFrames, unnoticedEnd } from '../../workbench/run/findings.js';
import { killed, NOT_CONNECTED, notConnected, placeIn, stuck, trapped } from './findings.js';
import type { Ending } from './program.js';
import type { RuntimeSession } from './session.js';

interface Limits {
  /** Real nanoseconds. */
  readonly timeout: number;
  readonly frames?: number | undefined;
}

function stuckFinding({ watchdog, kit, callers }: RuntimeSession): Finding {
  const forKey =
    `The program was waiting for a key on RTT, ${kit.awaitedInput === 'ended' ? 'and standard input had ended' : 'and none came'}. ` +
    'Give it the keys a line at a time, as in `echo 2 | ceu run ...` or `yes 2 | ceu run ...`';
  return stuck(watchdog.complaint(placeIn(callers), kit.awaitedInput && forKey));
}

/** FSP's `main` returns 0 whatever has happened, so there the frames are the only sign of success. */
function shortfall({ watchdog, kit }: RuntimeSession, wanted: number | undefined): Finding[] {
  const severity = kit.present && wanted ? 'error' : 'warning';
  if (watchdog.firstIsUnfinished) return [{ ...endedEarly(), severity }];
  const least = wanted ?? Number(kit.present);
  return watchdog.frames < least ? [{ ...tooFewFrames(watchdog.frames, least), severity }] : [];
}

function endingFindings(
  session: RuntimeSession,
  { status, signal, timedOut }: Ending,
  { timeout, frames }: Limits,
): Finding[] {
  const { fatal, stopped, connected, watchdog, kit } = session;
  if (fatal) return [fatal];
  if (kit.trap) return [trapped(kit.trap, placeIn(session.callers))];
  if (stopped === 'stuck') return [stuckFinding(session)];
  if (stopped)
    return watchdog.hasRunOut && watchdog.endIsUnnoticed ? [unnoticedEnd(placeIn(session.callers))] : [];
  if (timedOut) {
    const stop = `was stopped after ${formatDuration(timeout)} of real time (--timeout)`;
    if (!connected) return [stuck(`The program ${stop}. ${NOT_CONNECTED}`)];
    const endless = `The program ${stop} and ${watchdog.frames} frames. If it is meant to go on for ever, give --frames.`;
    return [stuck(watchdog.frames > 1 ? endless : `${watchdog.situation}. It ${stop}.`)];
  }
  if (signal) return [killed(signal, connected ? '' : ` ${NOT_CONNECTED}`)];
  return [
    ...(connected ? shortfall(session, frames) : [notConnected()]),
    ...(status ? [failed(status)] : []),
  ];
}

/** All the findings of a run: the worst first, and what the program did to the CEU ahead of what became of it. */
export function verdictOn(
  board: Board,
  session: RuntimeSession,
  ending: Ending,
  settings: Pick<BoardSettings, 'faults' | 'ignore'> & Limits,
): Finding[] {
  const { faults = [], ignore = [] } = settings;
  const recovered = faults.length > 0 && session.watchdog.lastWasWhole;
  // An address that was never set is one fault, and the validator has named it.
  const unset = board.findings.flatMap(({ rule, register }) => (rule === 'address-unset' ? [register] : []));
  const heeded = (findings: readonly Finding[]): Finding[] =>
    findings.filter(({ rule }) => !ignore.includes(rule));
  const widths = heeded(session.widths.findings);
  if (widths.length > 0 && session.widths.isHabit) return widths;
  return [
    ...(recovered ? board.findings.map(forgiven) : board.findings),
    ...widths,
    ...heeded(session.findings.filter(({ register }) => register === null || !unset.includes(register))),
    ...heeded(endingFindings(session, ending, settings)),
  ].sort(causeFirst);
}
