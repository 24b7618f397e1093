/** An application may open a changed copy of the structures that the configurator generates. */
import type { Application } from '../../../readers/fsp/application.js';
import { type Instance, SPAN } from '../../../readers/fsp/instance.js';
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
    const capture_instance_t ${name} = { .p_ctrl = &${name}_ctrl, .p_cfg = &${name}_cfg };`;
}

/** Stand-ins for the generated C that a copy is made from, where the project was saved without it. */
export function missingOriginals(configured: readonly Instance[], { openings }: Application): Input[] {
  const needs = openings.flatMap(({ instance }) => Object.values(instance?.unknown ?? {}).flat());
  const copied = configured.filter(({ name }) =>
    needs.some((need) => /^(\w+?)(?:(?:_extended)?_cfg)?(?:\W|$)/.exec(need)?.[1] === name),
  );
  return inputsOf(
    copied.map((instance) => ({
      name: `ra_gen/${instance.name}.c`,
      bytes: new TextEncoder().encode(generatedC(instance)),
    })),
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
