/** Judges one instance of a project: works out its registers, runs them, and restates what is found. */

import type { Finding } from '../../../base/finding.js';
import { isFault } from '../../../base/finding.js';
import { hex } from '../../../base/notation.js';
import { REGISTER, type RegisterName } from '../../../emulator/ceu/registers/fields.js';
import type { BusCode, PixelFormat } from '../../../pipeline/formats.js';
import type { Instance } from '../../../readers/fsp/instance.js';
import { MEMBER_BITS, type Member } from '../../../readers/fsp/settings.js';
import { type Hints, type Recording, StepList } from '../../../readers/registers/recording.js';
import type { SetUp } from '../../set-up.js';
import { listed } from '../../text/lists.js';
import { constraintsOf } from '../board/drivers/constraints.js';
import { fspRegisters, type Registers } from '../board/drivers/fsp.js';
import { linuxRegisters } from '../board/drivers/linux.js';
import type { Buffer } from '../evidence/buffer.js';
import { changedSettings, fixedValues, isMoot, restated, type Situation } from '../explain/as-settings.js';
import type { Judgement } from '../result.js';
import { judgeRecording } from './recording.js';

export interface InstanceUnderTest {
  readonly instance: Instance;
  readonly buffer: Buffer;
  readonly format: PixelFormat | undefined;
  /** What the sensor sends, if that is known. */
  readonly sent: BusCode | undefined;
  readonly hints: Hints;
  /** What the application writes itself after the driver is opened. */
  readonly overrides: Registers;
  textOf(file: string): string;
}

/** A fix can uncover another fault, so the settings are judged again, up to this many times. */
const MOST_ROUNDS = 4;

const registersOf = (
  { buffer, format, sent, overrides }: InstanceUnderTest,
  { form, values, isNew }: Instance,
): Registers => ({
  ...(form === 'Linux'
    ? linuxRegisters(values, format, sent, buffer.address)
    : fspRegisters(values, isNew, buffer.address)),
  ...overrides,
});

/** The registers that change with a member whose value is not known, each with what it needs. */
function unknownRegisters(subject: InstanceUnderTest, instance: Instance): Map<RegisterName, string[]> {
  const found = new Map<RegisterName, string[]>();
  const unknowns = Object.entries(instance.unknown) as [Member, string[]][];
  const probe = (member: Member, value: number): Registers => {
    const others = Object.fromEntries(unknowns.map(([other]) => [other, 1]));
    return registersOf(subject, {
      ...instance,
      values: { ...instance.values, ...others, [member]: value % 2 ** MEMBER_BITS[member] },
    });
  };
  for (const [member, needs] of unknowns) {
    const probes = [0, 1, 2, 0x1040].map((value) => probe(member, value));
    for (const name of Object.keys(REGISTER) as RegisterName[])
      if (probes.some((one) => one[name] !== probes[0]?.[name]))
        found.set(name, [...new Set([...(found.get(name) ?? []), ...needs])]);
  }
  return found;
}

function recordingOf(subject: InstanceUnderTest, instance: Instance): Recording {
  const unknown = unknownRegisters(subject, instance);
  const { line } = instance.place;
  const steps = new StepList();
  for (const [name, value] of Object.entries(registersOf(subject, instance)) as [RegisterName, number][])
    if (!unknown.has(name))
      steps.push({ kind: 'write', offset: REGISTER[name].offset, value, bytes: 4, line });
  return {
    ...subject.hints,
    file: instance.place.file,
    kind: 'dump',
    form: 'code',
    steps,
    unknown: [...unknown].map(([name, needs]) => ({
      offset: REGISTER[name].offset,
      line,
      needs,
      text: '',
      why: 'a setting is not a number',
    })),
    unreadable: [],
    unreadableCount: 0,
    guessedBase: undefined,
  };
}

/** With no signal, a crop or a swap says nothing: the signal that it is measured against was made up to fit. */
const restsOnGuess = ({ rule, severity }: Finding, { premises }: Judgement): boolean =>
  premises.signal === undefined && severity === 'note' && (rule === 'window-crops' || rule === 'byte-order');

/** The validator's finding names registers, and these users have only settings. */
function unknownSettings(finding: Finding, instance: Instance, { frames }: Judgement): Finding {
  const members = Object.keys(instance.unknown);
  const needs = [...new Set(Object.values(instance.unknown).flat())];
  const at = { file: instance.place.file };
  if (needs.join() === '--size') {
    const message =
      'A devicetree has no size, so no frame is captured. Give the format that the application sets, with --size and --expect.';
    return { ...finding, ...at, severity: 'note', message };
  }
  const structures = needs.filter((name) => /_cfg(_t)?$|^p_extend$/.test(name));
  const names = needs.filter((name) => !structures.includes(name) && name !== '--size');
  const message = [
    structures.length > 0
      ? `The files do not have ${listed(structures)}`
      : `${listed(members)} of ${instance.name} cannot be worked out`,
    `, so the settings are not all checked${frames === 0 ? ' and no frame is captured' : ''}. `,
    names.length > 0
      ? `Give the header that defines ${listed(names)}, or ${names.map((name) => `-D ${name}=VALUE`).join(' ')}.`
      : "Give the project's folder.",
  ];
  return { ...finding, ...at, message: message.join('') };
}

export async function judgeInstance(subject: InstanceUnderTest, setUp: SetUp): Promise<Judgement> {
  const { buffer, format, sent, overrides, textOf } = subject;
  const pixelBytes = sent?.encoding.bytes ?? (format?.planar === false ? format.encoding.bytes : undefined);
  const board = { ...setUp.board, buffer: buffer.ranges };
  const run = async (
    instance: Instance,
    watched: boolean,
  ): Promise<{ result: Judgement; situation: Situation; findings: Finding[] }> => {
    const supervise = watched ? setUp.supervise : undefined;
    const result = await judgeRecording(recordingOf(subject, instance), {
      ...setUp,
      board,
      supervise,
      constraints: constraintsOf(instance),
    });
    const situation = { instance, registers: registersOf(subject, instance), overrides, pixelBytes, textOf };
    return {
      result,
      situation,
      findings: result.findings
        .filter((finding) => !isMoot(finding, instance) && !restsOnGuess(finding, result))
        .map((finding) =>
          finding.rule === 'value-unknown' ? unknownSettings(finding, instance, result) : finding,
        ),
    };
  };

  const first = await run(subject.instance, true);
  let { values } = subject.instance;
  for (let [round, last] = [1, first]; ; round++) {
    const next = fixedValues(last.situation, last.findings.filter(isFault));
    if (changedSettings(values, next).length === 0) break;
    values = next;
    if (round === MOST_ROUNDS) break;
    last = await run({ ...subject.instance, values }, false);
  }

  const { result, situation, findings } = first;
  // Show what the driver wrote. The registers differ by now: they drop bits, and a capture has run.
  const written = Object.entries(situation.registers).filter(
    ([name]) => !result.unknown.includes(name as RegisterName),
  );
  const placed = buffer.standsIn
    ? (['CDAYR', 'CDACR'] as const).filter((name) => name in situation.registers)
    : [];
  return {
    ...result,
    registers: {
      ...result.registers,
      ...Object.fromEntries(written.map(([name, value]) => [name, hex(value)])),
    },
    unknown: [...result.unknown, ...placed],
    findings: restated(situation, findings, values),
  };
}
