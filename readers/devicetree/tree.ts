/** Parses devicetree source, and merges its fragments as the compiler does: by path, the later value winning. */
import { CeuError } from '../../base/errors.js';
import { formatPlace, type Span } from '../../base/place.js';

/** A token of the C preprocessor, so `bus-width` is three. One that a macro gave has the span of the macro's use. */
export interface TreeToken {
  readonly text: string;
  readonly at: Span;
}

export interface NodeProperty {
  /** From the name to the semicolon. */
  readonly at: Span;
  readonly value: readonly TreeToken[];
}

export class TreeNode {
  readonly labels: string[] = [];
  readonly properties = new Map<string, NodeProperty>();
  /** The `/delete-property/` statements in force. */
  readonly deleted = new Map<string, Span>();
  readonly children = new Map<string, TreeNode>();
  /** The opening brace of its last fragment. A node that is only on the way to another has none. */
  brace: Span | undefined;

  /** A node that an overlay knows only by a label has `&label` as its name. */
  constructor(
    readonly name: string,
    readonly parent: TreeNode | undefined,
    readonly at: Span,
  ) {}

  /** It and all below it. */
  get all(): TreeNode[] {
    return [this, ...[...this.children.values()].flatMap((child) => child.all)];
  }

  /** It is made if it is not there yet. */
  child(name: string, at: Span): TreeNode {
    const child = this.children.get(name) ?? new TreeNode(name, this, at);
    this.children.set(name, child);
    return child;
  }

  strings(property: string): string[] {
    const tokens = this.properties.get(property)?.value ?? [];
    return tokens.filter(({ text }) => text.startsWith('"')).map(({ text }) => text.slice(1, -1));
  }
}

/**
 * An overlay refers to nodes of files that are not at hand. Given such a reference, this says where the node is known to
 * lie: a reference to another node, and then the names of children.
 */
export type Locate = (reference: string) => readonly [reference: string, ...children: string[]] | undefined;

const DEEPEST = 64;
const isWord = (text = ''): boolean => /^\w/.test(text);

class TreeParser {
  readonly root: TreeNode;
  private readonly labelled = new Map<string, TreeNode>();
  private next = 0;

  constructor(
    private readonly tokens: readonly TreeToken[],
    private readonly last: TreeToken,
    private readonly locate: Locate,
  ) {
    this.root = new TreeNode('/', undefined, last.at);
    while (this.next < tokens.length) this.statement(undefined, 0);
  }

  private refuse(why: string, { at }: TreeToken = this.tokens[this.next] ?? this.last): never {
    throw new CeuError(`${formatPlace(at)}: not valid devicetree: ${why}`);
  }

  private take(): TreeToken {
    return this.tokens[this.next++] ?? this.refuse('the file ends too soon; a "};" may be missing');
  }

  /** The tokens before the first of `ends`, which is taken too. */
  private until(...ends: readonly string[]): { tokens: TreeToken[]; end: TreeToken } {
    const tokens: TreeToken[] = [];
    for (;;) {
      const token = this.take();
      if (token.text === '{' && tokens.at(-1)?.text === '&') tokens.push(...this.until('}').tokens);
      else if (ends.includes(token.text)) return { tokens, end: token };
      else tokens.push(token);
    }
  }

  private statement(parent: TreeNode | undefined, depth: number): void {
    const labels: string[] = [];
    let head = this.until('{', '}', '=', ';', ':');
    for (; head.end.text === ':'; head = this.until('{', '}', '=', ';', ':'))
      labels.push(head.tokens.at(-1)?.text ?? '');
    const { tokens, end } = head;
    const [first = end] = tokens;
    const name = tokens
      .map(({ text }) => text)
      .join('')
      .replace('/omit-if-no-ref/', '');
    const apart = tokens.find(({ text }, index) => isWord(text) && isWord(tokens[index + 1]?.text));
    if (end.text === '}' || (apart && !name.startsWith('/')))
      this.refuse(tokens.length > 0 ? 'a semicolon is missing' : 'a "}" closes nothing', apart ?? first);
    if (end.text === '{') this.body(this.nodeNamed(name, parent, first), labels, end, depth);
    else this.property(name, parent, first, end);
  }

  /** Or a directive, such as `/dts-v1/;`. `end` is the token after the name. */
  private property(name: string, parent: TreeNode | undefined, first: TreeToken, end: TreeToken): void {
    const { tokens: value, end: stop } = end.text === '=' ? this.until(';', '=', '}') : { tokens: [], end };
    if (stop.text !== ';') this.refuse(`a semicolon is missing after ${name}`, first);
    const at = stop.at.file === first.at.file ? { ...first.at, end: stop.at.end } : first.at;
    const [, kind, target = ''] = /^\/delete-(property|node)\/(.*)/.exec(name) ?? [];
    if (kind === 'node')
      this.deleteNode(
        target.startsWith('&') ? this.nodeNamed(target, undefined, first) : parent?.children.get(target),
      );
    else if (kind === 'property') {
      parent?.properties.delete(target);
      parent?.deleted.set(target, at);
    } else if (parent) {
      parent.properties.set(name, { at, value });
      parent.deleted.delete(name);
    } else if (/^[\w#,.+-]+$/.test(name)) this.refuse(`${name} stands outside any node`, first);
  }

  private body(node: TreeNode, labels: readonly string[], brace: TreeToken, depth: number): void {
    if (depth > DEEPEST) this.refuse(`nodes are nested more than ${DEEPEST} deep`, brace);
    for (const label of labels) this.label(node, `&${label}`);
    // An empty fragment only adds a label, so it is no place for a property.
    if (this.tokens[this.next]?.text !== '}' || !node.brace) node.brace = brace.at;
    while (this.tokens[this.next]?.text !== '}') this.statement(node, depth + 1);
    const closing = this.take();
    if (this.tokens[this.next++]?.text !== ';') this.refuse('a semicolon is missing after "}"', closing);
  }

  private referredTo(reference: string): TreeNode | undefined {
    if (!reference.startsWith('&/')) return this.labelled.get(reference.replace(/^&/, ''));
    const steps = reference.split('/').slice(1).filter(Boolean);
    return steps.reduce<TreeNode | undefined>((node, step) => node?.children.get(step), this.root);
  }

  private nodeNamed(name: string, parent: TreeNode | undefined, { at }: TreeToken): TreeNode {
    if (name === '/') return this.root;
    if (!name.startsWith('&')) return (parent ?? this.root).child(name, at);
    return this.referredTo(name) ?? this.standInFor(name, at);
  }

  private standInFor(reference: string, at: Span): TreeNode {
    const [start, ...steps] = this.locate(reference) ?? [reference];
    const top = this.referredTo(start) ?? this.label(this.root.child(start, at), start);
    const node = steps.reduce((parent, step) => parent.child(step, at), top);
    return this.label(node, reference);
  }

  /** A reference by path gives no label. */
  private label(node: TreeNode, reference: string): TreeNode {
    const label = reference.slice(1);
    if (isWord(label) && !node.labels.includes(label)) node.labels.push(label);
    if (isWord(label)) this.labelled.set(label, node);
    return node;
  }

  private deleteNode(node: TreeNode | undefined): void {
    node?.parent?.children.delete(node.name);
    for (const label of node?.all.flatMap(({ labels }) => labels) ?? []) this.labelled.delete(label);
  }
}

/** Gives the root. The tokens may be those of several files, one after another. */
export function parseTree(tokens: readonly TreeToken[], locate: Locate): TreeNode | undefined {
  const last = tokens.at(-1);
  return last && new TreeParser(tokens, last, locate).root;
}
