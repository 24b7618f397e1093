/** Reads a YAML file against a schema, with errors that name the line and the key. */
import { closest } from 'fastest-levenshtein';
import { isMap, isNode, isScalar, LineCounter, parseDocument, type YAMLError } from 'yaml';
import { z } from 'zod';
import { CeuError } from '../../base/errors.js';
import { readText } from './input.js';
import { resolveAliases } from './yaml-aliases.js';

const MOST_BYTES = 64 * 2 ** 20;

/** The parser's own words for these are meant for programmers. */
const SYNTAX_ERRORS: Partial<Record<YAMLError['code'], string>> = {
  MULTIPLE_DOCS: 'a second document starts here; remove the "---"',
  TAB_AS_INDENT: 'YAML is indented with spaces, not tabs',
  DUPLICATE_KEY: 'this key is given twice',
  MULTILINE_IMPLICIT_KEY: 'expected "key: value", with an ordinary space after the colon',
  BAD_DQ_ESCAPE: 'a backslash cannot stand between double quotes; use / or single quotes',
  RESOURCE_EXHAUSTION: 'the values are nested too deeply',
};

export type KeyPath = readonly PropertyKey[];

/** An object that refuses a key it does not know, and suggests the nearest that it does. */
export function keysOf<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) => {
      if (issue.code !== 'unrecognized_keys') return missingOr('expected "key: value" lines')(issue);
      return `unknown key; did you mean "${closest((issue.keys[0] ?? '').toLowerCase(), Object.keys(shape))}"?`;
    },
  });
}

/** A value that is read as the command line reads it. */
export function written<T>(read: (text: string) => T): z.ZodType<T, string | number> {
  return z
    .union([z.string(), z.number()], { error: missingOr('expected a single value') })
    .transform((value, context) => {
      try {
        if (String(value).includes('\ufffd')) throw new CeuError('this is not UTF-8; save the file as UTF-8');
        return read(String(value));
      } catch (error) {
        if (!(error instanceof CeuError)) throw error;
        context.addIssue({ code: 'custom', message: error.message });
        return z.NEVER;
      }
    });
}

/** A list, or its only item. */
export function listOf<T>(item: z.ZodType<T>, least = 1): z.ZodType<T[]> {
  return z.preprocess(
    (value) => (value === undefined ? value : [value].flat()),
    z.array(item).min(least, 'the list is empty'),
  );
}

export const readYamlText = (path: string): string => readText(path, MOST_BYTES);

const missingOr =
  (message?: string) =>
  ({ input }: { input?: unknown }): string | undefined =>
    input === undefined ? 'this key is required' : message;

export class YamlFile {
  readonly data: unknown;
  private readonly lines = new LineCounter();
  private readonly document: ReturnType<typeof parseDocument>;

  constructor(
    readonly path: string,
    text = readYamlText(path),
    /** If the text is only an excerpt, this gives the file's line for one of its own. */
    private readonly fileLine = (line: number): number => line,
  ) {
    this.document = parseDocument(text, {
      lineCounter: this.lines,
      prettyErrors: false,
      merge: true,
      logLevel: 'error',
    });
    const errorAt = (offset: number, message: string): CeuError =>
      new CeuError(`${path}:${fileLine(this.lines.linePos(offset).line)}: ${message}`);
    const [error] = this.document.errors;
    if (error) throw errorAt(error.pos[0], SYNTAX_ERRORS[error.code] ?? error.message);
    try {
      resolveAliases(this.document.contents, errorAt);
      this.data = this.document.toJS();
    } catch (cause) {
      throw cause instanceof CeuError ? cause : new CeuError(`${path}: ${(cause as Error).message}`);
    }
  }

  /** Checks the whole file, or a part of it that lies at `at`. */
  read<T>(schema: z.ZodType<T>, data: unknown = this.data, at: KeyPath = [], called: KeyPath = at): T {
    const result = schema.safeParse(data, { error: missingOr() });
    if (result.success) return result.data;
    // A misspelt key also shows as a missing one, and is the better thing to report.
    const { issues } = result.error;
    const misspelt = issues.find((issue) => issue.code === 'unrecognized_keys');
    const issue = misspelt ?? issues[0];
    const inside = [...(issue?.path ?? []), ...(misspelt?.keys.slice(0, 1) ?? [])];
    throw this.error([...at, ...inside], issue?.message ?? 'not valid', [...called, ...inside]);
  }

  /** `called` is the place as the whole file has it. */
  error(at: KeyPath, message: string, called: KeyPath = at): CeuError {
    return new CeuError(
      `${this.path}:${this.lineOf(at)}: ${at.length > 0 ? `${called.join('.')}: ` : ''}${message}`,
    );
  }

  /** The line of a key or an item, or else of the nearest thing that holds it. */
  lineOf(at: KeyPath): number {
    if (at.length === 0) return 1;
    const parent = this.document.getIn(at.slice(0, -1), true);
    const node = isMap(parent)
      ? parent.items.find(({ key }) => isScalar(key) && String(key.value) === at.at(-1))?.key
      : this.document.getIn(at, true);
    return isNode(node) && node.range
      ? this.fileLine(this.lines.linePos(node.range[0]).line)
      : this.lineOf(at.slice(0, -1));
  }
}
