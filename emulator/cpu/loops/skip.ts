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
  try {
    const first = new TrialTurn(parts).run();
    const steps = new Map<number, number>();
    for (const [variable, before] of first.inputs)
      steps.set(variable, (Number(first.outputs.get(variable) ?? before) - before) | 0);

    if (!first.readsCounter && [...steps.values()].every((step) => step === 0)) return first;

    const turn = new TrialTurn(parts, { steps, cyclesPerTurn: first.cycles }).run();
    for (const variable of turn.inputs.keys()) {
      const output = turn.outputs.get(variable);
      if (output !== undefined && turn.trends.of(output).step !== (steps.get(variable) ?? 0))
        return undefined;
    }
    return turn;
  } catch (thrown) {
    if (thrown === NEEDS_INTERPRETER || thrown === UNIMPLEMENTED) return undefined;
    throw thrown;
  }
}
