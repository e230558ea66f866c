import { run, type RunResult } from '@ea/core/toolchain';
import { readFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { FIXTURES } from '../conformance/fixtures';
import type { Python } from '../conformance/python/python';
import { OFFLINE } from '../e2e/nx';
import type { Workspace } from '../e2e/workspace';
import { succeeds } from '../testing/results';
import { blocksOf } from './pages';

type Variables = Readonly<Record<string, string>>;

/** The `k.ea` of most pages. */
export const K = readFileSync(join(FIXTURES, 'spec.ea'), 'utf8');

/** The commands in which Node may fetch something. */
const FETCHES = /\bnpm |ea-install|nx (add|release)/;

/** What npx does for an installed Nx or `ea`. Its own start takes as long as most commands. */
const NPX = `npx() {
  if [[ $1 =~ ^(nx|ea)$ && -x node_modules/.bin/$1 ]]; then PATH="$PWD/node_modules/.bin:$PATH" "$@"
  else command npx "$@"; fi
}`;

/** Runs commands as printed, until one fails. All their output is in `stdout`. */
export function tryShell(
  workspace: Workspace,
  commands: string,
  env: Variables = {},
): Promise<RunResult> {
  const options = workspace.options();
  // Bash goes on after a failure on the left of `&&`.
  const script = `exec 2>&1\n${NPX}\n${commands.replaceAll(' && ', '\n')}`;
  return run('bash', ['-euo', 'pipefail', '-c', script], {
    ...options,
    env: { ...options.env, ...(FETCHES.test(commands) ? {} : OFFLINE), ...env },
  });
}

/** The same, for commands that must succeed. Returns their output. */
export async function shell(...given: Parameters<typeof tryShell>): Promise<string> {
  return stripVTControlCharacters(await succeeds(tryShell(...given)));
}

/** A `PATH` on which these programs, and their neighbours, are found first. */
export function pathTo(...programs: string[]): Variables {
  return { PATH: [...programs.map((each) => dirname(each)), process.env.PATH].join(delimiter) };
}

/**
 * Does as a section says, and returns what was printed. A block that is not `sh` is a file, named
 * in its first line.
 */
export async function follow(
  workspace: Workspace,
  page: string,
  heading: string,
  env: Variables = {},
): Promise<string> {
  const blocks = blocksOf(page).filter((each) => each.heading === heading);
  if (blocks.length === 0) throw new Error(`${page} has no commands under "${heading}"`);
  let printed = '';
  for (const { language, text } of blocks) {
    if (language === 'sh') printed += await shell(workspace, text, env);
    else workspace.write({ [/^\S+ (\S+)/.exec(text)?.[1] ?? '']: text });
  }
  return printed;
}

const SESSION = `import doctest, sys
scope = {}
for block in sys.argv[1:]:
    if not block.startswith(">>>"):
        exec(block, scope)
        continue
    test = doctest.DocTestParser().get_doctest(block, scope, "page", None, 0)
    assert not doctest.DocTestRunner().run(test, clear_globs=False).failed
    scope = test.globs`;

/** Runs blocks of Python in one session. One with prompts must give the results that it shows. */
export function runPython(python: Python, cwd: string, ...blocks: string[]): Promise<string> {
  return succeeds(python(['-c', SESSION, ...blocks], cwd));
}
