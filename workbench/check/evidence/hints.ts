/** What the opening comment of a file says of the board, as `ceu plan --emit` writes it. */
import { hintsInComment, NO_HINTS } from '../../../readers/registers/header.js';
import type { Hints } from '../../../readers/registers/recording.js';
import type { Project } from './project.js';

export const hintsOf = ({ inputs }: Project): Hints =>
  inputs.map(({ text, found }) => (found ? undefined : hintsInComment(text))).find(Boolean) ?? NO_HINTS;
