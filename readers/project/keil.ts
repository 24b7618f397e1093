/** Keil's .uvprojx: the files and settings of its first target. */
import { XmlElement } from '@rgrove/parse-xml';
import {
  type Description,
  elementsNamed,
  isAbsolutePath,
  normalPath,
  textNamed,
  xmlRoot,
} from './description.js';

/** The Smart Configurator adds these through a pack, so the project file does not list them. */
const CONFIGURATORS_FOLDERS = ['src', 'ra_gen', 'ra'];

function isLeftOut(element: XmlElement): boolean {
  const options = element.children.find(
    (child) => child instanceof XmlElement && child.name.endsWith('Option'),
  );
  return options instanceof XmlElement && textNamed('IncludeInBuild', options) === '0';
}

const relative = (paths: readonly string[]): string[] =>
  paths.filter((path) => path !== '' && !isAbsolutePath(path)).map((path) => normalPath(path) || '.');

export function readUvprojx(text: string): Description {
  const root = xmlRoot(text);
  const [target = root] = elementsNamed('Target', root);
  const [compiler] = elementsNamed('Cads', target);
  const listed = elementsNamed('Group', target).flatMap((group) =>
    elementsNamed('File', group).flatMap((file) =>
      relative([textNamed('FilePath', file)]).map((path) => ({
        path,
        isBuilt: !isLeftOut(group) && !isLeftOut(file),
      })),
    ),
  );
  return {
    folders: CONFIGURATORS_FOLDERS.map((folder) => ({
      path: folder,
      excluded: listed
        .filter(({ path, isBuilt }) => !isBuilt && path.startsWith(`${folder}/`))
        .map(({ path }) => path.slice(folder.length + 1)),
    })),
    files: listed.filter(({ isBuilt }) => isBuilt).map(({ path }) => path),
    includes: relative(textNamed('IncludePath', compiler).split(/\s*;\s*/)),
    defines: textNamed('Define', compiler).match(/(?:"[^"]*"|[^\s,])+/g) ?? [],
    part: textNamed('Device', target) || undefined,
  };
}
