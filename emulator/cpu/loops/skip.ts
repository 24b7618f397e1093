/**
 * Skips the turns of delay, polling and idle loops, by what they do. One trial turn shows how much each variable
 * changes. A second, on expressions of the turn's number, proves that every turn changes them by as much, and finds how
 * many turns take the same branches. The state after the last of those is then worked out directly.
 */
import { UNIMPLEMENTED } from '../faults.js';
import type { CoreParts } from '../parts.js';
import { NEEDS_INTERPRETER } from '../values/expression.js';
import { valueInTurn } from './trend.js';
import { isSlot, TrialTurn } from './trial-turn.js';

/** A read of a device costs the host about as much as this many compiled instructions. */
const DEVICE_READ_COST = 100;
const FEW_TURNS = 32;

/** Skips what it can of a loop that PC is in, short of the timebase's limit. It gives the instructions saved. */
export function skipLoop(parts: CoreParts): number {
  const turn = provenTurn(parts);
  if (!turn) return 0;
  const { time, state, memory } = parts;
  const fitting = Math.floor((Math.min(time.limit, turn.horizon) - time.cycles - 1) / turn.cycles);
  const turns = Math.min(turn.trends.turns, fitting);
  if (turns < 1 || !Number.isFinite(turns)) return 0;

  for (const [variable, output] of turn.outputs) {
    const value = Number(valueInTurn(output, turns - 1));
    if (isSlot(variable)) state.set(variable, value);
    else memory.writeArena(variable, 4, value);
  }
  time.cycles += turns * turn.cycles;
  return turns * (turn.instructions + DEVICE_READ_COST * turn.deviceReads);
}

function provenTurn(parts: CoreParts): TrialTurn | undefined {
  const trial = attempt(() => new TrialTurn(parts).run());
  if (!trial) return undefined;
  const inner = attempt(() => prove(parts, trial));
  if (inner && inner.trends.turns > FEW_TURNS) return inner;

  // PC may be in a short loop or a function within the loop that waits. A turn of that one brings some value back.
  const changed = [...trial.steps()].filter(([, step]) => step !== 0);
  return attempt(() => {
    const isBack = (): boolean =>
      changed.some(([variable]) => trial.outputs.get(variable) === trial.inputs.get(variable));
    while (!isBack()) trial.run();
    return prove(parts, trial);
  });
}

function prove(parts: CoreParts, trial: TrialTurn): TrialTurn | undefined {
  const steps = trial.steps();
  if (!trial.readsCounter && [...steps.values()].every((step) => step === 0)) return trial;
  const turn = new TrialTurn(parts, { steps, cyclesPerTurn: trial.cycles });
  while (turn.laps < trial.laps) turn.run();
  const keepsItsStep = ([variable, step]: [number, number]): boolean => {
    const output = turn.outputs.get(variable);
    return output === undefined || turn.trends.of(output).step === step;
  };
  return [...steps].every(keepsItsStep) ? turn : undefined;
}

function attempt(run: () => TrialTurn | undefined): TrialTurn | undefined {
  try {
    return run();
  } catch (thrown) {
    if (thrown === NEEDS_INTERPRETER || thrown === UNIMPLEMENTED) return undefined;
    throw thrown;
  }
}
