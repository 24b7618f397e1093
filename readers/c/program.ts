/** Reads C files as a compiler would, and links them. A file is compiled only when something in it is wanted. */
import { CeuError } from '../../base/errors.js';
import { OutOfSteps } from './budget.js';
import { readOnlyParameters } from './declarations.js';
import { CFunction } from './functions.js';
import { Includes } from './includes.js';
import { CMachine } from './machine.js';
import type { Macros } from './macros.js';
import { SourceOutline } from './outline.js';
import type { CParser } from './parser.js';
import { PRELUDE } from './prelude.js';
import { type Doubt, type PreprocessOptions, preprocess } from './preprocess.js';
import type { Environment } from './run.js';
import {
  type Binding,
  type Definition,
  FileScope,
  type Scope,
  type ScopeLayer,
  type Variable,
} from './scope.js';
import { placeOf, type SourceFile } from './source.js';
import { nameIn, noteNames, statementsIn } from './statements.js';
import { Code, Names, type Syntax } from './syntax.js';
import { type Token, tokensOf } from './tokens.js';
import type { Type } from './types.js';
import { type CVariable, unknown, type Value } from './values.js';
import { makeVariable, says } from './variables.js';

const HEADER = /\.(?:h|hh|hpp|inc)$/i;

export interface CReadOptions extends Pick<PreprocessOptions, 'defines' | 'names'> {
  /** The files to compile; the others are there to be included. By default all but headers, unless there are only those. */
  readonly units?: readonly SourceFile[] | undefined;
  /** The folders in which an `#include` is looked for first, named as the files are. */
  readonly includePaths?: readonly string[] | undefined;
  /** The build's own macros, each as what follows `#define`. */
  readonly macros?: readonly string[] | undefined;
  /** The files are a whole project, and no excerpt. */
  readonly isWhole?: boolean | undefined;
}

export interface Unit {
  readonly scope: Scope;
  readonly macros: Macros;
  /** Its own that stand outside any function and define neither a function nor a type. */
  readonly statements: readonly Syntax[];
  /** Some of those are no declarations. */
  readonly isFragment: boolean;
}

/** A stretch of a file or of a header, compiled. */
interface CompiledPart {
  readonly layer: ScopeLayer;
  readonly statements: readonly Syntax[];
}

const isMarked = (declaration: Syntax, mark: RegExp): boolean =>
  declaration.attributes.some((text) => mark.test(text));

export class CProgram implements Environment {
  /** Of the files that have been compiled so far, what is defined outside any function. */
  readonly variables: CVariable[] = [];
  readonly functions: CFunction[] = [];
  /** Functions that two files define, which no linker would take. The second is the one that is called. */
  readonly redefinitions: { readonly dropped: Definition; readonly kept: Definition }[] = [];
  readonly doubts = new Set<Doubt>();
  /** The files that cannot be compiled, each with the reason. */
  readonly refused = new Map<SourceFile, string>();
  readonly sources: readonly SourceFile[];
  readonly isWhole: boolean;
  private readonly includes: Includes;
  private readonly names = new Names();
  private readonly tags = new Map<string, Type>();
  private readonly linked = new Map<string, { readonly binding: Binding; readonly isWeak: boolean }>();
  private readonly sought = new Set<string>();
  private readonly units = new Map<string, Unit>();
  private readonly parts = new Map<readonly Token[], CompiledPart>();
  private readonly statics = new Map<Syntax, Variable | undefined>();
  private readonly defines: ReadonlyMap<string, string>;
  private readonly beingGiven = new Set<string>();
  private readonly prelude: readonly string[];
  private outlined: SourceOutline | undefined;

  constructor(
    private readonly parser: CParser,
    readonly files: readonly SourceFile[],
    private readonly options: CReadOptions,
  ) {
    this.defines = new Map(
      Object.entries(options.defines ?? {}).map(([name, value]) => [name.replaceAll('->', '.'), value]),
    );
    this.includes = new Includes(files, options.includePaths);
    this.prelude = [...PRELUDE, ...(options.macros ?? [])];
    const sources = files.filter(({ name }) => !HEADER.test(name));
    this.sources = options.units ?? (sources.length > 0 ? sources : files);
    this.isWhole = options.isWhole ?? false;
    if (!this.isWhole) this.compileAll();
  }

