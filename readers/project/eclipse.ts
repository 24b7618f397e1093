/** e² studio and other Eclipse IDEs: the first configuration of .cproject, and the linked folders of .project. */
import {
  type Description,
  elementsNamed,
  normalPath,
  type SourceFolder,
  textNamed,
  unquoted,
  xmlRoot,
} from './description.js';

/** Where each linked file or folder really is, by its path in the project. */
export type Links = ReadonlyMap<string, string>;

/** Undefined for a place on somebody else's disk. */
function linkTarget(written: string): string | undefined {
  const location = written.replace(/%([\da-f]{2})/gi, (_, code) =>
    String.fromCharCode(Number.parseInt(code, 16)),
  );
  const [, parents = '0', root, rest = ''] =
    /^(?:\$\{)?(?:PARENT-(\d{1,2})-)?(PROJECT|WORKSPACE)_LOC\}?(.*)/.exec(location) ?? [];
  // Assumed: the project lies directly in its workspace.
  const levels = Number(parents) + (root === 'WORKSPACE' ? 1 : 0);
  return root && normalPath(`./${'../'.repeat(levels)}${rest}`);
}

export function readLinks(project: string): Links {
  return new Map(
    elementsNamed('link', xmlRoot(project)).flatMap((link) => {
      const target = linkTarget(textNamed('locationURI', link) || textNamed('location', link));
      return target === undefined ? [] : [[textNamed('name', link), target] as const];
    }),
  );
}

export function throughLinks(path: string, links: Links): string {
  for (const [name, target] of links)
    if (path === name || path.startsWith(`${name}/`)) return target + path.slice(name.length);
  return path;
}

/** Nothing for a path that lies in Eclipse's variables. Plain ones start in the build folder. */
function inProject(written: string): string[] {
  const path = unquoted(written).replaceAll('\\', '/');
  const [, inWorkspace, after] =
    /^\$\{workspace_loc:\/?(?:\$\{ProjName\}|[^/}]+)([^}]*)\}(.*)$/.exec(path) ?? [];
  const [, byVariable] = /^(?:\$\{(?:ProjDirPath|PROJECT_LOC|project_loc)\}|\.\.)(\/.*|)$/.exec(path) ?? [];
  const rest = inWorkspace === undefined ? byVariable : inWorkspace + after;
  return rest === undefined ? [] : [normalPath(`./${rest}`) || '.'];
}

/** A source folder where it really is, and each folder that is linked into it, with the exclusions that reach there. */
function withLinked({ path, excluded }: SourceFolder, links: Links): SourceFolder[] {
  const prefix = path === '' ? '' : `${path}/`;
  const linked = [...links].flatMap(([name, target]) => {
    const inner = name.slice(prefix.length);
    if (!name.startsWith(prefix) || excluded.some((pattern) => `${inner}/`.startsWith(`${pattern}/`)))
      return [];
    const reaching = excluded.filter(
      (pattern) => pattern.startsWith(`${inner}/`) || pattern.startsWith('**'),
    );
    return { path: target, excluded: reaching.map((pattern) => pattern.replace(`${inner}/`, '')) };
  });
  return [{ path: throughLinks(path, links), excluded }, ...linked];
}

export function readCproject(text: string, links: Links = new Map()): Description {
  const root = xmlRoot(text);
  const [configuration = root] = elementsNamed('cconfiguration', root);
  // Settings for one folder or file follow those for the whole project.
  const [whole = configuration] = elementsNamed('folderInfo', configuration);
  const values = (type: string): string[] =>
    elementsNamed('option', whole)
      .filter(
        ({ attributes }) =>
          attributes.valueType === type && !/assembler|linker/i.test(attributes.superClass ?? ''),
      )
      .flatMap((option) => elementsNamed('listOptionValue', option))
      .flatMap(({ attributes }) => attributes.value || []);
  const entries = elementsNamed('entry', configuration)
    .filter(({ attributes }) => attributes.kind === 'sourcePath')
    .map(({ attributes: { name = '', excluding = '' } }) => ({
      path: name,
      excluded: excluding.split('|').flatMap((pattern) => pattern.replace(/^\/+|\/+$/g, '') || []),
    }));
  return {
    folders: (entries.length > 0 ? entries : [{ path: '', excluded: [] }]).flatMap((entry) =>
      withLinked(entry, links),
    ),
    files: [],
    includes: values('includePath')
      .flatMap(inProject)
      .map((path) => throughLinks(path, links)),
    // The value is written for a shell.
    defines: values('definedSymbols').map((value) =>
      unquoted(value)
        .replace(/='(.*)'$/, '=$1')
        .replaceAll('\\"', '"'),
    ),
  };
}
