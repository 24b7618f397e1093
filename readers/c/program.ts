/** Reads C files as a compiler would, and links them. Nothing is run but by the evaluator here, within its bounds. */
import { CeuError } from '../../base/errors.js';
import { CFunction } from './functions.js';
import type { Host } from './host.js';
import { Includes } from './includes.js';
import { Machine } from './machine.js';
import type { Macros } from './macros.js';
import type { CParser } from './parser.js';
import { PRELUDE } from './prelude.js';
import { type Doubt, type PreprocessOptions, preprocess } from './preprocess.js';
import type { Environment } from './run.js';
import { type Binding, type Definition, Scope, type Variable } from './scope.js';
import type { Problem, SourceFile } from './source.js';
import { nameIn, noteNames, statementsIn } from './statements.js';
import type { Store } from './store.js';
import { Code, type Syntax } from './syntax.js';
import { tokensOf } from './tokens.js';
import { type CVariable, unknown, type Value } from './values.js';
import { makeVariable, says } from './variables.js';

/** A function of no more tokens than this is followed, whatever it is for. */
const SMALL_HELPER = 120;
const HEADER = /\.(?:h|hh|hpp|inc)$/i;

export interface CReadOptions extends Pick<PreprocessOptions, 'defines' | 'names'> {
  /** The files to compile; the others are there to be included. By default all but headers, unless there are only those. */
  readonly units?: readonly SourceFile[] | undefined;
}

interface Unit {
  readonly scope: Scope;
  readonly macros: Macros;
  /** What stands outside any function and is neither a function nor a type: declarations, and a fragment's statements. */
  readonly statements: readonly Syntax[];
}

/** A function, or the statements of a file that stand outside any. */
export type Entry = CFunction | { readonly name: string; readonly unit: string };

export class CProgram implements Environment {
  /** Those defined outside any function, in order. One in a header is there once for each file that includes it. */
  readonly variables: CVariable[] = [];
  readonly functions: CFunction[] = [];
  /** The files that have statements outside any function. */
  readonly fragments: Entry[] = [];
  /** Functions that two files define, which no linker would take. The second is the one that is called. */
  readonly redefinitions: (readonly [CFunction, CFunction])[] = [];
  readonly problems: Problem[] = [];
  readonly doubts: Doubt[] = [];
  private readonly linked = new Scope('');
  private readonly units = new Map<string, Unit>();
  private readonly statics = new Map<Syntax, Variable | undefined>();
  private readonly defines: ReadonlyMap<string, string>;
  private readonly beingGiven = new Set<string>();

  constructor(
    private readonly parser: CParser,
    private readonly files: readonly SourceFile[],
    private readonly options: CReadOptions,
  ) {
    this.defines = new Map(
      Object.entries(options.defines ?? {}).map(([name, value]) => [name.replaceAll('->', '.'), value]),
    );
    const includes = new Includes(files);
    const sources = files.filter(({ name }) => !HEADER.test(name));
    for (const file of options.units ?? (sources.length > 0 ? sources : files))
      bounded(file.name, () => this.compile(file, includes));
  }

  /** Follows the code from one entry, or from several in turn, and gives the values that it leaves. */
  run(entries: Entry | readonly Entry[], host: Host = {}): Store {
    const machine = new Machine(this, host);
    for (const entry of [entries].flat()) {
      host.enter?.(entry.name);
      bounded(entry.name, () => {
        if (entry instanceof CFunction) return machine.calls.enter(entry.definition, []);
        const { statements, scope } = this.units.get(entry.unit) as Unit;
        return machine.branches.within('return', () => machine.control.block(statements, scope));
      });
    }
    return machine.store;
  }

  /** The program with the names defined that its conditionals lack. A driver is often all inside `#if ITS_SWITCH`. */
  withSwitchesOn(): { program: CProgram; names: string[] } | undefined {
    const switches = this.doubts.filter(({ at }) => !/ndef|!/.test(at.text));
    const names = [...new Set(switches.flatMap((doubt) => doubt.names))];
    const defines = { ...Object.fromEntries(names.map((name) => [name, '1'])), ...this.options.defines };
    return names.length > 0
      ? { program: new CProgram(this.parser, this.files, { ...this.options, defines }), names }
      : undefined;
  }

  get unitCount(): number {
    return this.units.size;
  }

  isCalledByFragment(name: string): boolean {
    const statements = [...this.units.values()].flatMap((unit) => unit.statements);
    return statements.some(
      ({ type, tokens }) => type !== 'declaration' && tokens.some(({ text }) => text === name),
    );
  }

  /** Of these functions, those that none of the program's calls. */
  roots(among: Iterable<CFunction>): CFunction[] {
    return [...among].filter(
      (callee) => !this.functions.some((caller) => caller !== callee && caller.callees.has(callee.name)),
    );
  }

  /** The functions that mention such a name, or another function that leads to one. This needs no parsing. */
  leadingTo(isWanted: (name: string) => boolean): Set<CFunction> {
    const found = new Set(this.functions.filter(({ mentions }) => [...mentions].some(isWanted)));
    for (const { name } of found)
      for (const caller of this.functions) if (caller.mentions.has(name)) found.add(caller);
    return found;
  }

  /** The names of the functions worth following: small ones, and those that lead to these or to a variable of theirs. */
  matteringTo(users: readonly CFunction[]): Set<string> {
    const wanted = new Set([
      ...users.map(({ name }) => name),
      ...this.variables
        .filter(({ name, qualifier }) => !qualifier && users.some(({ mentions }) => mentions.has(name)))
        .map(({ name }) => name),
    ]);
    const small = this.functions.filter(({ definition: { body } }) => body.to - body.from <= SMALL_HELPER);
    return new Set(
      [...users, ...this.leadingTo((name) => wanted.has(name)), ...small].map(({ name }) => name),
    );
  }