  get outline(): SourceOutline {
    this.outlined ??= new SourceOutline(this.files);
    return this.outlined;
  }

  compileAll(): Unit[] {
    return this.sources.flatMap((file) => this.compile(file));
  }

  /** The files in which a definition has one of these names in it. */
  compileDefining(pattern: RegExp): Unit[] {
    if (!this.isWhole) return this.compileAll();
    const { outline } = this;
    const files = new Set(
      outline
        .mentioned(pattern)
        .flatMap((name) => outline.using(name).flatMap(({ kind, file }) => (kind === 'macro' ? [] : file))),
    );
    return [...new Set([...files].flatMap((file) => this.compile(file)))];
  }

  /** The same files, read as an excerpt. */
  asExcerpt(): CProgram {
    return this.isWhole ? new CProgram(this.parser, this.files, { ...this.options, isWhole: false }) : this;
  }

  /** The program with the names defined that its conditionals lack. A driver is often all inside `#if ITS_SWITCH`. */
  withSwitchesOn(): { program: CProgram; names: string[] } | undefined {
    const switches = [...this.doubts].filter(({ at }) => !/ndef|!/.test(at.text));
    const names = [...new Set(switches.flatMap((doubt) => doubt.names))];
    const defines = { ...Object.fromEntries(names.map((name) => [name, '1'])), ...this.options.defines };
    return names.length > 0
      ? { program: new CProgram(this.parser, this.files, { ...this.options, defines }), names }
      : undefined;
  }

  /** A function of this name, be it `static` or not. */
  functionNamed(name: string): CFunction | undefined {
    const linked = this.find(name);
    const all = this.functions.filter((one) => one.name === name);
    return all.find(({ definition }) => definition === linked) ?? all[0];
  }

  /** What the linker has under a name. */
  find(name: string): Binding | undefined {
    if (this.isWhole && !this.sought.has(name)) {
      this.sought.add(name);
      for (const file of this.outline.filesDefining(name)) this.compile(file);
    }
    return this.linked.get(name)?.binding;
  }

  /** An expression as it would be at the end of the first file that makes it known. */
  evaluate(expression: string): Value {
    const headers = tokensOf(expression).flatMap(({ text }) =>
      this.files.filter(
        (file) =>
          /^[A-Za-z_]/.test(text) && new RegExp(`(?:define\\s+|\\b(?=\\w+\\s*=))${text}\\b`).test(file.text),
      ),
    );
    let value: Value = unknown('there is no such file');
    for (const unit of [...headers.flatMap((file) => this.compile(file)), ...this.units.values()]) {
      value = bounded(expression, () => this.evaluateIn(unit, expression));
      if (value.kind !== 'unknown') break;
    }
    return value;
  }

