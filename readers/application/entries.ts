/** Where a program begins. Only the names that a toolchain or a kernel prescribes count. */
import type { CProgram, Unit } from '../c/program.js';
import type { Definition } from '../c/scope.js';

export type Entry =
  | { readonly name: string; readonly definition: Definition }
  /** The statements of a file that stand outside any function. */
  | { readonly name: string; readonly fragment: Unit };

/** FSP's `main` calls `hal_entry`, but is often not among the files. */
export const MAINS = ['main', 'hal_entry', 'app_main', 'tx_application_define'];
const ARDUINO = ['setup', 'loop'];
/** RT-Thread's and Zephyr's, in the order in which they run before `main`. */
const INITIALISERS = ['BOARD', 'PREV', 'DEVICE', 'COMPONENT', 'ENV', 'APP'].map(
  (level) => `INIT_${level}_EXPORT`,
);
const SHELL_COMMANDS = ['MSH_CMD_EXPORT', 'MSH_CMD_EXPORT_ALIAS', 'FINSH_FUNCTION_EXPORT'];

const MOST_CALLBACKS = 8;

const named = (program: CProgram, names: readonly string[]): Entry[] =>
  names.flatMap((name) => {
    const definition = program.functionNamed(name)?.definition;
    return definition ? { name, definition } : [];
  });

/** The functions that are given to these macros outside any function. */
function exportedBy(program: CProgram, macros: readonly string[]): Entry[] {
  return macros.flatMap((macro) =>
    program.compileDefining(new RegExp(`^${macro}$`)).flatMap(({ statements, scope }) =>
      statements
        .filter(({ tokens }) => tokens.some(({ text }) => text === macro))
        .flatMap(({ tokens }) =>
          tokens
            .flatMap(({ kind, text }): Entry | [] => {
              const definition = kind === 'name' ? scope.find(text) : undefined;
              return definition?.kind === 'function' ? { name: text, definition } : [];
            })
            .slice(0, 1),
        ),
    ),
  );
}

/** `threads` are those of configuration.xml. Each entry is run unless an earlier one has called it. */
export function entriesOf(program: CProgram, threads: readonly string[]): Entry[] {
  const isSketch = ARDUINO.every((name) => program.outline.isFunction(name));
  return [
    ...exportedBy(program, [...INITIALISERS, 'SYS_INIT']),
    ...named(program, [...MAINS, ...threads.map((thread) => `${thread}_entry`)]),
    ...(isSketch && !program.outline.isFunction('main') ? named(program, ARDUINO) : []),
    ...exportedBy(program, ['K_THREAD_DEFINE']),
  ];
}

export const commandsOf = (program: CProgram): Entry[] => exportedBy(program, SHELL_COMMANDS);

/** Of `leading`, the functions that the entries lead to and that nothing calls by name: callbacks, and a menu's actions. */
export function callbacksOf(
  program: CProgram,
  entries: readonly Entry[],
  leading: ReadonlySet<string>,
): Entry[] {
  const { outline } = program;
  const reached = new Set(entries.map(({ name }) => name));
  // What has been compiled is rid of its `#if`s, and so says more than the outline.
  const compiled = new Map(program.functions.map((one) => [one.name, one]));
  for (const name of reached)
    for (const used of compiled.get(name)?.mentions ?? outline.mentionsOf(name))
      if (leading.has(used)) reached.add(used);
  return named(
    program,
    [...reached]
      .filter((name) => leading.has(name) && outline.isFunction(name) && !outline.isCalled(name))
      .slice(0, MOST_CALLBACKS),
  );
}

/** In an excerpt: what stands outside any function, and then the functions that nothing in it uses. */
export function rootsOf(program: CProgram): Entry[] {
  const units = program.compileAll();
  const used = new Set([
    ...program.functions.flatMap(({ name, mentions }) => [...mentions].filter((other) => other !== name)),
    ...units.flatMap(({ statements }) =>
      statements.flatMap(({ type, tokens }) =>
        type === 'declaration' ? [] : tokens.map(({ text }) => text),
      ),
    ),
  ]);
  return [
    ...units
      .filter(({ isFragment }) => isFragment)
      .map((fragment) => ({ name: fragment.scope.unit, fragment })),
    ...program.functions
      .filter(({ name }) => !used.has(name))
      .map(({ name, definition }) => ({ name, definition })),
  ];
}