  /** An expression as it would be at the end of a file; by default, of the first that makes it known. */
  evaluate(expression: string, file?: string): Value {
    const units = [...this.units.values()].filter(({ scope }) => file === undefined || scope.unit === file);
    let value: Value = unknown('there is no such file');
    for (const unit of units) {
      value = bounded(expression, () => this.evaluateIn(unit, expression));
      if (value.kind !== 'unknown') break;
    }
    return value;
  }

  given(name: string, scope: Scope): Value | undefined {
    const [text, unit] = [this.defines.get(name.replaceAll('->', '.')), this.units.get(scope.unit)];
    if (text === undefined || !unit || this.beingGiven.has(name)) return undefined;
    this.beingGiven.add(name);
    const value = this.evaluateIn(unit, text);
    this.beingGiven.delete(name);
    return { ...value, at: undefined, literal: undefined };
  }

  constant(name: string): number | undefined {
    return this.options.names?.(name);
  }

  definition(name: string, unit: string): Definition | undefined {
    const binding = this.units.get(unit)?.scope.find(name);
    return binding?.kind === 'function' ? binding : undefined;
  }

  staticVariable(declaration: Syntax, declarator: Syntax, scope: Scope): Variable | undefined {
    if (!this.statics.has(declarator))
      this.statics.set(declarator, this.makeStatic(declaration, declarator, scope));
    return this.statics.get(declarator);
  }

  private makeStatic(
    declaration: Syntax,
    declarator: Syntax,
    scope: Scope,
    base = new Machine(this).declarations.specified(declaration, scope),
  ): Variable | undefined {
    return makeVariable(() => new Machine(this), declaration, base, declarator, scope, 'static');
  }

  private evaluateIn({ macros, scope, statements }: Unit, expression: string): Value {
    const code = new Code(macros.expand(tokensOf(expression)), this.parser);
    for (const name of statements[0]?.code.typeNames ?? []) code.typeNames.add(name);
    return code.tokens.length === 0
      ? unknown('a value is missing')
      : new Machine(this).expressions.value(code.expression(0, code.tokens.length), scope);
  }

  private compile(file: SourceFile, includes: Includes): void {
    const { tokens, macros, doubts, problems } = preprocess(file, includes, {
      ...this.options,
      prelude: PRELUDE,
    });
    this.problems.push(...problems);
    this.doubts.push(...doubts);
    const [scope, machine] = [new Scope(file.name, this.linked), new Machine(this)];
    const statements: Syntax[] = [];
    this.units.set(file.name, { scope, macros, statements });
    let isFragment = false;
    for (const statement of statementsIn(new Code(tokens, this.parser), 0, tokens.length)) {
      noteNames(statement);
      if (statement.type === 'function_definition') this.defineFunction(statement, scope, machine);
      else if (statement.type === 'type_definition' || statement.type.endsWith('_specifier'))
        machine.control.declare(statement, scope);
      else {
        statements.push(statement);
        if (statement.type === 'declaration') this.declare(statement, scope, machine);
        else isFragment = true;
        if (statement.type === 'unreadable')
          this.problems.push({ at: statement.at, why: 'it cannot be read as C' });
      }
    }
    if (isFragment) this.fragments.push({ name: file.name, unit: file.name });
  }

  private bind(name: string, binding: Binding, declaration: Syntax, scope: Scope): void {
    scope.bind(name, binding);
    if (!says(declaration, 'static') && !declaration.attributes.some((text) => /static/i.test(text)))
      this.linked.bind(name, binding);
  }

  private defineFunction(statement: Syntax, scope: Scope, machine: Machine): void {
    const definition = machine.declarations.defineFunction(statement, scope);
    if (!definition) return;
    const [before, defined] = [
      this.linked.own(definition.name),
      new CFunction(definition, () => new Machine(this)),
    ];
    this.bind(definition.name, definition, statement, scope);
    const isReplaced = before && this.linked.own(definition.name) !== before;
    const rival = isReplaced && this.functions.find((other) => other.definition === before);
    if (rival && rival.at.file !== defined.at.file) this.redefinitions.push([rival, defined]);
    this.functions.push(defined);
  }

  private declare(declaration: Syntax, scope: Scope, { declarations }: Machine): void {
    const base = declarations.specified(declaration, scope);
    for (const declarator of declaration.all('declarator')) {
      const name = nameIn(declarator)?.text ?? '';
      if (says(declaration, 'extern') && !declarator.find('value')) {
        const type = declarations.declared(base, declarator, scope);
        if (type.kind !== 'function') scope.bind(name, { kind: 'external', type });
        continue;
      }
      const variable = this.makeStatic(declaration, declarator, scope, base);
      this.statics.set(declarator, variable);
      if (!variable || (scope.own(name)?.kind === 'variable' && !declarator.find('value'))) continue;
      this.bind(name, { kind: 'variable', variable }, declaration, scope);
      this.variables.push(variable);
    }
  }
}

/** Each bound is checked where it applies, but together they can still exhaust the stack. */
function bounded<T>(name: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof RangeError && /call stack/i.test(error.message))
      throw new CeuError(`${name}: the C is nested too deeply to follow`);
    throw error;
  }
}

export const readC = (parser: CParser, files: readonly SourceFile[], options: CReadOptions = {}): CProgram =>
  new CProgram(parser, files, options);
