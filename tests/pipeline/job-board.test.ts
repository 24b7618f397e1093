import { expect, test } from 'vitest';
import { JobBoard } from '../../pipeline/workers/job-board.js';

test('with no worker at all, the posting thread does every line once', () => {
  const bands = [];
  new JobBoard().complete((call, first, end) => bands.push([...call, first, end]), [7, -8], 10, 21, 3);
  expect(bands).toEqual([
    [7, -8, 10, 13],
    [7, -8, 13, 17],
    [7, -8, 17, 21],
  ]);
});

test('a worker that fails in a band makes the job fail with a message, not hang', () => {
  const board = new JobBoard();
  const crash = () => {
    throw new Error('out of memory');
  };
  const letWorkerCrash = () => {
    try {
      new JobBoard(board.buffer).workShift(crash, 0);
    } catch {}
  };
  expect(() => board.complete(letWorkerCrash, [], 0, 8, 2)).toThrow(
    /a worker thread died; try again with --workers 0/,
  );
});
