/** Finds the CEU in a devicetree, by Zephyr's binding or by Linux's. */
import { CeuError } from '../../base/errors.js';
import { formatPlace, type Span } from '../../base/place.js';
import { type Configuration, type Instance, SPAN, type Stated } from '../fsp/instance.js';
import type { Evaluate } from '../fsp/numbers.js';
import { stated } from '../fsp/properties.js';
import {
  DEFAULTS,
  type FspSetting,
  type Member,
  SETTINGS,
  type Values,
  withSetting,
} from '../fsp/settings.js';
import type { Locate, NodeProperty, TreeNode, TreeToken } from './tree.js';

const ZEPHYR = 'renesas,ra-ceu';
/** With the chip of each. */
const LINUX = new Map([
  ['renesas,r7s72100-ceu', 'rza1h'],
  ['renesas,r8a7740-ceu', 'r8a7740'],
]);
/** The labels that boards give the unit and its endpoint. */
const NODE_LABEL = /^(ceu\d?|dvp_20pin_interface|arducam_ffc_40pin_dvp_interface)$/;
const ENDPOINT_LABEL = /^(ceu\w*_(ep|ep_in|in)|(dvp_20pin|arducam_ffc_40pin|dvp_ffc40)_ep_in)$/;

export const DEVICETREE_SETTINGS = SETTINGS.filter(({ devicetree }) => devicetree);
/** Linux's binding has no property for swaps, edges or bursts. */
const LINUX_MEMBERS: readonly Member[] = ['data_bus_width', 'hsync_polarity', 'vsync_polarity'];

/** The key in `spans` of the statement that deletes a property. */
export const deletionOf = (property: string): string => `/delete-property/ ${property}`;

/** A key in `spans` where the unit's own node was not read, so that other files may set properties too. */
export const PARTIAL_TREE = 'partial tree';

const namesOn = (part: 'node' | 'endpoint'): string[] =>
  DEVICETREE_SETTINGS.flatMap(({ devicetree }) => (devicetree?.on === part ? devicetree.names : []));

/** An overlay may reach the one unit by several labels or by its path, and the endpoint by a label of its own. */
export const locateInUnit: Locate = (reference) => {
  const label = reference.slice(1);
  if (ENDPOINT_LABEL.test(label)) return ['&ceu', 'port', 'endpoint'];
  const below = /\/ceu@[^/]*(.*)/.exec(reference)?.[1];
  if (below === undefined) return NODE_LABEL.test(label) ? ['&ceu'] : undefined;
  return ['&ceu', ...below.split('/').filter(Boolean)];
};

/** The driver reads endpoint 0 of port 0, and no other. */
function endpointOf({ children }: TreeNode): TreeNode | undefined {
  const ports = children.get('ports')?.children ?? children;
  const port = ports.get('port@0') ?? ports.get('port');
  return port?.children.get('endpoint@0') ?? port?.children.get('endpoint');
}

const has = (node: TreeNode | undefined, names: readonly string[]): boolean =>
  names.some((name) => node?.properties.has(name) || node?.deleted.has(name));

/** Other vendors' boards put the connectors' labels on their own units, but those say what they are. */
function isUnit(node: TreeNode): boolean {
  const compatible = node.strings('compatible');
  if (compatible.length > 0) return compatible.some((name) => name === ZEPHYR || LINUX.has(name));
  const named = node.labels.some((label) => NODE_LABEL.test(label)) || /(^|\/)ceu@[^/]*$/.test(node.name);
  return named || has(node, namesOn('node'));
}

