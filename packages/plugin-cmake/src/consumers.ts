import type { ConsumerSpec, Manifest, Mention } from '@ea/core/inference';

interface Command {
  readonly name: string;
  readonly args: string[];
}

/** Comments, bracket arguments, quoted arguments, parentheses and bare words. */
const TOKEN =
  /#\[(=*)\[[^]*?(?:\]\1\]|$)|#.*|\[(=*)\[([^]*?)(?:\]\2\]|$)|"((?:[^"\\]|\\[^])*)"|([()])|((?:[^\s()#"\\]|\\.)+)/g;

/** Stands for a value that only running CMake would tell. No path can hold it. */
const UNKNOWN = '\0';
const LONGEST_PATH = 4096;

/** A project uses the paths that its commands name, and the `ea_` packages that it finds. */
export const consumers: ConsumerSpec = { manifest: 'CMakeLists.txt', mentions };

/** It takes every branch of an `if`, as a needless edge costs less than a missing one. */
function mentions({ text, above }: Manifest): Mention[] {
  const parents = above();
  const project = parents.find((each) => /^\s*project\s*\(/im.test(each.text));
  const variables = new Map([
    ['CMAKE_CURRENT_SOURCE_DIR', '.'],
    ['CMAKE_CURRENT_LIST_DIR', '.'],
    ['CMAKE_SOURCE_DIR', parents.at(-1)?.path ?? '.'],
    ['PROJECT_SOURCE_DIR', project?.path ?? '.'],
  ]);
  return commandsIn(text).flatMap(({ name, args: given }): Mention[] => {
    const args = given.map((each) => expand(each, variables));
    const [first = '', second = ''] = args;
    if (name === 'project') variables.set('PROJECT_SOURCE_DIR', '.');
    if (name === 'set') variables.set(first, second.length < LONGEST_PATH ? second : UNKNOWN);

    const paths = args
      .flatMap((each) => each.split(';'))
      .map((each) => each.replace(/^\$<BUILD_INTERFACE:(.*)>$/, '$1'))
      .filter((each, index) => !each.includes(UNKNOWN) && isPath(each, name, index))
      .map((path): Mention => ({ kind: 'path', path }));
    const module = name === 'find_package' && /^ea_(\w+)$/.exec(first)?.[1];
    return module ? [...paths, { kind: 'module', name: module }] : paths;
  });
}

function isPath(argument: string, command: string, index: number): boolean {
  if (command === 'add_subdirectory') return index === 0;
  // A variable counts where it is used, unless CMake itself reads it, as it does CMAKE_PREFIX_PATH.
  return command === 'set' ? /(^|\/)dist\//.test(argument) : /\/|^\.\.$/.test(argument);
}

function commandsIn(text: string): Command[] {
  const commands: Command[] = [];
  let depth = 0;
  for (const [, , , bracketed, quoted, parenthesis, bare] of text.matchAll(TOKEN)) {
    const word = bracketed?.replace(/[\\$]/g, '\\$&') ?? quoted ?? bare;
    if (parenthesis) depth = Math.max(0, depth + (parenthesis === '(' ? 1 : -1));
    else if (word === undefined) continue;
    else if (depth === 0) commands.push({ name: word.toLowerCase(), args: [] });
    else commands.at(-1)?.args.push(word);
  }
  return commands;
}

function expand(argument: string, variables: ReadonlyMap<string, string>): string {
  return argument.replace(
    /\\([^])|\$(\w*)\{([^{}]*)\}/g,
    (_, escaped: string | undefined, scope: string, name: string) =>
      escaped ?? (scope ? undefined : variables.get(name)) ?? UNKNOWN,
  );
}
