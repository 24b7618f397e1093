/** What e² studio's .cproject says of the build: the first configuration's source folders, include paths and macros. */
import { parseXml, XmlElement, XmlError } from '@rgrove/parse-xml';
import { CeuError } from '../../../base/errors.js';

export interface SourceFolder {
  /** From the project's folder, which is ''. */
  readonly path: string;
  /** Patterns for paths from this folder, in which `*` stands for anything but a slash and `**` for anything. */
  readonly excluded: readonly string[];
}

export interface BuildSettings {
  readonly sources: readonly SourceFolder[];
  /** From the project's folder. */
  readonly includes: readonly string[];
  readonly defines: readonly string[];
}

function descendants(element: XmlElement, name: string): XmlElement[] {
  const found = [element];
  for (const { children } of found)
    for (const child of children) if (child instanceof XmlElement) found.push(child);
  return found.filter((candidate) => candidate.name === name);
}

const unquoted = (text: string): string => text.trim().replace(/^"(.*)"$/, '$1');

/** Nothing for a path that lies in Eclipse's other projects or variables. Plain ones start in the build folder. */
function inProject(written: string): string[] {
  const path = unquoted(written).replaceAll('\\', '/');
  const [, inWorkspace, after] =
    /^\$\{workspace_loc:\/?(?:\$\{ProjName\}|[^/}]+)([^}]*)\}(.*)$/.exec(path) ?? [];
  const [, byVariable] = /^(?:\$\{(?:ProjDirPath|PROJECT_LOC|project_loc)\}|\.\.)(\/.*|)$/.exec(path) ?? [];
  const rest = inWorkspace === undefined ? byVariable : inWorkspace + after;
  return rest === undefined ? [] : [rest.replace(/^\/+|\/+$/g, '') || '.'];
}

export function readCproject(text: string): BuildSettings {
  let root: XmlElement;
  try {
    root = parseXml(text.trimStart()).root as XmlElement;
  } catch (error) {
    if (!(error instanceof XmlError || error instanceof RangeError)) throw error;
    throw new CeuError(
      `.cproject is not well-formed XML: ${error.message.split('\n')[0]}; mend it, or move it away`,
    );
  }
  const [configuration = root] = descendants(root, 'cconfiguration');
  // Settings for one folder or file follow those for the whole project.
  const [whole = configuration] = descendants(configuration, 'folderInfo');
  const values = (type: string): string[] =>
    descendants(whole, 'option')
      .filter(
        ({ attributes }) =>
          attributes.valueType === type && !/assembler|linker/i.test(attributes.superClass ?? ''),
      )
      .flatMap((option) => descendants(option, 'listOptionValue'))
      .flatMap(({ attributes }) => attributes.value || []);
  return {
    sources: descendants(configuration, 'entry')
      .filter(({ attributes }) => attributes.kind === 'sourcePath')
      .map(({ attributes: { name = '', excluding = '' } }) => ({
        path: name,
        excluded: excluding.split('|').filter(Boolean),
      })),
    includes: [...new Set(values('includePath').flatMap(inProject))],
    // The value is written for a shell.
    defines: [
      ...new Set(
        values('definedSymbols').map((value) =>
          unquoted(value)
            .replace(/='(.*)'$/, '=$1')
            .replaceAll('\\"', '"'),
        ),
      ),
    ],
  };
}