/** Each cell between angle brackets: a number, a name, a reference, a macro's call or an expression in brackets. */
function cellsOf(property: NodeProperty | undefined): TreeToken[] {
  const cells: TreeToken[] = [];
  let depth = 0;
  for (const token of property?.value ?? []) {
    const last = cells.at(-1);
    const calls = token.text === '(' && /^[A-Za-z_]\w*$/.test(last?.text ?? '');
    if (last && (depth > 0 || calls || last.text === '&'))
      cells[cells.length - 1] = { text: `${last.text} ${token.text}`, at: { ...last.at, end: token.at.end } };
    else if (!/^[<>,]$/.test(token.text)) cells.push(token);
    depth += Number(token.text === '(') - Number(token.text === ')');
  }
  return cells;
}

class BindingReader {
  private readonly nodes: readonly TreeNode[];

  constructor(
    private readonly root: TreeNode,
    private readonly evaluate: Evaluate,
  ) {
    this.nodes = root.all;
  }

  read(): Configuration {
    const units = this.nodes.filter(isUnit);
    // Fragments that do not say what they are belong to one unit.
    const whole = units.filter(({ properties }) => properties.has('compatible'));
    const groups = whole.length > 0 ? whole.map((unit) => [unit]) : [units].filter(([any]) => any);
    const [unit] = groups[0] ?? [];
    const linuxChip = unit?.strings('compatible').map((name) => LINUX.get(name))[0];
    const part =
      linuxChip ??
      this.root
        .strings('compatible')
        .map((name) => /^renesas,(?:r7\w)?(r?a8[a-z]\d)/.exec(name)?.[1])
        .find(Boolean);
    const partAt = (linuxChip ? unit : this.root)?.properties.get('compatible')?.at;
    return {
      instances: groups.map((group) => this.instanceOf(group)),
      part: part && partAt ? stated(partAt, part.replace(/^a/, 'ra')) : undefined,
      sensor: this.sensorOf(groups[0] ?? []),
      clocks: this.clockOf(unit),
    };
  }

  private instanceOf(units: readonly TreeNode[]): Instance {
    const endpoints = units.flatMap((unit) => endpointOf(unit) ?? []);
    const [compatible] = units.flatMap((unit) => unit.strings('compatible'));
    const isLinux = compatible
      ? compatible !== ZEPHYR
      : endpoints.some((endpoint) => has(endpoint, ['remote-endpoint'])) &&
        !units.some((unit) => has(unit, namesOn('node')));
    const spans = new Map<string, Span>();
    const unknown: Partial<Record<Member, readonly string[]>> = {};
    const absent: string[] = [];
    let values: Values = { ...DEFAULTS, x_capture_pixels: 0, y_capture_pixels: 0 };

    for (const setting of DEVICETREE_SETTINGS.filter(
      ({ member }) => !isLinux || LINUX_MEMBERS.includes(member),
    )) {
      const { names = [], on, cells = [] } = setting.devicetree ?? {};
      const holders = on === 'node' ? units : endpoints;
      if (setting.isList) {
        const set = this.flags(holders, names, spans);
        const silent = names.filter((name) => !holders.some((holder) => has(holder, [name])));
        // Boards turn all swaps on. An overlay that sets none leaves on those that it does not delete.
        const inherits = compatible === undefined && set === 0;
        const inherited = silent.reduce((bits, name) => bits | (1 << names.indexOf(name)), 0);
        if (!compatible) absent.push(...silent.map((name) => `${name} ${inherits ? 'on' : 'off'}`));
        values = withSetting(values, setting, inherits ? inherited : set);
        continue;
      }
      const [name = ''] = names;
      const property = holders.findLast((holder) => has(holder, [name]))?.properties.get(name);
      const value = property && this.choice(setting, property, spans);
      if (typeof value === 'number') values = withSetting(values, setting, value);
      else if (value) unknown[setting.member] = value;
      else if (!isLinux) absent.push(`${name} = <${cells[setting.initial]}>`);
    }

    const [unit, endpoint] = [units.at(-1), endpoints.at(-1)];
    if (unit?.brace) spans.set(SPAN.end, unit.brace);
    if (!compatible) spans.set(PARTIAL_TREE, this.root.at);
    if (endpoint?.brace) spans.set(SPAN.innerEnd, endpoint.brace);
    const status = unit?.properties.get('status')?.value[0];
    if (status && !/^"ok(ay)?"$/.test(status.text)) spans.set(SPAN.disabled, status.at);
    const why = compatible
      ? "without which Zephyr's build fails"
      : 'which other files may set; build/zephyr/zephyr.dts has the whole tree';
    return {
      name: (compatible && (unit?.labels[0] ?? unit?.name)) || 'ceu',
      form: isLinux ? 'Linux' : 'Zephyr',
      place: unit?.brace ?? endpoint?.brace ?? (unit ?? this.root).at,
      values,
      unknown,
      isNew: false,
      spans,
      callback: undefined,
      hasInterrupt: true,
      assumed: absent.length > 0 ? [`${absent.join(', ')}, ${why}`] : [],
    };
  }

