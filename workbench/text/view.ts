/** The words for what `view` made of a buffer. */
import { formatSize } from '../../pipeline/geometry.js';
import type { ViewGuess, ViewResult } from '../view/view.js';
import { table } from './layout.js';

export function guessLines(guesses: readonly ViewGuess[]): string[] {
  if (guesses.length === 0) return [];
  const rows = guesses.flatMap((guess, index) => {
    const [first = 'nothing', ...more] = guess.remedies;
    return [
      [`${index + 1}`, guess.format, `${guess.stride}`, formatSize(guess), `${guess.score}`, first],
      ...more.map((remedy) => ['', '', '', '', '', remedy]),
    ];
  });
  return [...table([['', 'format', 'stride', 'size', 'score', 'to put it right'], ...rows]), ''];
}

export function describeReading({ picture, format, stride }: ViewResult): string {
  return `${formatSize(picture)} ${format}${stride > 0 ? `, stride ${stride}` : ''}`;
}

export const viewFacts = (result: ViewResult): [string, string][] => [
  ['input', `${result.bytes.length} bytes, from ${result.form}`],
  ['read as', `${describeReading(result)}${result.guesses.length > 0 ? ', as guess 1 has it' : ''}`],
  ...result.remarks.map((remark): [string, string] => ['note', remark]),
];
