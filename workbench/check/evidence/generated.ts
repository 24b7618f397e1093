/** The C that the configurator generates: stand-ins where a project was saved without it, and copies that are made of it. */
import {
  type Configuration,
  type DeviceAddress,
  type Instance,
  SPAN,
} from '../../../readers/fsp/instance.js';
import { isExtended, MEMBERS, NEW_MEMBERS } from '../../../readers/fsp/settings.js';
import { memberTexts } from '../explain/edits/members.js';
import { type Input, inputsOf } from './files.js';

/** What Generate Project Content would write for an instance. */
function generatedC({ name, values, unknown, isNew, callback, hasInterrupt }: Instance): string {
  const members = (extended: boolean): string =>
    MEMBERS.filter((member) => isExtended(member) === extended && (isNew || !NEW_MEMBERS.includes(member)))
      .flatMap((member) =>
        memberTexts(member, values).map(([path, text]) => `.${path} = ${unknown[member]?.[0] ?? text},`),
      )
      .join(' ');
  const interrupt = hasInterrupt ? 'VECTOR_NUMBER_CEU_CEUI' : 'FSP_INVALID_VECTOR';
  return `const ceu_extended_cfg_t ${name}_extended_cfg = { ${members(true)} .ceu_irq = ${interrupt} };
    const capture_cfg_t ${name}_cfg = { ${members(false)} .p_callback = ${callback ?? 0}, .p_extend = &${name}_extended_cfg };
    const capture_instance_t ${name} = { .p_ctrl = &${name}_ctrl, .p_cfg = &${name}_cfg, .p_api = &g_ceu_on_capture };`;
}

const generatedMaster = ({ name, value, callback }: DeviceAddress): string =>
  `const i2c_master_cfg_t ${name}_cfg = { .slave = ${value}, .p_callback = ${callback || 0} };
const i2c_master_instance_t ${name} = { .p_ctrl = &${name}_ctrl, .p_cfg = &${name}_cfg, .p_api = &g_i2c_master_on_iic };`;

/** Nothing if there is no code that could use them. */
export function missingOriginals(
  configurations: readonly Configuration[],
  inputs: readonly Input[],
): Input[] {
  const code = inputs.filter(({ kind }) => kind === 'C');
  const isMissing = ({ name = '' }: Instance | DeviceAddress): boolean => {
    const defined = new RegExp(`\\b${name}_cfg\\s*=[^=]`);
    return /^\w+$/.test(name) && code.length > 0 && !code.some(({ text }) => defined.test(text));
  };
  const texts = configurations.flatMap(({ instances, addresses = [] }) => [
    ...instances.filter(isMissing).map((one) => ({ name: one.name, text: generatedC(one) })),
    ...addresses.filter(isMissing).map((one) => ({ name: one.name, text: generatedMaster(one) })),
  ]);
  return inputsOf(
    texts.map(({ name, text }) => ({ name: `ra_gen/${name}.c`, bytes: new TextEncoder().encode(text) })),
  );
}

/** Links a copy to the configurator's instance, which is where the members that it leaves alone are set. */
export function withOriginal(
  instance: Instance,
  generated: readonly Instance[],
  configured: readonly Instance[],
): Instance {
  const isShared = (source: Instance): boolean =>
    [...instance.spans].some(([key, { file, start }]) => {
      const theirs = source.spans.get(key);
      return key !== SPAN.end && theirs?.file === file && theirs.start === start;
    });
  const source = generated.find((one) => one.name !== instance.name && isShared(one));
  const original = configured.find(({ name }) => name === source?.name);
  return source && original ? { ...instance, copyOf: { original, file: source.place.file } } : instance;
}
