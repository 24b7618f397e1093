/** A run of a project's built image, in the terms of a check. */
import { createFinding, type Finding } from '../../../base/finding.js';
import { hex } from '../../../base/notation.js';
import type { Board } from '../../../emulator/board.js';
import { nameOfChip } from '../../../emulator/ceu/chips.js';
import { registersOf } from '../../../emulator/ceu/registers/register-file.js';
import type { RegisterSet } from '../../../emulator/ceu/registers/register-set.js';
import { formatSignal } from '../../../sensors/bus/signal.js';
import { plural } from '../../text/layout.js';
import type { CheckResult, Judgement, SourceUsed } from '../result.js';
import { uncheckedIn } from './unchecked.js';

export interface ImageEvidence extends Pick<Judgement, 'frames' | 'events' | 'picture' | 'raw'> {
  readonly path: string;
  /** It says how large its variables are. */
  readonly hasSymbols: boolean;
  readonly board: Board;
  /** As the last capture found them. */
  readonly registers: RegisterSet;
  readonly findings: readonly Finding[];
  readonly assumed: readonly string[];
}

export function judgeImage(evidence: ImageEvidence): Omit<CheckResult, 'patch' | 'fixedFiles' | 'mend'> {
  const { path, board, frames, events, picture, raw } = evidence;
  const { chip, sensor, validator } = board;
  const signal = formatSignal(sensor.signal());
  const written = sensor.device?.registers.written.size ?? 0;
  const notes = evidence.assumed.map((sentence) => createFinding('setting-assumed', sentence));
  const judged: Judgement = {
    chip: chip.id,
    input: 'image',
    signal,
    premises: {
      chip: nameOfChip(chip),
      signal: written > 0 ? signal : undefined,
      expect: validator.intent.expect?.fourcc,
    },
    registers: Object.fromEntries(
      registersOf(chip).map(({ name }) => [name, hex(evidence.registers.get(name))]),
    ),
    unknown: [],
    frames,
    events,
    findings: [...evidence.findings, ...notes],
    picture,
    raw,
  };
  const sources: SourceUsed[] = [
    { what: 'image', value: 'it was run; --from sources reads the sources instead', from: path },
    { what: 'sensor', value: sensor.name, from: path },
    ...(written > 0
      ? [{ what: 'table', value: `writes to ${plural(written, 'register')}`, from: path }]
      : []),
  ];
  const open = [
    { what: 'sensor', why: 'The image writes nothing to the sensor. Name the right one with --sensor.' },
    ...(evidence.hasSymbols
      ? []
      : [
          {
            what: 'buffer',
            why: 'The image has no symbols to say how large the buffer is. Build an ELF file.',
          } as const,
        ]),
  ] as const;
  return { ...judged, instances: [], sources, candidates: [], unchecked: uncheckedIn(judged, open, true) };
}
