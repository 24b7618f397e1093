/** What the names in pasted C stand for: macros, variables, registers, and the field constants of CMSIS headers. */
import { extract } from '../../emulator/ceu/registers/fields.js';
import { fieldNamed, firstNamed } from './addresses.js';
import { COMPOUND, combined, type Expression, readExpression, type Scope, splitList } from './expression.js';
import { NotUnderstood } from './recording.js';

const MACRO = /^\s*#\s*define\s+(\w+)(?:\(([\w\s,]*)\))?(.*)/i;
const DECLARATION =
  /(?<![\w(])(?<!\(\s)(?:(?:static|const|volatile|unsigned|int|long|[us]32|u?int\d+_t|size_t)\s+)+(?=[a-z_])/i;
const ASSIGNMENT = new RegExp(
  `(?<![\\w.>])([a-z_]\\w{0,80}(?:(?:->|\\.)\\w{1,80}){0,8})\\s*(${COMPOUND})?=(?!=)`,
  'i',
);
const FIELD_CONSTANT = /CEU\w{0,20}_([a-z0-9]{1,8})_(Pos|Msk)$/i;
/** Macros that each use the last twice would otherwise take for ever. */
const MOST_EXPANSIONS = 200;
const DEEPEST_MACRO = 16;

interface Macro {
  readonly parameters: readonly string[];
  readonly body: string;
}

function fieldConstant(name: string): number | undefined {
  const [, field = '', kind] = FIELD_CONSTANT.exec(name) ?? [];
  return fieldNamed(field)?.[kind?.toUpperCase() === 'POS' ? 'lsb' : 'mask'];
}

export class Symbols {
  private readonly macros = new Map<string, Macro>();
  /** One whose value cannot be worked out is there, as undefined. */
  private readonly variables = new Map<string, number | undefined>();
  private expansions = 0;

  constructor(private readonly registerAt: (offset: number) => number) {}

  /** Says whether the line is a `#define`. A body that makes no sense is reported where it is used. */
  define(line: string): boolean {
    const [, name, parameters = '', body = ''] = MACRO.exec(line) ?? [];
    if (name !== undefined)
      this.macros.set(name, { parameters: splitList(parameters), body: body.replace(/\/[*/].*/, '').trim() });
    return name !== undefined;
  }

  /** Follows a statement that declares or assigns variables, and says whether that is all it does. */
  follow(statement: string): boolean {
    const declaration = DECLARATION.exec(statement);
    const declarators = splitList(
      statement.slice((declaration?.index ?? 0) + (declaration?.[0].length ?? 0)),
    );
    if (declaration && declarators.length > 0 && declarators.every((text) => /^\w+\s*(?:$|=)/.test(text))) {
      const followed = declarators.map((text) => {
        this.variables.set(text.replace(/\W.*/, ''), undefined);
        return !text.includes('=') || this.assign(text);
      });
      return followed.every(Boolean);
    }
    return this.assign(statement);
  }

  evaluate(text: string, start = 0): Expression {
    this.expansions = 0;
    return readExpression(text, start, this.scope(new Map(), 0));
  }

  /** The value of text that is one whole expression, if it is known. */
  valueOf(text: string): number | undefined {
    try {
      const { value, end } = this.evaluate(text);
      return text.slice(end).trim() === '' ? value : undefined;
    } catch (error) {
      if (error instanceof NotUnderstood) return undefined;
      throw error;
    }
  }

  private assign(statement: string): boolean {
    const match = ASSIGNMENT.exec(statement);
    const [, name = '', operator] = match ?? [];
    // A variable may be named after the register that it is meant for.
    if (
      !match ||
      (firstNamed(statement.slice(0, match.index + name.length)) !== undefined && !this.variables.has(name))
    )
      return false;
    const rest = statement.slice(match.index + match[0].length);
    if (rest.includes('=')) return false;
    const [old, value] = [operator ? this.variables.get(name) : 0, this.valueOf(rest)];
    this.variables.set(
      name,
      old === undefined || value === undefined ? undefined : combined(operator, old, value),
    );
    // What it is given may be the result of a call that writes a register.
    return value !== undefined || firstNamed(rest) === undefined;
  }

  private scope(parameters: ReadonlyMap<string, number>, depth: number): Scope {
    const expand = (name: string, args: readonly string[]): number | undefined => {
      const macro = this.macros.get(name);
      if (!macro || macro.parameters.length !== args.length) return undefined;
      if (depth > DEEPEST_MACRO || ++this.expansions > MOST_EXPANSIONS)
        throw new NotUnderstood(`"${name}" expands without end`);
      const values = args.map((text) => wholeValue(text, this.scope(parameters, depth + 1)));
      const bound = new Map(macro.parameters.map((parameter, index) => [parameter, values[index] ?? 0]));
      return wholeValue(macro.body, this.scope(bound, depth + 1));
    };
    return {
      value: (name) => {
        if (parameters.has(name) || this.variables.has(name))
          return parameters.get(name) ?? this.variables.get(name);
        return expand(name, []) ?? fieldConstant(name) ?? this.registerValue(name);
      },
      call: (name, args) => {
        const offset = /read/i.test(name) ? firstNamed(args.join()) : undefined;
        return offset === undefined ? expand(name, args) : this.registerAt(offset);
      },
    };
  }

  /** `R_CEU->CAMCR`, or `R_CEU->CAMCR_b.JPG`. */
  private registerValue(name: string): number | undefined {
    if (!/->|\./.test(name)) return undefined;
    const field = fieldNamed(name.slice(name.lastIndexOf('.') + 1));
    const offset = firstNamed(field ? name.replace(/_b\.\w{1,8}$/, '') : name);
    if (offset === undefined) return undefined;
    return field ? extract(field.name, this.registerAt(offset)) : this.registerAt(offset);
  }
}

function wholeValue(text: string, scope: Scope): number {
  const { value, end } = readExpression(text, 0, scope);
  if (end < text.length) throw new NotUnderstood(`"${text.slice(0, 40)}" is not an integer expression`);
  return value;
}
