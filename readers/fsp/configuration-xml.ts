/** Reads e² studio's configuration.xml. */
import { parseXml, XmlElement, XmlError } from '@rgrove/parse-xml';
import { CeuError } from '../../base/errors.js';
import { type SourceFile, spansIn } from '../source-file.js';
import { type Configuration, isNewVersion } from './instance.js';
import { type Evaluate, plainNumber } from './numbers.js';
import { addressOf, clockOf, instanceOf, type Property, stated } from './properties.js';
import type { Choice, FspSetting } from './settings.js';

export const PROPERTY_PREFIX = 'module.driver.ceu.';

export const xmlSpelling = ({ id, isList }: FspSetting, { xml }: Choice): string =>
  `${PROPERTY_PREFIX}${isList ? 'swap_bits' : id}.${xml}`;

function rootOf({ name, text }: SourceFile): XmlElement {
  if (/<!ENTITY/.test(text))
    throw new CeuError(`${name} declares XML entities, which the configurator never does`);
  // A module pasted by itself has no root. Blanking the declaration keeps every offset.
  const body = text.replace(/^\s*<\?xml[^>]*\?>/, (declaration) => declaration.replace(/\S/g, ' '));
  try {
    return parseXml(`${OPEN}${body.replace(/<!DOCTYPE[^>]*>/, (type) => type.replace(/\S/g, ' '))}</all>`, {
      includeOffsets: true,
    }).root as XmlElement;
  } catch (error) {
    if (error instanceof RangeError) throw new CeuError(`${name}: its elements are nested too deeply`);
    if (!(error instanceof XmlError)) throw error;
    const conflict = /^<{7} /m.test(text) ? '; it has the marks of a merge conflict' : '';
    throw new CeuError(
      `${name}:${error.line}: not well-formed XML: ${error.message.replace(/ \(line [\s\S]*/, '')}${conflict}`,
    );
  }
}

const OPEN = '<all>';

function descendants(root: XmlElement): XmlElement[] {
  const found = [root];
  for (const { children } of found)
    for (const child of children) if (child instanceof XmlElement) found.push(child);
  return found;
}

export function readConfigurationXml(file: SourceFile, evaluate: Evaluate = plainNumber): Configuration {
  const elements = descendants(rootOf(file));
  const spanAt = spansIn(file);

  function valueIn({ attributes, start, end }: XmlElement): Property {
    const tag = file.text.slice(start - OPEN.length, end - OPEN.length);
    const [from = 0, to = 0] = /\svalue\s*=\s*(["'])(.*?)\1/ds.exec(tag)?.indices?.[2] ?? [];
    const at = start - OPEN.length;
    return { ...spanAt(at + from, at + to), value: attributes.value?.trim() ?? '' };
  }

  function find(among: readonly unknown[], id: string): Property | undefined {
    const found = among.findLast(
      (node) => node instanceof XmlElement && (node.attributes.id ?? node.attributes.key) === id,
    );
    return found instanceof XmlElement ? valueIn(found) : undefined;
  }

  const modules = (kind: RegExp): XmlElement[] =>
    elements.filter(({ name, attributes }) => name === 'module' && kind.test(attributes.id ?? ''));

  const version = find(elements, '#FSPVersion#');
  const part = find(elements, '#TargetName#') ?? find(elements, 'CPU');
  const own = find(elements, 'config.driver.ceu.param_checking_enable');
  const checking = own && !own.value.endsWith('.bsp') ? own : find(elements, 'config.bsp.common.checking');
  return {
    instances: modules(/^module\.driver\.ceu_on_capture\b/).map(({ children, start, end }) => {
      const property = (id: string): Property | undefined => find(children, PROPERTY_PREFIX + id);
      const last = (children.findLast((child) => child instanceof XmlElement)?.end ?? end) - OPEN.length;
      return instanceOf(
        {
          name: property('name')?.value ?? 'g_ceu0',
          form: 'configuration.xml',
          place: spanAt(start - OPEN.length, start - OPEN.length),
          end: spanAt(last, last),
          callback: property('p_callback'),
          priority: property('ipl'),
          isNew: version && isNewVersion(version.value),
          property: ({ id }) => property(id),
          spelling: xmlSpelling,
        },
        evaluate,
      );
    }),
    part: part && stated(part, part.value),
    version: version && stated(version, version.value),
    checksParameters: checking?.value.endsWith('.enabled'),
    clocks: modules(/^module\.driver\.timer_on_gpt\b/).flatMap(({ children }) => {
      const [name, period, unit, ...outputs] = [
        'name',
        'period',
        'unit',
        'gtioca_output_enabled',
        'gtiocb_output_enabled',
      ].map((id) => find(children, `module.driver.timer.${id}`));
      return clockOf(name, period, unit, outputs);
    }),
    addresses: modules(/^module\.driver\.i2c_on_/).flatMap(({ children }) => {
      const property = (id: string): Property | undefined =>
        find(children, `module.driver.i2c.${id}`) ?? find(children, `module.driver.i2c_master.${id}`);
      const [name, callback] = [property('name')?.value, property('p_callback')?.value];
      return addressOf(property('slave')).map((address) => ({ ...address, name, callback }));
    }),
    threads: elements.flatMap(
      ({ name, children }) => (name === 'context' && find(children, '_symbol')?.value) || [],
    ),
    dataCache: [find(elements, 'config.bsp.fsp.dcache')].find((cache) => cache?.value.endsWith('.enabled')),
  };
}
