/** What a firmware image shows its user. */
import { formatSize } from '../../../pipeline/geometry.js';
import type { Picture } from '../../../pipeline/picture.js';
import { shown } from '../../../readers/text/terminal.js';
import type { Codecs } from '../../codecs.js';
import { plural } from '../../text/layout.js';
import { type Content, type Html, html, panel } from '../html.js';
import { enlargeable } from './image.js';

/** The end of a log is what explains a failure. */
const MOST_LINES = 200;
const LONGEST_LINE = 400;

export function consoleView(text: string): Content {
  if (text.trim() === '') return undefined;
  const lines = text.trimEnd().split('\n');
  const last = lines.slice(-MOST_LINES).map((line) => shown(line.slice(0, LONGEST_LINE)));
  const note = `${lines.length > MOST_LINES ? `the last ${MOST_LINES} of ` : ''}${plural(lines.length, 'line')}`;
  return panel('console', 'Console', note, html`<pre>${last.join('\n')}</pre>`);
}

export const displayView = async (picture: Picture, codecs: Codecs): Promise<Html> =>
  panel(
    'lcd',
    'LCD',
    `${formatSize(picture)}, at the end of the run`,
    await enlargeable(picture, 'What the LCD shows', codecs),
  );
