/** The sources that an image was built from: where its files are now, and its faults as changes to them. */

import { dirname, isAbsolute, join, relative } from 'node:path';
import { CeuError } from '../../base/errors.js';
import { type Finding, isFault } from '../../base/finding.js';
import type { ProjectFile } from '../../workbench/check/evidence/files.js';
import type { FinishedRun } from '../../workbench/run/project-terms.js';
import type { ImageRunResult } from '../../workbench/run/result.js';
import { codecs } from '../codecs.js';
import { existsSync } from '../files/system.js';
import { buildOf, changedSince, projectAround } from '../project/build.js';
import { isFolder, isWithin, loadFiles, withSlashes } from '../project/folder.js';

export interface RestatedRun {
  readonly result: ImageRunResult;
  /** The project's files, if they were read, and those of them that the safe fixes change, as they would be. */
  readonly files: readonly ProjectFile[];
  readonly fixed: readonly ProjectFile[];
}

/** What is wrong with a sensor's set-up is at a row of its table, or a setting of the I²C driver. */
const hasFix = (finding: Finding): boolean =>
  isFault(finding) &&
  (Object.keys(finding.fix).length > 0 || finding.writes !== undefined || finding.rule.startsWith('sensor-'));

export class ImageProject {
  private readonly folder: string | undefined;
  private readonly paths = new Map<string, string>();

  constructor(
    private readonly image: string | undefined,
    private readonly named: string | undefined,
  ) {
    if (named !== undefined && !isFolder(named))
      throw new CeuError(
        `--project takes the project's folder, and ${named} is a file; try ${dirname(named)}`,
      );
    this.folder = named ?? (image === undefined ? undefined : projectAround(image));
  }

  /** The image may have been built in another folder or on another computer. What is not found stays as it is. */
  pathOf(recorded: string): string {
    const path = this.paths.get(recorded) ?? withSlashes(this.find(recorded) ?? recorded);
    this.paths.set(recorded, path);
    return path;
  }

  /** Reading a project takes time, so it is left alone unless there is something to fix. */
  async restate(run: FinishedRun, wantsPatch = false): Promise<RestatedRun> {
    const { folder, image } = this;
    const { result } = run;
    const noting = (sentence: string | undefined, findings = result.findings): ImageRunResult => ({
      ...result,
      findings,
      assumed: sentence ? [...result.assumed, sentence] : result.assumed,
    });
    if (folder === undefined || !result.findings.some(hasFix)) return { result, files: [], fixed: [] };
    const [{ inProjectTerms }, { loadCParser }] = await Promise.all([
      import('../../workbench/run/project-terms.js'),
      import('../c-parser.js'),
    ]);
    try {
      const files = await loadFiles([folder]);
      const { findings, fixed } = await inProjectTerms(run, files, {
        codecs,
        loadParser: loadCParser,
        wantsPatch,
      });
      const newer = image && changedSince(folder, buildOf(folder), image);
      const doubt = newer && `The image is taken to be built from ${folder}, though ${newer} is newer.`;
      return { result: noting(doubt, findings), files, fixed };
    } catch (error) {
      // The run stands by itself, and its findings then name registers.
      if (!(error instanceof CeuError)) throw error;
      return { result: noting(`The project is left out: ${error.message}.`), files: [], fixed: [] };
    }
  }

  private find(recorded: string): string | undefined {
    // To look for a file on a Windows share would be to contact the server that the image names.
    const isLocal = !recorded.startsWith('//');
    if (isLocal && this.named === undefined && isAbsolute(recorded) && existsSync(recorded))
      return isWithin('.', recorded) ? relative('.', recorded) : recorded;
    const beside = this.image === undefined ? [] : [dirname(this.image), join(dirname(this.image), '..')];
    const roots = this.folder === undefined ? beside : [this.folder, ...beside];
    const names = recorded.split('/').filter((name) => name !== '' && !name.endsWith(':'));
    return names.flatMap((_, from) => roots.map((root) => join(root, ...names.slice(from)))).find(existsSync);
  }
}
