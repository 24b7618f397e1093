import type { VNode } from 'preact';
import type { ViewProps } from '../address.js';
import { TextSetting } from '../parts/settings.js';

const PIN = /(\w+)=([01])\b/g;

/** The pins that the setting names, whatever their levels. */
export const pinNames = (setting = ''): string => setting.replace(PIN, '$1');

/** The setting, and for each pin in it a button that turns its level over while the firmware runs. */
export function Pins({ of }: { of: ViewProps }): VNode {
  const { pin: setting = '' } = of.settings;
  const turn = (wanted: string | undefined): void =>
    of.change({
      pin: setting.replace(PIN, (pin, name, level) =>
        name === wanted ? `${name}=${1 - Number(level)}` : pin,
      ),
    });
  return (
    <>
      <TextSetting of={of} flag="pin" otherwise="as P008=0" width={14} />
      {[...setting.matchAll(PIN)].map(([, name, level]) => (
        <button key={name} type="button" title="Turn the level over" onClick={() => turn(name)}>
          {name} is {level === '1' ? 'high' : 'low'}
        </button>
      ))}
    </>
  );
}
