/** Memory as a function sees it that is handed a pointer. */
import { convert } from './conversion.js';
import { BYTE } from './integers.js';
import { type Lvalue, VariablePlace } from './places.js';
import { advanced } from './pointers.js';
import type { Run } from './run.js';
import type { Syntax } from './syntax.js';
import { type CVariable, type Pointer, unknownName, type Value, variableOf } from './values.js';

/** What a pointer points at. For a pointer to an array's first element, that is the array. */
export function contentsOf({ lvalues }: Run, pointer: Value): Value {
  if (pointer.kind !== 'pointer') return lvalues.target(pointer).read();
  const path = pointer.path.at(-1) === 0 ? pointer.path.slice(0, -1) : pointer.path;
  return lvalues.target({ ...pointer, path, pointsTo: undefined }).read();
}

export const byteAt = ({ lvalues }: Run, pointer: Value, index: number): Lvalue =>
  lvalues.target(advanced(convert(pointer, { kind: 'pointer', to: BYTE }), index));

export const bytesAt = (run: Run, pointer: Value, count: number): Value[] =>
  Array.from({ length: count }, (_, index) => convert(byteAt(run, pointer, index).read(), BYTE));

/** The member that a pointer points at, or the whole of the array that it points into. */
export function objectOf({ store }: Run, { variable, path }: Pointer): Lvalue {
  const index = path.findIndex((key) => typeof key === 'number');
  return (index < 0 ? path : path.slice(0, index)).reduce<Lvalue>(
    (place, key) => place.part(key),
    new VariablePlace(store, variable),
  );
}

/** Makes unknown whatever can be reached through a value, unless it is constant. */
export function forgetReached(run: Run, value: Value, code: Syntax, seen = new Set<CVariable>()): void {
  if (value.kind === 'aggregate')
    for (const member of value.members.values()) forgetReached(run, member, code, seen);
  const variable = variableOf(value);
  if (!variable || variable.qualifier === 'const' || variable.isBulk || seen.has(variable)) return;
  seen.add(variable);
  const object = objectOf(run, value.kind === 'pointer' ? value : { kind: 'pointer', variable, path: [] });
  forgetReached(run, object.read(), code, seen);
  object.write({ ...unknownName(variable.name), status: 'outside' }, { code });
}
