/** Runs a program from its entries against the host. Where a choice at run time decides the set-up, once for each way. */
import { CMachine } from '../c/machine.js';
import { bounded } from '../c/program.js';
import type { CodeSpan } from '../c/source.js';
import { namesUnit } from '../registers/code/targets.js';
import { callbacksOf, commandsOf, type Entry } from './entries.js';
import { ENABLES_CACHE, INVALIDATES } from './frame.js';
import { BoardHost, type HostOptions } from './host.js';
import { I2C_FUNCTIONS } from './i2c-drivers.js';
import { PIN_FUNCTIONS } from './pins.js';
import { programmed, type SensorOnBus, type WriteHistory } from './write-log.js';

export type Conditions = Omit<HostOptions, 'relevant' | 'choices' | 'seeking'> & { readonly seeks?: boolean };

/** One way through the program. */
export interface WayTaken {
  readonly host: BoardHost;
  readonly machine: CMachine;
  /** Where something that matters was cut short before any capture. */
  readonly cutShort: CodeSpan | undefined;
  /** The commands and callbacks that were taken to run, since nothing else captures. */
  readonly assumed: readonly Entry[];
}

const STEPS = { relevant: 4_000_000, survey: 400_000, other: 40_000, inAll: 8_000_000 };
const MOST_RUNS = 15;
const CAPTURES = /^(?:R_CEU_(?:CaptureStart|Execute)|captureStart|video_set_(?:compose_)?format)$/;
const USES_DRIVER = /^(?:R_CEU_\w+|p_api|xTaskCreate\w*|\w+_thread_(?:create|init)|osThreadNew)$/;

/** The sensor's writes at a capture. If it is not sending by then, it may be woken or set up while the CEU waits. */
export function historiesOf(
  { host }: WayTaken,
  sensor: SensorOnBus | undefined,
  instance?: string,
): WriteHistory[] {
  const { log } = host.bus;
  const captures = host.captures.filter(
    ({ opening }) => instance === undefined || (opening?.name ?? instance) === instance,
  );
  const isReady = ({ writes, doubt }: WriteHistory): boolean =>
    doubt !== undefined ||
    (writes.length > 0 && (!sensor || programmed(sensor.chip, writes).output.streaming));
  const from = (start: number): WriteHistory => {
    for (const { head } of captures.slice(start)) {
      const history = log.history(head, sensor);
      if (isReady(history)) return history;
    }
    return log.history(log.head, sensor);
  };
  if (host.captures.length === 0) return [from(0)];
  return captures.flatMap(({ isFirst }, index) => (isFirst ? from(index) : []));
}

export class Runner {
  /** In all its runs. */
  private steps = 0;
  private readonly capturing: ReadonlySet<string>;
  private readonly seeds: readonly string[];
  private readonly relevance = new Map<string, ReadonlySet<string>>();

  constructor(private readonly program: Conditions['code']['program']) {
    const { outline } = program;
    const unit = outline.mentioned({ test: namesUnit });
    const patterns = [CAPTURES, USES_DRIVER, I2C_FUNCTIONS, PIN_FUNCTIONS, INVALIDATES, ENABLES_CACHE];
    this.capturing = outline.leadingTo([...unit, ...outline.mentioned(CAPTURES)]);
    this.seeds = [...unit, ...patterns.flatMap((pattern) => outline.mentioned(pattern))];
  }

  get canCapture(): boolean {
    return this.capturing.size > 0;
  }

  /** The ways that differ in what the CEU or the sensor is told. */
  explore(entries: readonly Entry[], conditions: Conditions): WayTaken[] {
    const outcomes: WayTaken[] = [];
    const queue = [new Map<string, boolean>()];
    for (const choices of queue) {
      const outcome = this.run(entries, conditions, choices);
      const doubts = historiesOf(outcome, conditions.sensor).map(({ doubt }) => doubt?.fork);
      const fork = [outcome.host.fork, ...doubts].find((one) => one !== undefined && !choices.has(one));
      // A driver that is read by itself has no capture to say which way suits, so the user is asked.
      if (
        fork === undefined ||
        (conditions.hidesId && !this.program.isWhole) ||
        queue.length + 2 > MOST_RUNS ||
        this.steps > STEPS.inAll
      )
        outcomes.push(outcome);
      else queue.push(...[true, false].map((way) => new Map([...choices, [fork, way]])));
    }
    const capturing = outcomes.filter(({ host }) => host.captures.length > 0);
    return capturing.length > 0 ? capturing : outcomes;
  }

  run(
    entries: readonly Entry[],
    conditions: Conditions,
    choices: ReadonlyMap<string, boolean> = new Map(),
  ): WayTaken {
    const { program, capturing } = this;
    const relevant = this.relevantWith([...conditions.helpers.keys()]);
    const machine = new CMachine(program);
    const host = new BoardHost(machine, {
      ...conditions,
      relevant,
      choices,
      seeking: conditions.seeks ? capturing : undefined,
    });
    machine.host = host;
    let [cutShort, started]: [CodeSpan | undefined, number] = [undefined, 0];

    const thread = (name: string, body: () => void): void => {
      const matters = !program.isWhole || relevant.has(name);
      const usual = matters && this.steps < STEPS.inAll ? STEPS.relevant : STEPS.other;
      const steps = conditions.surveys ? STEPS.survey : usual;
      const cut = bounded(name, () => machine.thread(name, body, steps));
      if (matters && host.captures.length === 0) cutShort ??= cut;
    };
    const start = (entry: Entry): void => {
      if ('fragment' in entry) {
        const { statements, scope } = entry.fragment;
        thread(entry.name, () =>
          machine.branches.within('return', () => machine.control.block(statements, scope)),
        );
      } else thread(entry.name, () => machine.calls.enter(entry.definition, []));
      for (; started < host.threads.length; started++) {
        const { definition, args } = host.threads[started] ?? {};
        if (definition) thread(definition.name, () => machine.calls.enter(definition, args ?? []));
      }
    };
    const isNew = ({ name }: Entry): boolean => !machine.calls.entered.has(name);
    for (const entry of entries) if (isNew(entry) || !program.isWhole) start(entry);

    const assumed: Entry[] = [];
    if (program.isWhole && host.captures.length === 0) {
      const commands = commandsOf(program).filter(({ name }) => relevant.has(name));
      // A command that sets the sensor up is typed before the one that captures.
      const inOrder = commands.toSorted(
        (a, b) => Number(capturing.has(a.name)) - Number(capturing.has(b.name)),
      );
      for (const entry of [...inOrder, ...callbacksOf(program, [...entries, ...commands], capturing)]) {
        if (host.captures.length > 0 || !isNew(entry) || !this.canCapture) continue;
        assumed.push(entry);
        start(entry);
      }
    }
    this.steps += machine.budget.steps;
    return { host, machine, cutShort, assumed };
  }

  private relevantWith(helpers: readonly string[]): ReadonlySet<string> {
    const { outline, isWhole, functions } = this.program;
    const key = helpers.join();
    // In an excerpt, every function is there because somebody thought it mattered.
    const names = isWhole ? [] : functions.map(({ name }) => name);
    const relevant = this.relevance.get(key) ?? outline.leadingTo([...this.seeds, ...helpers, ...names]);
    this.relevance.set(key, relevant);
    return relevant;
  }
}
