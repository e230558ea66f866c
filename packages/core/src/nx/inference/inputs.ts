import { extname, join, posix, relative, sep } from 'node:path';
import type { TargetConfiguration } from '@nx/devkit';
import { CODE } from '../../root';
import { withBases, type Package } from '../../toolchain/system/packages';
import { isForShell, SHELL_PROBE, type ProbeRequest } from '../probe/request';

export type Input = NonNullable<TargetConfiguration['inputs']>[number];

export type { ProbeRequest };

/** An input that hashes a fact about the machine. Its path is relative, as it is hashed too. */
export function probeInput(workspaceRoot: string, request: ProbeRequest): Input {
  if (!isForShell(request)) return nodeProbeInput(workspaceRoot, request);
  return runtime('sh', relative(workspaceRoot, SHELL_PROBE), ...request);
}

/** The same through Node, which answers every request. */
export function nodeProbeInput(workspaceRoot: string, request: ProbeRequest): Input {
  const extension = extname(__filename);
  const script = relative(workspaceRoot, join(CODE, 'nx/probe', `main${extension}`));
  const loader = extension === '.ts' ? ['-r', '@swc-node/register'] : [];
  return runtime('node', ...loader, script, ...request);
}

function runtime(...words: string[]): Input {
  return { runtime: words.map(quoteWord).join(' ') };
}

/** Nx gives a runtime input to a shell, so each word is made literal. */
function quoteWord(word: string): string {
  return /^[\w@./=-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** A path from the workspace root. What is special in a glob becomes a wildcard, to be safe. */
export function globOf(path: string): string {
  const literal = path.replace(/[*?[\]{}()!|\\]+/g, '*');
  return path === '.' ? '{workspaceRoot}' : `{workspaceRoot}/${literal}`;
}

/** The files that match `pattern` in each folder above a project, where tools look for settings. */
export function inputsAbove({ root }: { readonly root: string }, pattern: string): Input[] {
  if (root === '.') return [];
  const parent = posix.dirname(root);
  return [`${globOf(parent)}/${pattern}`, ...inputsAbove({ root: parent }, pattern)];
}

/**
 * Inputs that change with the code of a package and of those it builds on. Naming the installed
 * ones, even none, also stops Nx from hashing every other dependency of the workspace.
 */
export function codeInputs(workspaceRoot: string, start: Package): Input[] {
  const installed: string[] = [];
  const inputs: Input[] = [];
  for (const { name, folder } of withBases(start)) {
    const path = relative(workspaceRoot, folder);
    if (folder.split(sep).includes('node_modules')) installed.push(name);
    else if (path.startsWith('..')) inputs.push(probeInput(workspaceRoot, ['folder', path]));
    else {
      const files = `{workspaceRoot}/${path}/**`;
      inputs.push(`${files}/*`, `!${files}/*.test.ts`, `!${files}/*.md`);
    }
  }
  return [...inputs, { externalDependencies: installed }];
}
