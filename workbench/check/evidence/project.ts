/** Gathers what a project's files say of the CEU. configuration.xml comes before all that is generated from it. */
import { CeuError } from '../../../base/errors.js';
import { type Application, readApplication } from '../../../readers/application/application.js';
import type { Opening } from '../../../readers/application/driver.js';
import { readConfigurationXml } from '../../../readers/fsp/configuration-xml.js';
import type { Configuration, Instance } from '../../../readers/fsp/instance.js';
import { type Evaluate, evaluatorOf, numberOrNeeds } from '../../../readers/fsp/numbers.js';
import { MEMBERS } from '../../../readers/fsp/settings.js';
import { initialisedInstances, type ProjectCode } from '../../../readers/fsp/structures.js';
import { readSummary } from '../../../readers/fsp/summary.js';
import { unitTests } from '../../../readers/registers/code/follow.js';
import type { SensorChip } from '../../../sensors/registers/chip.js';
import { listed } from '../../text/lists.js';
import { fspRegisters } from '../board/drivers/fsp.js';
import { registerAt } from '../board/gaps.js';
import { buildAmong } from './build.js';
import { type CodeOptions, readCode } from './code.js';
import { readDevicetrees } from './devicetrees.js';
import { folderOf, type Input } from './files.js';
import { missingOriginals, withOriginal } from './generated.js';
import type { EvidenceLog } from './log.js';
import { definesOf } from './options.js';

export interface Project extends Configuration {
  readonly inputs: readonly Input[];
  /** The files that are there only for `--sensor-init`. */
  readonly tableFiles: readonly Input[];
  readonly code: ProjectCode | undefined;
  /** Undefined without code, or if that cannot be run; `unfollowed` then says why. */
  readonly application: Application | undefined;
  readonly unfollowed: string | undefined;
  readonly openings: readonly Opening[];
  /** The generated C of the instances that configuration.xml has too. */
  readonly generated: readonly Instance[];
  /** What is said beside each instance, where builds differ in that. */
  readonly around: ReadonlyMap<Instance, Configuration>;
}

export interface ReadingOptions extends CodeOptions {
  /** The sensor that the user has named. */
  readonly chip?: SensorChip | undefined;
  /** The flags say what the sensor sends, so the code need not. */
  readonly skipsSensor?: boolean | undefined;
}

const MOST_LISTED = 8;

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
function instancesInCode(initial: readonly Instance[], openings: readonly Opening[]): Instance[] {
  const byName = new Map(initial.map((instance) => [instance.name, instance]));
  for (const { instance } of openings) {
    const before = initial.find(({ name }) => name === instance?.name);
    if (instance)
      byName.set(instance.name, before && areAlike(before, instance) ? before : { ...instance, form: 'C' });
  }
  return [...byName.values()];
}

function run(
  code: ProjectCode | undefined,
  { instances, addresses, threads, dataCache }: Configuration,
  { chip, skipsSensor }: ReadingOptions,
): Pick<Project, 'application' | 'unfollowed'> {
  function opened({ name, instance }: Opening): ((offset: number) => number) | undefined {
    const stated =
      instance?.form === 'C' ? instance : (instances.find((one) => one.name === name) ?? instance);
    const registers = stated && fspRegisters(stated.values, stated.isNew, 0);
    return registers && ((offset) => registers[registerAt(offset) ?? 'CAPSR'] ?? 0);
  }
  try {
    const [isUnit] = unitTests(code?.program.files ?? []);
    const options = {
      chip,
      skipsSensor,
      addresses,
      threads,
      startsWithCache: dataCache !== undefined,
      opened,
      isUnit,
    };
    return { application: code && readApplication(code, options), unfollowed: undefined };
  } catch (error) {
    if (!(error instanceof CeuError)) throw error;
    return { application: undefined, unfollowed: error.message };
  }
}

export async function readProject(
  given: readonly Input[],
  options: ReadingOptions,
  tableFiles: readonly Input[] = [],
  log?: EvidenceLog,
): Promise<Project> {
  const [inputs, defines] = [oneProject(given), definesOf(options.defines)];
  const build = buildAmong(inputs, log);
  let configurator = readConfigurator(inputs, evaluatorOf(defines));
  const general = configurator.find(({ instances }) => instances.length > 0) ??
    configurator[0] ?? { instances: [] };
  // The configurator copies a size into the C as it is, so it may be a macro of the project's.
  if (general.instances.some(({ unknown }) => Object.keys(unknown).length > 0)) {
    const { program } = (await readCode(inputs, build, general, options)) ?? {};
    if (program)
      configurator = readConfigurator(inputs, (expression) => numberOrNeeds(program.evaluate(expression)));
  }
  const originals = missingOriginals(configurator, inputs);
  const code = await readCode([...inputs, ...originals], build, general, options);
  const configurations = [...configurator, ...readDevicetrees(inputs, defines)];
  const configured = configurations.flatMap(({ instances }) => instances);
  const initial = code ? initialisedInstances(code) : [];
  const { application, unfollowed } = run(code, { ...general, instances: configured }, options);
  const openings = application?.outcomes.flatMap(({ host }) => host.openings) ?? [];
  const inCode = instancesInCode(initial, openings);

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
    unfollowed,
    openings,
    instances: [...configured.filter(({ name }) => !written.some((one) => one.name === name)), ...written],
    generated,
    around: new Map(
      configurations.flatMap((one) => one.instances.map((instance) => [instance, one] as const)),
    ),
    part: stating('part'),
    version: general.version,
    dataCache: general.dataCache,
    checksParameters: stating('checksParameters'),
    clocks: stating('clocks') ?? [],
    addresses: stating('addresses') ?? [],
    sensor: stating('sensor'),
  };
}
