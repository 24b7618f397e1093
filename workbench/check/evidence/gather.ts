/** The first step of a check: reads the files, and says what they set up. It gives no verdict. */
import { sensorToRunWith } from './camera.js';
import type { Evidence } from './evidence.js';
import type { Input } from './files.js';
import type { EvidenceLog } from './log.js';
import type { EvidenceOptions } from './options.js';
import { readProject } from './project.js';
import { gatherRegisters } from './registers.js';
import { gatherSettings } from './settings.js';

/** `tableFiles` are there only for `--sensor-init`. */
export async function gatherEvidence(
  inputs: readonly Input[],
  tableFiles: readonly Input[],
  options: EvidenceOptions,
  log: EvidenceLog,
): Promise<Evidence> {
  const project = await readProject(inputs, { ...options, ...sensorToRunWith(options) }, tableFiles, log);
  return project.instances.length > 0
    ? gatherSettings(project, options, log)
    : gatherRegisters(project, options, log);
}
