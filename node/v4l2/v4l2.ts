/** Runs a program that sees the emulator as a V4L2 device. */
import { mkdtempSync, rmSync, statfsSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CeuError } from '../../base/errors.js';
import type { Finding } from '../../base/finding.js';
import { pick } from '../../base/options.js';
import type { Board } from '../../emulator/board.js';
import { pictureOf } from '../../workbench/codecs.js';
import { negotiate } from '../../workbench/negotiate.js';
import type { ReportRecorder } from '../../workbench/report/recorder.js';
import { type DriverCall, REQUEST_OPTIONS } from '../../workbench/request.js';
import { withBoard } from '../../workbench/set-up.js';
import { hasErrors } from '../../workbench/text/findings.js';
import { plural } from '../../workbench/text/layout.js';
import { codecs } from '../codecs.js';
import { loadSetUp } from '../open-board.js';
import { withRecorders } from '../recorders.js';
import { VideoDevice } from './device.js';
import { DEFAULT_DEVICE, type V4l2Settings } from './options.js';
import { inRealTime, onDemand } from './pace.js';
import { requirePreloadable, runProgram } from './program.js';
import { DeviceServer } from './server.js';
import { type Commentator, Session } from './session.js';
import { findShim, requireSupportedHost } from './shim.js';

export interface V4l2Result {
  /** The program's, as a shell would give it. */
  readonly status: number;
  readonly summary: string;
  readonly findings: readonly Finding[];
}

/** 32 buffers of the largest frame. */
const MOST_BUFFER_BYTES = 320 * 2 ** 20;
/** The address of a socket holds 107 characters. */
const LONGEST_PARENT = 80;
/** Where programs learn that a character device is a video device. */
const UEVENT = 'MAJOR=81\nMINOR=255\nDEVNAME=video255\n';

/** For the sockets and the buffers, and the user's alone. It is in memory where there is room. */
function makeFolder(): string {
  for (const parent of ['/dev/shm', tmpdir(), '/tmp']) {
    try {
      const { bavail, bsize } = statfsSync(parent);
      const isTight = parent === '/dev/shm' && bavail * bsize < MOST_BUFFER_BYTES;
      if (!isTight && /^\/[^\s:]*$/.test(parent) && Buffer.byteLength(parent) <= LONGEST_PARENT)
        return mkdtempSync(join(parent, 'ceu-v4l2-'));
    } catch {
      // The next may do.
    }
  }
  throw new CeuError('v4l2 needs a temporary folder, and can write to none of /dev/shm, $TMPDIR and /tmp');
}

/** The device starts as it is after probe, but for what the user has asked for. */
function firstCalls({ crop, size, format, stride }: V4l2Settings): DriverCall[] {
  const setsFormat = [crop, size, format, stride].some((value) => value !== undefined);
  return [...(crop ? [{ crop }] : []), ...(setsFormat ? [{ size, format, stride }] : [])];
}

function summarize({ frames, spoilt }: Session, opens: number, path: string): string {
  if (opens === 0) return `the program never opened ${path} through the C library`;
  return `${plural(frames, 'frame')}${spoilt > 0 ? `, ${spoilt} of them marked as errors` : ''}`;
}

async function writeReport(
  path: string,
  title: string,
  { status, summary, findings }: V4l2Result,
  session: Session,
  recorder: ReportRecorder | undefined,
): Promise<void> {
  const { last, spoilt, gaveUpWaiting } = session;
  const section = {
    title,
    passed: status === 0 && spoilt === 0 && !gaveUpWaiting && !hasErrors(findings),
    problems: status === 0 ? [] : [`The program ended with status ${status}.`],
    facts: [['program', summary]],
    findings,
    recorder,
    plan: last?.plan ?? session.plan,
    picture: last && (await pictureOf(last.bytes, last.layout, codecs)),
  };
  await (await import('../report.js')).writeReport(path, 'ceu v4l2', [section]);
}

export async function runV4l2(
  command: readonly [string, ...string[]],
  settings: V4l2Settings,
  commentator: Commentator,
): Promise<V4l2Result> {
  const { device: path = DEFAULT_DEVICE, report } = settings;
  requireSupportedHost();
  requirePreloadable(command[0]);
  const setUp = await loadSetUp(settings);
  const recorder = report === undefined ? undefined : new (await import('../report.js')).ReportRecorder();
  const folder = makeFolder();
  const removeFolder = (): void => rmSync(folder, { recursive: true, force: true });

  async function serve(board: Board): Promise<{ readonly result: V4l2Result; readonly session: Session }> {
    const first = negotiate(board, { ...pick(REQUEST_OPTIONS, settings), calls: firstCalls(settings) });
    const shim = await findShim(folder);
    const session = new Session(board, first, commentator, report !== undefined);
    for (const count of first.negotiations.keys())
      commentator.negotiated?.({ ...session.plan, negotiations: first.negotiations.slice(0, count + 1) });
    const pace = settings.realTime ? inRealTime(board, first.driver) : onDemand(first.driver);
    const failures: unknown[] = [];
    const server = new DeviceServer(new VideoDevice(board, first.driver, pace, folder, session), (error) => {
      failures[0] ??= error;
    });
    writeFileSync(join(folder, 'uevent'), UEVENT);
    const status = await server
      .listen(folder)
      .then(() => runProgram(command, shim, folder, path))
      .finally(() => server.close());
    if (failures.length > 0) throw failures[0];
    board.reportUnusedFaults();
    return {
      result: { status, summary: summarize(session, server.opens, path), findings: board.findings },
      session,
    };
  }

  process.on('exit', removeFolder);
  try {
    return await withBoard(setUp, async (board) => {
      recorder?.watch(board);
      const { result, session } = await withRecorders(board, settings, () => serve(board));
      if (report !== undefined) await writeReport(report, command.join(' '), result, session, recorder);
      return result;
    });
  } finally {
    process.off('exit', removeFolder);
    removeFolder();
  }
}
