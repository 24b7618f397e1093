/** Gathers what a project's files say of the CEU. configuration.xml comes before all that is generated from it. */
import { CeuError } from '../../../base/errors.js';
import { type Application, readApplication } from '../../../readers/fsp/application.js';
import { readConfigurationXml } from '../../../readers/fsp/configuration-xml.js';
import type { Configuration, Instance } from '../../../readers/fsp/instance.js';
import { type Evaluate, evaluatorOf, numberOrNeeds } from '../../../readers/fsp/numbers.js';
import { MEMBERS } from '../../../readers/fsp/settings.js';
import { type Code, initialisedInstances } from '../../../readers/fsp/structures.js';
import { readSummary } from '../../../readers/fsp/summary.js';
import { listed } from '../../text/lists.js';
import { type CodeOptions, readCode } from './code.js';
import { missingOriginals, withOriginal } from './copies.js';
import { readDevicetrees } from './devicetrees.js';
import type { Input } from './files.js';
import { definesOf } from './options.js';

export interface Project extends Configuration {
  readonly inputs: readonly Input[];
  /** The files that are there only for `--sensor-init`. */
  readonly tableFiles: readonly Input[];
  readonly code: Code | undefined;
  readonly application: Application;
  /** The generated C of the instances that configuration.xml has too. */
  readonly generated: readonly Instance[];
  /** What is said beside each instance, where builds differ in that. */
  readonly around: ReadonlyMap<Instance, Configuration>;
}

const NO_APPLICATION: Application = { openings: [], starts: [], formats: [], setsCallback: false };
const MOST_LISTED = 8;

const folderOf = (name: string): string => name.slice(0, name.lastIndexOf('/') + 1);

/** A workspace may hold other projects, such as the one for a second core. Their files are left out. */
function oneProject(inputs: readonly Input[]): readonly Input[] {
  const all = inputs.filter(({ kind }) => kind === 'configuration.xml');
  const withUnit = all.filter(({ text }) => text.includes('module.driver.ceu_on_capture'));
  if (withUnit.length > 1) {
    const names = withUnit.slice(0, MOST_LISTED).map(({ name }) => name);
    const more = withUnit.length > MOST_LISTED ? [`${withUnit.length - MOST_LISTED} more`] : [];
    throw new CeuError(
      `${withUnit.length} projects use the CEU: ${listed([...names, ...more])}; give the folder of one`,
    );
  }
  const [own] = withUnit;
  const others = all.filter((file) => own && file !== own && !own.name.startsWith(folderOf(file.name)));
  return inputs.filter(
    (input) => !others.some(({ name }) => input.found && input.name.startsWith(folderOf(name))),
  );
}

function readConfigurator(inputs: readonly Input[], evaluate: Evaluate): Configuration[] {
  const xml = inputs.filter(
    ({ kind, found, text }) =>
      kind === 'configuration.xml' && (!found || /<raConf|module\.driver/.test(text)),
  );
  const summaries = inputs.filter(({ kind }) => kind === 'ra_cfg.txt');
  return xml.length > 0
    ? xml.map((file) => readConfigurationXml(file, evaluate))
    : summaries.map((file) => readSummary(file, evaluate));
}

const areAlike = (a: Instance, b: Instance): boolean =>
  MEMBERS.every(
    (member) => a.values[member] === b.values[member] && !a.unknown[member] === !b.unknown[member],
  );

/** Those that the C has, each as it stands when the application opens it. */
function instancesInCode(initial: readonly Instance[], { openings }: Application): Instance[] {
  const byName = new Map(initial.map((instance) => [instance.name, instance]));
  for (const { instance } of openings) {
    const before = initial.find(({ name }) => name === instance?.name);
    if (instance)
      byName.set(instance.name, before && areAlike(before, instance) ? before : { ...instance, form: 'C' });
  }
  return [...byName.values()];
}

function followed(
  code: Code | undefined,
  configured: readonly Instance[],
): { application: Application; inCode: Instance[] } {
  const initial = code ? initialisedInstances(code) : [];
  const names = [...new Set([...configured, ...initial].map(({ name }) => name))];
  const application = code ? readApplication(code, names) : NO_APPLICATION;
  return { application, inCode: instancesInCode(initial, application) };
}

export async function readProject(
  given: readonly Input[],
  options: CodeOptions,
  tableFiles: readonly Input[] = [],
): Promise<Project> {
  const [inputs, defines] = [oneProject(given), definesOf(options.defines)];
  let configurator = readConfigurator(inputs, evaluatorOf(defines));
  const version = configurator.find((one) => one.version)?.version;
  let code = await readCode(inputs, version?.value, options);
  // The configurator copies a size into the C as it is, so it may be a macro of the project's.
  const program = code?.program;
  if (
    program &&
    configurator.some(({ instances }) => instances.some(({ unknown }) => Object.keys(unknown).length > 0))
  )
    configurator = readConfigurator(inputs, (expression) => numberOrNeeds(program.evaluate(expression)));

  const configurations = [...configurator, ...readDevicetrees(inputs, defines)];
  const configured = configurations.flatMap(({ instances }) => instances);
  const ofConfigurator = configurator.flatMap(({ instances }) => instances);
  let { application, inCode } = followed(code, ofConfigurator);
  const originals = missingOriginals(ofConfigurator, application);
  if (originals.length > 0) {
    code = await readCode([...inputs, ...originals], version?.value, options);
    ({ application, inCode } = followed(code, ofConfigurator));
  }
  const isFromXml = configured.some(({ form }) => form === 'configuration.xml');
  const generated = inCode.filter(
    ({ form, place }) =>
      form === 'generated C' && (isFromXml || originals.some(({ name }) => name === place.file)),
  );
  const written = inCode
    .filter((instance) => !generated.includes(instance))
    .map((instance) => withOriginal(instance, generated, configured));
  const stating = <Key extends keyof Configuration>(key: Key): Configuration[Key] | undefined =>
    configurations.find((one) => one[key] !== undefined)?.[key];
  return {
    inputs,
    tableFiles,
    code,
    application,
    instances: [...configured.filter(({ name }) => !written.some((one) => one.name === name)), ...written],
    generated,
    around: new Map(
      configurations.flatMap((one) => one.instances.map((instance) => [instance, one] as const)),
    ),
    part: stating('part'),
    version,
    checksParameters: stating('checksParameters'),
    clocks: stating('clocks') ?? [],
    addresses: stating('addresses') ?? [],
    sensor: stating('sensor'),
  };
}