  private flags(holders: readonly TreeNode[], names: readonly string[], spans: Map<string, Span>): number {
    return names.reduce((bits, name, bit) => {
      const holder = holders.findLast((node) => has(node, [name]));
      const [set, deleted] = [holder?.properties.get(name)?.at, holder?.deleted.get(name)];
      if (deleted) spans.set(deletionOf(name), deleted);
      if (set) spans.set(name, set);
      return set ? bits | (1 << bit) : bits;
    }, 0);
  }

  private choice(
    { devicetree }: FspSetting,
    property: NodeProperty,
    spans: Map<string, Span>,
  ): number | readonly string[] {
    const { names: [name = ''] = [], cells = [] } = devicetree ?? {};
    const [cell, ...more] = cellsOf(property);
    const value =
      cell && more.length === 0 && property.value[0]?.text === '<' ? this.evaluate(cell.text) : Number.NaN;
    if (cell) spans.set(name, cell.at);
    if (typeof value !== 'number') return value;
    if (cells.includes(value)) return cells.indexOf(value);
    const written = property.value.map(({ text }) => text).join('');
    const valid = cells.map((one) => `<${one}>`).join(' or ');
    throw new CeuError(`${formatPlace(property.at)}: ${name} is ${written || 'empty'}; expected ${valid}`);
  }

  private labelled(reference: string | undefined): TreeNode | undefined {
    return this.nodes.find(({ labels }) => labels.includes(reference?.replace(/^& /, '') ?? ''));
  }

  /** The node that owns the endpoint at the other end. */
  private sensorOf(group: readonly TreeNode[]): Stated<string> | undefined {
    const endpoint = group
      .map(endpointOf)
      .findLast((node) => has(node, ['remote-endpoint', 'remote-endpoint-label']));
    const remote =
      endpoint?.strings('remote-endpoint-label')[0] ??
      cellsOf(endpoint?.properties.get('remote-endpoint'))[0]?.text;
    for (let node = this.labelled(remote); node?.parent; node = node.parent) {
      const [name] = node.strings('compatible');
      if (name) return stated(node.properties.get('compatible')?.at ?? node.at, name.replace(/.*,/, ''));
    }
    return undefined;
  }

  /** XCLK is the second of the unit's clocks. */
  private clockOf(unit: TreeNode | undefined): Stated<number>[] {
    const references = cellsOf(unit?.properties.get('clocks')).filter(({ text }) => text.startsWith('&'));
    const clock = this.labelled(references[1]?.text);
    const [frequency] = cellsOf(clock?.properties.get('clock-frequency'));
    const cell = frequency ?? cellsOf(clock?.properties.get('pwms'))[2];
    const value = cell && this.evaluate(cell.text);
    return cell && typeof value === 'number' && value > 0
      ? [stated(cell.at, frequency ? value : Math.round(1e9 / value))]
      : [];
  }
}

export const readBinding = (root: TreeNode, evaluate: Evaluate): Configuration =>
  new BindingReader(root, evaluate).read();
