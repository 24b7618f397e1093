/** Follows calls into the functions that the files define, and allows for what the others may do. */
import { CeuError } from '../../base/errors.js';
import { convert } from './conversion.js';
import type { CCall } from './host.js';
import { VariablePlace } from './places.js';
import type { Run } from './run.js';
import { type Definition, type Scope, Variable } from './scope.js';
import { placeOf } from './source.js';
import { statementsOf } from './statements.js';
import type { Syntax } from './syntax.js';
import { sizeOf } from './types.js';
import { numberOf, unknown, unknownName, type Value } from './values.js';

const DEEPEST = 48;
/** Functions that, by their names, change nothing that they are pointed at. */
const ONLY_READS = /write|send|print|log|open|start|transmit|put|cmp|len$|flush|clean|assert|set_?fo?r?ma?t/i;

export class Calls {
  private readonly active: Definition[] = [];

  constructor(private readonly run: Run) {}

  call(expression: Syntax, scope: Scope): Value {
    const { run } = this;
    const { name, definition } = this.callee(expression.get('function'), scope);
    const args = expression.get('arguments').parts.map((argument) => run.expressions.value(argument, scope));
    const result = (value: Value): Value => (value.at ? value : { ...value, at: expression.at });
    const notFollowed = (): Value =>
      run.environment.given(name, scope) ?? {
        ...unknown(`the result of "${name}" is not known`, [name]),
        type: definition?.returns,
      };
    if (run.isPeeking) return result(notFollowed());

    const followed = /printf$/.test(name) ? undefined : definition;
    const call = this.describe(expression, name, args, definition !== undefined);
    let outcome: Value | undefined;
    const proceed = (): Value => {
      if (!outcome && !followed) this.allowFor(call);
      outcome ??= followed ? this.enter(followed, args) : notFollowed();
      return outcome;
    };
    return result(run.host.call?.(call, proceed) ?? proceed());
  }

  describe(syntax: Syntax, name: string, args: readonly Value[], defined: boolean): CCall {
    const { lvalues, branches, store } = this.run;
    return {
      name,
      args,
      defined,
      syntax,
      store,
      uncertain: branches.doubts > 0,
      get at() {
        return syntax.at;
      },
      get written() {
        return syntax.get('arguments').parts.map(({ at }) => at);
      },
      contents: (pointer) => lvalues.target(wholeOf(pointer)).read(),
      assign: (pointer, value) => lvalues.target(pointer).write(value, { code: syntax }),
    };
  }

  callee(callee: Syntax, scope: Scope): { name: string; definition: Definition | undefined } {
    const { expressions, environment } = this.run;
    const pointer =
      callee.type === 'parenthesized_expression' ? callee.parts[0]?.find('argument') : undefined;
    const value = expressions.value(
      pointer && callee.parts[0]?.type === 'pointer_expression' ? pointer : callee,
      scope,
    );
    if (value.kind === 'function')
      return { name: value.name, definition: environment.definition(value.name, value.unit) };
    return { name: callee.tokens.findLast(({ kind }) => kind === 'name')?.text ?? '', definition: undefined };
  }

  /** Parameters without an argument are unknown. */
  enter(definition: Definition, args: readonly Value[]): Value {
    const { run, active } = this;
    const { name, parameters, body, returns } = definition;
    if (active.length >= DEEPEST)
      throw new CeuError(`${placeOf(body.at)}: calls are nested more than ${DEEPEST} deep`);
    const lost = { ...unknown(`the result of "${name}" is not known`), type: returns };
    // A recursion that hangs on something unknown would never end.
    if (run.branches.doubts > 0 && active.filter((outer) => outer === definition).length > 1) return lost;

    const scope = definition.scope.inner();
    for (const [index, parameter] of parameters.entries()) {
      const argument = args[index];
      const given = argument?.kind === 'unknown' ? run.environment.given(parameter.name, scope) : undefined;
      const value = convert(given ?? argument ?? unknownName(parameter.name), parameter.type);
      scope.bind(parameter.name, {
        kind: 'variable',
        variable: new Variable({ ...parameter, storage: 'local', initial: () => value }),
      });
    }
    active.push(definition);
    const jump = run.branches.within('return', () => run.control.block(statementsOf(body), scope));
    active.pop();
    return jump?.kind === 'return' ? convert(jump.value, returns) : lost;
  }

  /** A function that is not defined may fill what it is pointed at. */
  private allowFor(call: CCall): void {
    if (ONLY_READS.test(call.name) && !/read/i.test(call.name)) return;
    const [destination, source, bytes] = call.args;
    const isMemory = /^(?:rt_)?mem(?:set|cpy|move)$/.test(call.name);
    for (const pointer of isMemory ? call.args.slice(0, 1) : call.args) {
      if (pointer.kind !== 'pointer' || pointer.variable.qualifier === 'const') continue;
      const { variable, path } = pointer;
      const index = path.findIndex((key) => typeof key === 'number');
      const filled = (index < 0 ? path : path.slice(0, index)).reduce(
        (place, key) => place.part(key) as VariablePlace,
        new VariablePlace(this.run.store, variable),
      );
      const size =
        bytes?.kind === 'unknown'
          ? bytes.sizeOf?.count === 1
          : numberOf(bytes) === (sizeOf(filled.type) ?? -1);
      const coversAll =
        isMemory &&
        size &&
        destination &&
        source &&
        path.every((key) => typeof key === 'string' || key === 0);
      let value: Value = unknownName(variable.name);
      if (
        coversAll &&
        !call.name.endsWith('set') &&
        source.kind === 'pointer' &&
        source.variable.typeName === variable.typeName
      )
        value = call.contents(source);
      else if (coversAll && numberOf(source) === 0 && filled.type?.kind !== 'integer')
        value = { kind: 'aggregate', members: new Map() };
      filled.write(value, { code: call.syntax });
    }
  }
}

function wholeOf(pointer: Value): Value {
  if (pointer.kind !== 'pointer') return pointer;
  return {
    ...pointer,
    path: pointer.path.at(-1) === 0 ? pointer.path.slice(0, -1) : pointer.path,
    pointsTo: undefined,
  };
}
