/** compile_commands.json. Its paths are those of the machine that built the project, which is seldom this one. */
import { CeuError } from '../../base/errors.js';
import { type Description, isAbsolutePath, normalPath } from './description.js';

interface CompileCommand {
  readonly file: string;
  readonly directory?: unknown;
  readonly command?: unknown;
  readonly arguments?: unknown;
}

function commandsIn(text: string): CompileCommand[] {
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch (error) {
    throw new CeuError(`it is not JSON: ${(error as Error).message.split('\n')[0]}`);
  }
  if (!Array.isArray(parsed) || !parsed.every((entry) => typeof entry?.file === 'string'))
    throw new CeuError('it is not a list of commands, each with its "file"');
  return parsed;
}

function wordsOf({ command, arguments: words }: CompileCommand): string[] {
  if (Array.isArray(words)) return words.map(String);
  const written = `${command ?? ''}`.match(/(?:\\"|"(?:\\"|[^"])*"|\S)+/g) ?? [];
  return written.map((word) => word.replace(/\\"|"/g, (quote) => (quote === '"' ? '' : '"')));
}

/** The values of a flag, be they joined to it or the next word. */
const valuesOf = (flag: RegExp, words: readonly string[]): string[] =>
  words.flatMap((word, index) => (flag.test(word) ? word.replace(flag, '') || (words[index + 1] ?? []) : []));

const absolute = (path: string, { directory }: CompileCommand): string =>
  normalPath(isAbsolutePath(path) ? path : `${directory}/${path}`);

/** Where the project's folder was: the start that most of the paths have before a file that it holds. */
function formerFolder(paths: readonly string[], own: readonly string[]): string[] | undefined {
  const held = new Set(own.map((path) => path.toLowerCase()));
  const votes = new Map<string, number>();
  for (const path of paths) {
    const cut = [...path.matchAll(/\//g)].find(({ index }) => held.has(path.slice(index + 1).toLowerCase()));
    const start = cut && path.slice(0, cut.index);
    if (start !== undefined) votes.set(start, (votes.get(start) ?? 0) + 1);
  }
  return [...votes].sort((a, b) => b[1] - a[1])[0]?.[0].split('/');
}

/** `own` are the files that the project's folder holds. */
export function readCompileCommands(text: string, own: readonly string[]): Description {
  const commands = commandsIn(text);
  const paths = commands.map((command) => absolute(command.file, command));
  const home = formerFolder(paths, own);
  if (!home) throw new CeuError("it names none of the project's sources");
  const fromHome = (path: string): string => {
    const parts = path.split('/');
    const parting = home.findIndex((part, index) => part.toLowerCase() !== parts[index]?.toLowerCase());
    const shared = parting < 0 ? home.length : parting;
    return normalPath(`./${'../'.repeat(home.length - shared)}${parts.slice(shared).join('/')}`) || '.';
  };
  // A library may be built with macros of its own, so those of the application's first source are taken.
  const application =
    commands[paths.findIndex((path) => !/^(?:\.\.|ra)\//.test(fromHome(path)))] ?? commands[0];
  return {
    folders: [],
    files: paths.map(fromHome),
    includes: commands.flatMap((command) =>
      valuesOf(/^-(?:I|isystem|iquote|idirafter)/, wordsOf(command)).map((path) =>
        fromHome(absolute(path, command)),
      ),
    ),
    defines: application ? valuesOf(/^-D/, wordsOf(application)) : [],
  };
}
