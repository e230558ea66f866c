import { join } from 'node:path';
import { ROOT } from '../../root';

export type ProbeRequest =
  | readonly ['compiler', path: string]
  | readonly ['dialect']
  | readonly ['cross', program: string]
  | readonly ['cpu']
  | readonly ['cc']
  | readonly ['cxx']
  | readonly ['python', interpreter: string, ...packages: string[]]
  | readonly ['output', program: string, ...args: string[]]
  | readonly ['files', ...paths: string[]]
  | readonly ['kernels', folder: string]
  | readonly ['links', folder: string]
  | readonly ['matching', folder: string, ...patterns: string[]]
  | readonly ['folder', path: string];

/** It answers the requests that need no Node, in a few milliseconds. */
export const SHELL_PROBE: string = join(ROOT, 'support/probe.sh');

export function isForShell([kind]: ProbeRequest): boolean {
  return ['compiler', 'dialect', 'cross', 'cpu', 'kernels', 'links', 'output'].includes(kind);
}
