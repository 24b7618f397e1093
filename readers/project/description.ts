/** What a project file says of the build, whichever tool wrote it. Paths are from the project's folder, with slashes. */
import { parseXml, XmlElement, XmlError } from '@rgrove/parse-xml';
import { CeuError } from '../../base/errors.js';

export interface SourceFolder {
  /** The project's own folder is ''. */
  readonly path: string;
  /** Patterns for paths from this folder, in which `*` stands for anything but a slash and `**` for anything. */
  readonly excluded: readonly string[];
}

export interface Description {
  /** Folders of which every source is built. */
  readonly folders: readonly SourceFolder[];
  /** Sources that are named one by one. */
  readonly files: readonly string[];
  readonly includes: readonly string[];
  /** `NAME` or `NAME=VALUE`. */
  readonly defines: readonly string[];
  readonly part?: string | undefined;
}

/** A project's files, on a disk or in memory. A path may begin with `../`. */
export interface FileTree {
  /** Every file in a folder and below it, without hidden ones; or the file itself. */
  filesIn(path: string): readonly string[];
  /** Undefined if there is no such file. */
  text(path: string): string | undefined;
}

/** With slashes, and with `.` and `..` resolved as far as they can be. */
export function normalPath(path: string): string {
  const parts: string[] = [];
  for (const part of path.split(/[\\/]+/)) {
    if (part === '..' && parts.length > 0 && parts.at(-1) !== '..') parts.pop();
    else if (part !== '.' && part !== '') parts.push(part);
  }
  return (/^[\\/]/.test(path) ? '/' : '') + parts.join('/');
}

export const isAbsolutePath = (path: string): boolean => /^(?:[\\/]|[a-z]:)/i.test(path);

export const unquoted = (text: string): string => text.trim().replace(/^"(.*)"$/, '$1');

export function xmlRoot(text: string): XmlElement {
  if (text.includes('<!ENTITY')) throw new CeuError('it declares XML entities, which no IDE does');
  try {
    return parseXml(text.trimStart()).root as XmlElement;
  } catch (error) {
    if (!(error instanceof XmlError || error instanceof RangeError)) throw error;
    const conflict = /^<{7} /m.test(text) ? '; it has the marks of a merge conflict' : '';
    throw new CeuError(`it is not well-formed XML: ${error.message.split('\n')[0]}${conflict}`);
  }
}

/** The upper ones first. */
export function elementsNamed(name: string, within: XmlElement): XmlElement[] {
  const found = [within];
  for (const { children } of found)
    for (const child of children) if (child instanceof XmlElement) found.push(child);
  return found.filter((element) => element.name === name);
}

export const textNamed = (name: string, within: XmlElement | undefined): string =>
  (within && elementsNamed(name, within)[0]?.text.trim()) ?? '';
