/** `ceu diff FOLDER FOLDER`: the pictures of the same relative path, pair by pair. */
import type { Dirent } from 'node:fs';
import { join } from 'node:path';
import { CeuError } from '../../base/errors.js';
import type { CheckedTolerance } from '../../workbench/diff.js';
import type { RenderedSection } from '../../workbench/report/report.js';
import { PICTURE_NAME } from '../files/images.js';
import { fileError } from '../files/input.js';
import { checkOutputs, writeOutput } from '../files/output.js';
import { listFolder, realpathSync, statSync } from '../files/system.js';
import { junitXml } from '../junit.js';
import { type TaskKind, TaskPool } from '../task-pool.js';
import comparePair, { type Pair, type PairResult, type PairVerdict } from './pair.js';

export interface FolderSettings extends CheckedTolerance {
  readonly workers?: number | undefined;
  readonly junit?: string | undefined;
  readonly report?: string | undefined;
  readonly onResult: (result: PairResult, done: number, total: number) => void;
}

export interface FolderResult {
  /** Whether every picture is in both folders, and within the tolerance. */
  readonly passed: boolean;
  readonly counts: Readonly<Record<PairResult['status'], number>>;
  readonly ms: number;
  /** In the order of their names. */
  readonly pictures: readonly PairResult[];
  /** Files whose names are not those of pictures. */
  readonly skipped: readonly string[];
  /** Pictures that passed, but of whose samples only the top 8 bits were compared. */
  readonly deep: readonly string[];
}

/** A section holds three whole pictures. Beyond this many, a pair gets only its name and problem. */
const MOST_ILLUSTRATED = 12;

const PAIRS: TaskKind<Pair, PairVerdict> = {
  module: '#pair-worker',
  perform: comparePair,
  nameOf: ({ name }) => name,
};

export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    // Reading it will say what is wrong with it.
    return false;
  }
}

/** Links are followed, but not round in a circle. Hidden files are an editor's or a system's, such as `._a.png`. */
function filesIn(folder: string, above: readonly string[] = []): string[] {
  try {
    const real = realpathSync(folder);
    if (above.includes(real)) return [];
    const inside = (entry: Dirent): string[] => {
      const path = join(folder, entry.name);
      if (entry.isDirectory() || (entry.isSymbolicLink() && isFolder(path)))
        return filesIn(path, [...above, real]).map((name) => `${entry.name}/${name}`);
      return entry.isFile() || entry.isSymbolicLink() ? [entry.name] : [];
    };
    return listFolder(folder)
      .filter(({ name }) => !name.startsWith('.'))
      .flatMap(inside);
  } catch (error) {
    throw fileError('read', folder, error);
  }
}

async function writeResults(
  title: string,
  { pictures, ms }: FolderResult,
  sections: ReadonlyMap<string, RenderedSection>,
  { junit, report }: FolderSettings,
): Promise<void> {
  const cases = pictures.map(({ name, status, problem, ms }) => ({
    name,
    ms,
    status: status === 'missing' ? ('failed' as const) : status,
    problems: problem ? [problem] : [],
  }));
  if (junit !== undefined) writeOutput(junit, junitXml(title, cases, ms));
  if (report === undefined) return;
  const { writeReport } = await import('../report.js');
  const all = cases.map(
    ({ name, status, problems }) =>
      sections.get(name) ?? { title: name, passed: status === 'passed', problems },
  );
  await writeReport(report, `ceu diff ${title}`, all);
}

export async function diffFolders(a: string, b: string, settings: FolderSettings): Promise<FolderResult> {
  const start = performance.now();
  const { maxError, minPsnr, junit, report } = settings;
  const [inA, inB] = [new Set(filesIn(a)), new Set(filesIn(b))];
  const files = [...new Set([...inA, ...inB])].sort();
  const names = files.filter((name) => PICTURE_NAME.test(name));
  // A run that compares nothing must not pass.
  if (names.length === 0) throw new CeuError(`neither ${a} nor ${b} holds a picture`);
  if (junit !== undefined || report !== undefined)
    checkOutputs(
      [junit, report],
      names.flatMap((name) => [join(a, name), join(b, name)]),
    );

  const results = new Map<string, PairResult>();
  const sections = new Map<string, RenderedSection>();
  const deep: string[] = [];
  const end = ({ result, section, lostBits }: PairVerdict): void => {
    if (lostBits && result.status === 'passed') deep.push(result.name);
    results.set(result.name, result);
    if (section && sections.size < MOST_ILLUSTRATED) sections.set(result.name, section);
    settings.onResult(result, results.size, names.length);
  };
  function* pairs(): Iterator<Pair> {
    for (const name of names) {
      const illustrate = report !== undefined && sections.size < MOST_ILLUSTRATED;
      const problem = `missing from ${inA.has(name) ? b : a}`;
      if (inA.has(name) && inB.has(name))
        yield { name, paths: [join(a, name), join(b, name)], tolerance: { maxError, minPsnr }, illustrate };
      else end({ result: { name, status: 'missing', problem, difference: null, ms: 0 } });
    }
  }
  const pool = new TaskPool(PAIRS, names.length, settings.workers);
  await pool.run(pairs(), (_, verdict) => end(verdict)).finally(() => pool.close());

  const pictures = names.flatMap((name) => results.get(name) ?? []);
  const counts = { passed: 0, failed: 0, missing: 0, error: 0 };
  for (const { status } of pictures) counts[status]++;
  const result = {
    passed: counts.passed === pictures.length,
    counts,
    ms: Math.round(performance.now() - start),
    pictures,
    skipped: files.filter((name) => !PICTURE_NAME.test(name)),
    deep: deep.sort(),
  };
  await writeResults(`${a} ${b}`, result, sections, settings);
  return result;
}
