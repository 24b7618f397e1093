/** What names stand for. */
import type { Span } from './source.js';
import type { Syntax } from './syntax.js';
import { sizeOf, type Type } from './types.js';
import { type CVariable, unknown, type Value } from './values.js';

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

export interface VariableFacts extends Partial<Pick<CVariable, 'typeName' | 'attributes' | 'qualifier'>> {
  readonly name: string;
  readonly type: Type;
  readonly storage: CVariable['storage'];
  readonly declarator?: Syntax | undefined;
  readonly initialiserTokens?: number;
  readonly initial: () => Value;
}

const CIRCULAR = unknown('it depends on itself');

export class Variable implements CVariable {
  readonly serial = nextSerial();
  readonly name: string;
  readonly type: Type;
  readonly typeName: string;
  readonly storage: CVariable['storage'];
  readonly qualifier: CVariable['qualifier'];
  readonly attributes: readonly string[];
  readonly initialiserTokens: number;
  private readonly declarator: Syntax | undefined;
  private readonly initial: () => Value;

  constructor({
    name,
    type,
    storage,
    declarator,
    initial,
    typeName = '',
    attributes = [],
    initialiserTokens = 0,
    qualifier,
  }: VariableFacts) {
    this.name = name;
    this.type = type;
    this.typeName = typeName;
    this.storage = storage;
    this.qualifier = qualifier;
    this.attributes = attributes;
    this.initialiserTokens = initialiserTokens;
    this.declarator = declarator;
    this.initial = lazy<Value>(initial, CIRCULAR);
  }

  get at(): Span | undefined {
    return this.declarator?.at;
  }

  get bytes(): number | undefined {
    return sizeOf(this.type);
  }

  get value(): Value {
    return this.initial();
  }
}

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
}

export type Binding =
  | Definition
  | { readonly kind: 'variable'; readonly variable: Variable }
  | { readonly kind: 'constant'; readonly value: () => Value }
  | { readonly kind: 'type'; readonly type: Type }
  /** Declared `extern`: this holds unless some file defines it. */
  | { readonly kind: 'external'; readonly type: Type };

export class Scope {
  private readonly bindings = new Map<string, Binding>();

  /** `unit` is the name of the file being compiled. */
  constructor(
    readonly unit: string,
    private readonly outer?: Scope,
  ) {}

  inner(): Scope {
    return new Scope(this.unit, this);
  }

  own(name: string): Binding | undefined {
    return this.bindings.get(name);
  }

  find(name: string): Binding | undefined {
    const binding = this.bindings.get(name);
    return binding && binding.kind !== 'external' ? binding : (this.outer?.find(name) ?? binding);
  }

  bind(name: string, binding: Binding): void {
    if (binding.kind !== 'external' || !this.bindings.has(name)) this.bindings.set(name, binding);
  }
}
