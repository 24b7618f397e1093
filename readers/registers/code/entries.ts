/** Which of a program's functions make up the set-up, and in what order, where no `main` says. */

import type { CFunction } from '../../c/functions.js';
import type { CProgram, Entry } from '../../c/program.js';
import { locate } from '../addresses.js';
import { isBaseName, offsetCalled } from './targets.js';

const MAIN = /^(?:main|app_main|hal_entry)$/;
/** What runs after a capture, or only looks. */
const AFTERWARDS =
  /isr|irq|interrupt|handler|callback|stop|close|de_?init|uninit|exit|remove|release|suspend|disable|abort|dump|print|show/i;
const STARTS = /start|snap|trigger|grab|capture|frame|run/i;
const SETS_UP = /init|config|set_?up|open|param/i;

const touchesUnit = ({ definition }: CFunction): boolean =>
  definition.body.tokens.some(({ kind, text }) =>
    kind === 'name'
      ? offsetCalled(text) !== undefined || isBaseName(text) || /^ceu_\w*(?:write|reg)/i.test(text)
      : locate(Number(text.replace(/[ul]+$/i, ''))) !== undefined,
  );

export const usersOfUnit = (program: CProgram): CFunction[] => program.functions.filter(touchesUnit);

/** Each list is a way to run the program. The first that writes a register counts. */
export function waysToRun(program: CProgram): Entry[][] {
  const users = usersOfUnit(program);
  const leading = new Set([
    ...users,
    ...program.leadingTo((name) => users.some((user) => user.name === name)),
  ]);
  const roots = program.roots(program.functions.filter((one) => leading.has(one)));
  const uncalled = roots.filter(({ name }) => !program.isCalledByFragment(name));
  const turn = ({ name }: CFunction): number => (SETS_UP.test(name) ? 0 : STARTS.test(name) ? 2 : 1);
  const inOrder = (functions: readonly CFunction[]): Entry[] => [
    ...program.fragments,
    ...functions.toSorted((a, b) => turn(a) - turn(b)),
  ];
  const mains = uncalled.filter(({ name }) => MAIN.test(name));
  return [
    ...(mains.length > 0 ? [inOrder(mains)] : []),
    inOrder(
      uncalled.filter(
        ({ name }) => !AFTERWARDS.test(name) || (SETS_UP.test(name) && !/de_?init|uninit/i.test(name)),
      ),
    ),
    inOrder(uncalled),
  ];
}