  given(name: string, scope: Scope): Value | undefined {
    if (this.defines.size === 0) return undefined;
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

  definition(name: string, unit?: string): Definition | undefined {
    const binding = (this.units.get(unit ?? '')?.scope ?? this).find(name);
    return binding?.kind === 'function' ? binding : undefined;
  }

  staticVariable(declaration: Syntax, declarator: Syntax, scope: Scope): Variable | undefined {
    if (!this.statics.has(declarator)) {
      const base = new CMachine(this).declarations.specified(declaration, scope);
      this.statics.set(
        declarator,
        makeVariable(() => new CMachine(this), declaration, base, declarator, scope, 'static'),
      );
    }
    return this.statics.get(declarator);
  }

  private evaluateIn({ macros, scope }: Unit, expression: string): Value {
    const code = new Code(macros.expand(tokensOf(expression)), this.parser, this.names);
    return code.tokens.length === 0
      ? unknown('a value is missing')
      : new CMachine(this).expressions.value(code.expression(0, code.tokens.length), scope);
  }

  /** What is in a header is compiled with the first source that includes it. */
  private compile(wanted: SourceFile): Unit[] {
    const file = this.sources.includes(wanted) ? wanted : this.includes.firstIncluding(wanted, this.sources);
    if (!file) return [];
    try {
      if (!this.units.has(file.name) && !this.refused.has(file))
        bounded(file.name, () => this.compileUnit(file));
    } catch (error) {
      // Of a whole project, the rest is still worth reading.
      if (!this.isWhole || !(error instanceof CeuError)) throw error;
      this.refused.set(file, error.message);
    }
    return [this.units.get(file.name) ?? []].flat();
  }

  private compileUnit(file: SourceFile): void {
    const { parts, macros, doubts } = preprocess(file, this.includes, {
      ...this.options,
      prelude: this.prelude,
    });
    for (const doubt of doubts) this.doubts.add(doubt);
    const scope = new FileScope(file.name, this, this.tags);
    const statements: Syntax[] = [];
    const unit = { scope, macros, statements, isFragment: false };
    this.units.set(file.name, unit);
    for (const tokens of parts) {
      const shared = this.parts.get(tokens);
      if (shared) scope.add(shared.layer);
      else for (const statement of this.compilePart(tokens, scope).statements) statements.push(statement);
    }
    unit.isFragment = statements.some(({ type }) => type !== 'declaration');
  }

  private compilePart(tokens: readonly Token[], scope: FileScope): CompiledPart {
    const machine = new CMachine(this);
    machine.budget.deadline = Number.POSITIVE_INFINITY;
    const part = { layer: new Map(), statements: [] as Syntax[] };
    this.parts.set(tokens, part);
    scope.add(part.layer);
    for (const statement of statementsIn(new Code(tokens, this.parser, this.names), 0, tokens.length)) {
      noteNames(statement);
      if (statement.type === 'function_definition') this.defineFunction(statement, scope, machine);
      else if (statement.type === 'type_definition' || statement.type.endsWith('_specifier'))
        machine.control.declare(statement, scope);
      else if (statement.type !== 'declaration' || this.declare(statement, scope, machine))
        part.statements.push(statement);
    }
    return part;
  }

  private bind(name: string, binding: Binding, declaration: Syntax, scope: Scope): void {
    const isWeak = isMarked(declaration, /weak/i);
    if (!isWeak) scope.bind(name, binding);
    const before = this.linked.get(name);
    if (says(declaration, 'static') || isMarked(declaration, /static/i) || (before && isWeak)) return;
    const dropped = before && !before.isWeak ? before.binding : undefined;
    if (dropped?.kind === 'function' && binding.kind === 'function' && dropped.scope !== scope)
      this.redefinitions.push({ dropped, kept: binding });
    this.linked.set(name, { binding, isWeak });
  }

  private defineFunction(statement: Syntax, scope: Scope, machine: CMachine): void {
    const definition = machine.declarations.defineFunction(statement, scope);
    if (!definition) return;
    this.bind(definition.name, definition, statement, scope);
    this.functions.push(new CFunction(definition, () => new CMachine(this)));
  }

  /** Gives whether it defines a variable. */
  private declare(declaration: Syntax, scope: Scope, { declarations }: CMachine): boolean {
    const base = declarations.specified(declaration, scope);
    const count = this.variables.length;
    for (const declarator of declaration.all('declarator')) {
      const name = nameIn(declarator)?.text ?? '';
      const type = declarations.declared(base, declarator, scope);
      if (type.kind === 'function' || (says(declaration, 'extern') && !declarator.find('value'))) {
        scope.bind(name, { kind: 'external', type, readOnly: readOnlyParameters(declarator) });
        continue;
      }
      const variable = makeVariable(() => new CMachine(this), declaration, base, declarator, scope, 'static');
      this.statics.set(declarator, variable);
      if (!variable || (scope.own(name)?.kind === 'variable' && !declarator.find('value'))) continue;
      this.bind(name, { kind: 'variable', variable }, declaration, scope);
      this.variables.push(variable);
    }
    return this.variables.length > count;
  }
}

/** Each bound is checked where it applies, but together they can still exhaust the stack. */
export function bounded<T>(name: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof OutOfSteps)
      throw new CeuError(`${placeOf(error.at)}: the code takes too many steps to follow`);
    if (error instanceof RangeError && /call stack/i.test(error.message))
      throw new CeuError(`${name}: the C is nested too deeply to follow`);
    throw error;
  }
}

export const readC = (parser: CParser, files: readonly SourceFile[], options: CReadOptions = {}): CProgram =>
  new CProgram(parser, files, options);
