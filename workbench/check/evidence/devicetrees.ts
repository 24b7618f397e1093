/** Which devicetree files of a project go together. */
import type { Defines } from '../../../readers/c/preprocess.js';
import { readDevicetree } from '../../../readers/devicetree/source.js';
import type { Configuration } from '../../../readers/fsp/instance.js';
import { baseName, type Input } from './files.js';

const isMerged = ({ name }: Input): boolean => baseName(name) === 'zephyr.dts';
const isWhole = ({ name, text }: Input): boolean =>
  /\.dts$/i.test(name) || /^\s*\/dts-v1\/\s*;(?!\s*\/plugin\/)/m.test(text);
const isIncluded = ({ name }: Input): boolean => /\.dtsi$/i.test(name);
const isForOneBoard = ({ name, found }: Input): boolean =>
  found && /(^|\/)(boards|socs)\/[^/]+\.overlay$/.test(name);
const stem = ({ name }: Input): string => baseName(name).replace(/\.\w+$/, '');

/**
 * Each list is one build, in the order in which its files apply. The overlays that went into a merged tree are
 * applied to it again, since they are what the user edits, and may have been edited since.
 */
function builds(trees: readonly Input[]): Input[][] {
  const includes = (file: Input): boolean =>
    trees.some(({ text }) =>
      new RegExp(`include/?\\s*["<][^">\\n]*${baseName(file.name).replace(/\W/g, '.')}`).test(text),
    );
  const roots = trees.filter(
    (file) => !(isIncluded(file) && file.found) && !(!isWhole(file) && includes(file)),
  );
  const overlays = roots
    .filter((file) => !isWhole(file))
    .sort((a, b) => Number(isIncluded(b)) - Number(isIncluded(a)));
  const merged = roots.filter(isMerged);
  if (merged.length > 0) {
    const wentInto = ({ text }: Input, overlay: Input): boolean =>
      !overlay.found ||
      text.includes(`${baseName(overlay.name)}:`) ||
      (!text.includes('/* in ') && overlays.length === 1);
    return merged.map((tree) => [tree, ...overlays.filter((overlay) => wentInto(tree, overlay))]);
  }
  const [wholes, common] = [roots.filter(isWhole), overlays.filter((file) => !isForOneBoard(file))];
  if (wholes.length > 0)
    return wholes.map((tree) => [
      tree,
      ...common,
      ...overlays.filter((file) => isForOneBoard(file) && stem(file).startsWith(stem(tree))),
    ]);
  // Zephyr takes a board's overlay in place of app.overlay.
  const shared = common.filter(({ name }) => baseName(name) !== 'app.overlay');
  const variants = overlays.filter(isForOneBoard).map((variant) => [...shared, variant]);
  return variants.length > 0 && shared.length === common.length ? variants : [common, ...variants];
}

/** One for each build that has a CEU. Where there are several, each instance is named after its build. */
export function readDevicetrees(inputs: readonly Input[], defines: Defines | undefined): Configuration[] {
  const trees = inputs.filter(({ kind }) => kind === 'devicetree');
  const others = inputs.filter(({ kind }) => kind === 'devicetree' || kind === 'C');
  const mayHaveUnit = (files: readonly Input[]): boolean =>
    files.some(({ text, found }) => !found || /ceu|dvp_|swap-\d+bits|include.*\.(dtsi|overlay)"/.test(text));
  const found = builds(trees)
    .filter(mayHaveUnit)
    .map((files) => ({ files, configuration: readDevicetree(files, others, defines) }))
    .filter(({ configuration }) => configuration.instances.length > 0);
  return found.map(({ files, configuration }) => {
    const telling = files.findLast((file) => !found.every((other) => other.files.includes(file)));
    const name = telling && (isMerged(telling) ? telling.name : stem(telling));
    return name
      ? { ...configuration, instances: configuration.instances.map((one) => ({ ...one, name })) }
      : configuration;
  });
}
