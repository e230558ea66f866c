import { posix } from 'node:path';
import { at } from '../../toolchain/system/json';
import { CPU_CAP } from './core-targets';
import { globOf, type Input } from './inputs';
import type { InputContext } from './nodes';
import { NOT_OUTPUTS } from './platform-targets';

/** Those of sources. Any other file among a language's tests may be data that all of them read. */
const ENDINGS = ['py', 'rs', 'c', 'cc', 'cpp', 'cxx', 'js', 'mjs', 'ts', 'mts'];

/**
 * A test may read any file of its project, but it meets the kernels only as libraries. Of the sources
 * among the tests of the `others`, it reads only those with the endings that it `borrows`.
 */
export function testInputs(
  { project, probe }: InputContext,
  language: string,
  others: readonly string[],
  borrows: readonly string[] = ENDINGS,
): Input[] {
  const unread = ENDINGS.filter((each) => !borrows.includes(each));
  const isKernels = project.modules.length > 0;
  const foreign = isKernels && unread.length > 1 ? others.filter((each) => each !== language) : [];
  const folders = [
    ...(isKernels ? [posix.join(project.root, 'tests', language)] : []),
    ...(project.consumes?.folders ?? []).filter((each) => each !== project.root),
  ];
  const implicit = [at(project.manifest, 'implicitDependencies') ?? []]
    .flat()
    .filter((each) => typeof each === 'string' && !each.startsWith('!'));
  return [
    '{projectRoot}/**/*',
    '!{projectRoot}/**/*.{ea,md}',
    NOT_OUTPUTS,
    ...foreign.map((each) => `!{projectRoot}/tests/${each}/**/*.{${unread.join(',')}}`),
    // A manifest there may make that folder another plugin's project, whose files are not this one's.
    ...folders
      .map(globOf)
      .flatMap((glob) => [`${glob}/**/*`, `!${glob}/**/*.{ea,md}`, `!${glob}/dist/**/*`]),
    ...(implicit.length > 0 ? [{ input: 'default', projects: implicit as string[] }] : []),
    // Nx hashes no file behind a link.
    probe('links', project.root),
    CPU_CAP,
    { env: 'EA_LIBRARY_PATH' },
  ];
}
