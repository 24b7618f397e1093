/** What the catalogue says of each rule. */

/**
 * `error`: the frame is lost, is not what was expected, or overruns memory. `warning`: the manual forbids it, or
 * it is probably unintended. `note`: advice.
 */
export const SEVERITIES = ['error', 'warning', 'note'] as const;
export type Severity = (typeof SEVERITIES)[number];

/** What a rule can rest on. */
export const EVIDENCE = {
  manual: 'RZ/A1L hardware manual',
  ra8: 'RA8P1 hardware manual',
  drivers: "RZ/A1L hardware manual and Renesas' drivers",
  svd: "Renesas' RA8 register descriptions",
  linux: 'RZ/A1L hardware manual and the Linux driver',
  inferred: 'inferred from how the unit works; no source states it',
  comparison: 'comparison with the signal, format or buffer given',
  map: "the chip's memory map, from linker scripts, debugger set-ups and manuals",
  input: 'the dump or trace itself',
  program: 'the running program itself',
  sensor: "the sensor's datasheet and public drivers",
  project: "the project's own files, and how its driver uses them",
  buffer: 'the bytes of the buffer itself',
} as const;

export interface Rule {
  /** The usual one. A finding may have another, by what the violation does to the frame. */
  readonly severity: Severity;
  readonly evidence: keyof typeof EVIDENCE;
  /** What must hold. */
  readonly summary: string;
  /** What it points out may be deliberate, so it is silent where the built-in driver was asked for it. */
  readonly guessesIntent?: boolean;
  /** Why its fix is never applied unseen. */
  readonly caveat?: string;
}

/** Rules by their ids. */
export type RuleGroup = Readonly<Record<string, Rule>>;
