import { bareCore, bytesOfHalfwords, bytesOfWords, RAM } from './bare-core.js';
import { SLOT, WINDOW } from './cases.js';

const BKPT = 0xbe00;
const BRANCH_TO_NEXT = 0xe7ff;
const STACK = RAM + 0x1000;
const HANDLER = 0x100;
/** ldr r0, =CPACR; mov r1, #0xf00000; str r1, [r0]; vmov r0, s0; bkpt */
const START = [0x4803, 0xf44f, 0x0170, 0x6001, 0xee10, 0x0a10, BKPT, 0, 0xed88, 0xe000];
const PATTERN = bytesOfWords(
  Array.from({ length: WINDOW.bytes / 4 }, (_, index) => Math.imul(index + 1, 0x9e3779b9)),
);
const CORE_REGISTERS = [...Array.from({ length: 13 }, (_, index) => `r${index}`), 'sp', 'lr'];
const FLOAT_REGISTERS = Array.from({ length: 32 }, (_, index) => `s${index}`);

/** Runs cases one after another. Each stops at a BKPT after it, in the handler of its fault, or where it branches to. */
export function caseRunner(options) {
  const { core, clock, close } = bareCore(options);
  core.poke(0, bytesOfHalfwords(Array(0x40000).fill(BKPT)));
  core.poke(0, bytesOfWords([STACK, 0x41, ...Array(14).fill(HANDLER + 1)]));
  core.poke(0x40, bytesOfHalfwords(START));
  const start = () => {
    core.reset();
    core.run(clock.now + 1e6);
  };
  start();

  function once({ r, s, fpscr, vpr, xpsr }) {
    core.poke(WINDOW.start, PATTERN);
    for (const [index, name] of CORE_REGISTERS.entries()) core.writeRegister(name, r[index]);
    for (const [index, name] of FLOAT_REGISTERS.entries()) core.writeRegister(name, s[index]);
    for (const [name, value] of Object.entries({ fpscr, vpr, xpsr, pc: SLOT - 2, primask: 0, basepri: 0 }))
      core.writeRegister(name, value);
    const before = core.cycles;
    const stop = core.run(clock.now + 1e5).kind;
    const names = [...CORE_REGISTERS, ...FLOAT_REGISTERS, 'pc', 'fpscr', 'vpr', 'xpsr', 'primask'];
    const state = Object.fromEntries(names.map((name) => [name, core.readRegister(name)]));
    const result = {
      stop,
      cycles: core.cycles - before,
      ...state,
      memory: Buffer.from(core.peek(WINDOW.start, WINDOW.bytes)).toString('latin1'),
    };
    if (
      state.xpsr % 512 !== 0 ||
      core.readRegister('control') !== 0b1100 ||
      core.readRegister('faultmask') ||
      core.readRegister('msplim')
    )
      start();
    return result;
  }

  return {
    close,
    /** The last of three runs, by which the compiler has seen every path that the case takes. */
    run(given) {
      core.poke(SLOT - 2, bytesOfHalfwords([BRANCH_TO_NEXT, ...given.code, BKPT, BKPT, BKPT]));
      return [1, 2, 3].map(() => once(given)).at(-1);
    },
  };
}
