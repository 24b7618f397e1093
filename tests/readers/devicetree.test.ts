import { expect, test } from 'vitest';
import { DEVICETREE_SETTINGS } from '../../readers/devicetree/binding.js';
import { readDevicetree } from '../../readers/devicetree/source.js';
import { settingValue } from '../../readers/fsp/settings.js';

function read(text) {
  const { instances, sensor } = readDevicetree([{ name: 'app.overlay', text }]);
  const value = (name) =>
    settingValue(
      DEVICETREE_SETTINGS.find(({ devicetree }) => devicetree.names.includes(name)),
      instances[0].values,
    );
  return (
    instances[0] && {
      swaps: value('swap-8bits'),
      hsyncLow: value('hsync-active') === 1,
      sensor: sensor?.value,
    }
  );
}

const [LOW, HIGH] = ['hsync-active = <0>;', 'hsync-active = <1>;'];
const WHOLE = `/ { ceu: ceu@40348000 { compatible = "renesas,ra-ceu"; swap-8bits; swap-16bits; swap-32bits;
  port { ep: endpoint { ${LOW} }; }; }; };`;

test.each([
  ['&dvp_20pin_interface { /delete-property/ swap-8bits; };', 6],
  ['&ceu { /delete-property/ swap-8bits; /delete-property/ swap-32bits; };', 2],
  ['&ceu { swap-8bits; swap-16bits; }; &dvp_20pin_interface { /delete-property/ swap-8bits; };', 2],
  ['&dvp_20pin_interface { /delete-property/ swap-8bits; }; &ceu { swap-8bits; swap-32bits; };', 5],
  [`${WHOLE} &ceu { /delete-property/ swap-16bits; };`, 5],
])('%s leaves the swaps %i', (text, swaps) => {
  expect(read(text).swaps).toBe(swaps);
});

test.each([
  [`&ceu { port { endpoint@0 { ${HIGH} }; endpoint@1 { ${LOW} }; }; };`, false],
  [`&ceu { port { endpoint@1 { ${HIGH} }; endpoint@0 { ${LOW} }; }; };`, true],
  [`&ceu { port { endpoint@0 { }; endpoint@1 { ${LOW} }; }; };`, false],
  [`&ceu { ports { port@0 { endpoint { ${LOW} }; }; port@1 { endpoint { ${HIGH} }; }; }; };`, true],
  [`&dvp_20pin_ep_in { ${HIGH} }; &ceu { port { endpoint { ${LOW} }; }; };`, true],
  [`&{/soc/ceu@40348000/port/endpoint} { ${LOW} };`, true],
  [`&ceu { port { endpoint { ${LOW} }; }; }; &dvp_20pin_ep_in { /delete-property/ hsync-active; };`, false],
  [`&dvp_20pin_ep_in { ${LOW} }; &dvp_20pin_interface { /delete-node/ port; };`, false],
  [`&ceu { port { endpoint { ${LOW} }; }; }; /delete-node/ &dvp_20pin_ep_in;`, false],
  [`${WHOLE} /delete-node/ &ep;`, false],
  [`${WHOLE} / { /delete-node/ ep; };`, true],
])('with %s, HSYNC is low: %s', (text, hsyncLow) => {
  expect(read(text).hsyncLow).toBe(hsyncLow);
});

test('the sensor is the one at endpoint 0', () => {
  const camera = (name) => `${name} { compatible = "ovti,${name}"; port { ${name}_out: endpoint { }; }; };`;
  const link = (index, name) => `endpoint@${index} { remote-endpoint-label = "${name}_out"; };`;
  const text = `/ { ${camera('ov7670')} ${camera('ov5640')} }; &ceu { port { ${link(0, 'ov7670')} ${link(1, 'ov5640')} }; };`;
  expect(read(text).sensor).toBe('ov7670');
});

test('a deleted unit is gone', () => {
  expect(read(`${WHOLE} /delete-node/ &ceu;`)).toBeUndefined();
});
