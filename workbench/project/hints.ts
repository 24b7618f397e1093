/** The `chip:`, `signal:` and `expect:` lines in the opening comment of a file, as `ceu plan --emit` writes them. */
import { HeaderReader } from '../../readers/registers/header.js';
import type { Hints } from '../../readers/registers/recording.js';
import type { Project } from './project.js';

export function hintsOf({ inputs }: Project): Hints {
  const header = new HeaderReader();
  const comment =
    inputs
      .map(({ text, found }) => (found ? undefined : /^\s*\/\*([\s\S]*?)\*\//.exec(text)?.[1]))
      .find(Boolean) ?? '';
  for (const [index, line] of comment.split(/\r\n?|\n/).entries())
    header.read(line.replace(/^\s*\*/, ''), index + 1);
  return header.hints;
}
