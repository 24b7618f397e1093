/** What names stand for. */
import { UINT } from './integers.js';
import type { CodeSpan } from './source.js';
import type { Syntax } from './syntax.js';
import { elementOf, sizeOf, type Type } from './types.js';
import { type CVariable, integer, numberOf, type Unknown, unknown, type Value } from './values.js';

/** Works something out when it is first asked for. What depends on itself gets `circular`. */
export function lazy<T>(make: () => T, circular: T): () => T {
  let [started, value] = [false, circular];
  return () => {
    if (!started) {
      started = true;
      value = make();
    }
    return value;
  };
}

let serials = 0;
export const nextSerial = (): number => ++serials;

export interface VariableFacts
  extends Partial<Pick<CVariable, 'typeName' | 'attributes' | 'qualifier' | 'merge'>> {
  readonly name: string;
  readonly type: Type;
  readonly storage: CVariable['storage'];
  readonly declarator?: Syntax | undefined;
  readonly initialiser?: Syntax | undefined;
  readonly initial: () => Value;
}

const CIRCULAR = unknown('it depends on itself');

/** An array of numbers from this size on, with no initialiser, is a picture or the like. */
const BULK_BYTES = 8192;

export class Variable implements CVariable {
  readonly serial = nextSerial();
  readonly name: string;
  readonly type: Type;
  readonly storage: CVariable['storage'];
  readonly qualifier: CVariable['qualifier'];
  readonly merge: CVariable['merge'];
  current: Value | undefined = undefined;
  private initial: Value | undefined = undefined;

  constructor(private readonly facts: VariableFacts) {
    this.name = facts.name;
    this.type = facts.type;
    this.storage = facts.storage;
    this.qualifier = facts.qualifier;
    this.merge = facts.merge;
  }

  get typeName(): string {
    return this.facts.typeName ?? '';
  }

  get attributes(): readonly string[] {
    return this.facts.attributes ?? [];
  }

  get initialiserTokens(): number {
    const { initialiser } = this.facts;
    return initialiser ? initialiser.to - initialiser.from : 0;
  }

  get initialiser(): CodeSpan | undefined {
    return this.facts.initialiser?.at;
  }

  get at(): CodeSpan | undefined {
    return this.facts.declarator?.at;
  }

  get bytes(): number | undefined {
    return sizeOf(this.type);
  }

  get isBulk(): boolean {
    // `= {0}` is three tokens.
    if (this.type.kind !== 'array' || this.initialiserTokens > 3) return false;
    return elementOf(this.type).kind === 'integer' && (this.bytes ?? 0) >= BULK_BYTES;
  }

  get value(): Value {
    if (!this.initial) {
      this.initial = CIRCULAR;
      this.initial = this.facts.initial();
    }
    return this.initial;
  }
}

/** A number that a host keeps in the store, so that each way through the code has its own. */
export const deviceState = (
  name: string,
  initial: number,
  merge?: (a: number, b: number, condition: Unknown) => number,
): Variable =>
  new Variable({
    name,
    type: UINT,
    storage: 'outside',
    initial: () => integer(initial, UINT),
    merge:
      merge && ((a, b, condition) => integer(merge(numberOf(a) ?? 0, numberOf(b) ?? 0, condition), UINT)),
  });

export interface Parameter {
  readonly name: string;
  readonly type: Type;
}

export interface Definition {
  readonly kind: 'function';
  readonly name: string;
  readonly declarator: Syntax;
  readonly body: Syntax;
  readonly scope: Scope;
  readonly parameters: readonly Parameter[];
  readonly returns: Type;
  /** For each parameter, whether it points to `const`. */
  readonly readOnly: readonly boolean[];
  readonly isVariadic: boolean;
}

export type Binding =
  | Definition
  | { readonly kind: 'variable'; readonly variable: Variable }
  | { readonly kind: 'constant'; readonly value: () => Value }
  | { readonly kind: 'type'; readonly type: Type }
  /** Declared `extern`, or by a prototype: this holds unless some file defines it. */
  | { readonly kind: 'external'; readonly type: Type; readonly readOnly?: readonly boolean[] };

export const isFunction = (binding: Binding | undefined): boolean =>
  binding?.kind === 'function' || (binding?.kind === 'external' && binding.type.kind === 'function');

/** The names that other files define. */
export interface Linker {
  find(name: string): Binding | undefined;
}

export class Scope {
  private bindings: Map<string, Binding> | undefined;

  /** `unit` is the name of the file being compiled. */
  constructor(
    readonly unit: string,
    private readonly outer?: Scope,
  ) {}

  inner(): Scope {
    return new Scope(this.unit, this);
  }

  own(name: string): Binding | undefined {
    return this.bindings?.get(name);
  }

  find(name: string): Binding | undefined {
    const binding = this.own(name);
    return binding && binding.kind !== 'external' ? binding : (this.outer?.find(name) ?? binding);
  }

  /** A type is never another file's, so this compiles none. */
  findType(name: string): Type | undefined {
    const binding = this.own(name);
    if (binding) return binding.kind === 'type' ? binding.type : undefined;
    return this.outer?.findType(name);
  }

  bind(name: string, binding: Binding): void {
    this.bindings ??= new Map();
    if (binding.kind !== 'external' || !this.bindings.has(name)) this.bindings.set(name, binding);
  }
}

export type ScopeLayer = Map<string, Binding>;

/** The scope outside any function. It has a layer for each header, which the files that include it share. */
export class FileScope extends Scope {
  private readonly layers: ScopeLayer[] = [];
  private readonly found = new Map<string, Binding | undefined>();

  /** `tags` are the structures of all files, since a header may name one that only some file completes. */
  constructor(
    unit: string,
    private readonly linker: Linker,
    private readonly tags: Map<string, Type>,
  ) {
    super(unit);
  }

  /** What is bound from now on goes into it. */
  add(layer: ScopeLayer): void {
    this.layers.push(layer);
    this.found.clear();
  }

  override own(name: string): Binding | undefined {
    if (this.found.has(name)) return this.found.get(name);
    const all = this.layers.flatMap((layer) => layer.get(name) ?? []);
    const binding = all.findLast(({ kind }) => kind !== 'external') ?? all[0];
    this.found.set(name, binding);
    return binding;
  }

  override find(name: string): Binding | undefined {
    const binding = this.own(name);
    return binding && binding.kind !== 'external' ? binding : (this.linker.find(name) ?? binding);
  }

  override findType(name: string): Type | undefined {
    return super.findType(name) ?? this.tags.get(name);
  }

  override bind(name: string, binding: Binding): void {
    const layer = this.layers.at(-1);
    if (binding.kind !== 'external' || !layer?.has(name)) layer?.set(name, binding);
    if (binding.kind === 'type' && name.startsWith('struct ')) this.tags.set(name, binding.type);
    this.found.delete(name);
  }
}
