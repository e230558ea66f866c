import { spawnSync } from 'node:child_process';
import { PINNED_VERSION } from '../../model/dialect';
import { chosenCompiler } from '../system/host';

/** The compiler that is fetched unless the user names one, and the SHA-256 of each wheel. */
export const PINNED_COMPILER: {
  readonly name: string;
  readonly version: string;
  readonly sha256: Readonly<Record<'x86_64' | 'aarch64', string>>;
} = {
  name: 'ea-compiler',
  version: PINNED_VERSION,
  sha256: {
    x86_64: '4ba87558bf2f6786b57961f485a775eab0d3e29b10b70d97b0bbd1641caa0948',
    aarch64: 'd9563832b99515e95f5c1960c0376ad7bc134809461941286dfe15e0f46b4ffd',
  },
};

const UNKNOWN = 'unknown';
const versions = new Map<string, string>();

/**
 * The version of the user's compiler, or of the pinned one, which is not fetched for this. One that
 * does not say is unknown; if it does not even start, compiling will tell why.
 */
export function compilerVersion(option?: string): string {
  const chosen = chosenCompiler(option);
  if (!chosen) return PINNED_VERSION;
  const version = versions.get(chosen) ?? ask(chosen);
  versions.set(chosen, version);
  return version;
}

function ask(compiler: string): string {
  const { stdout } = spawnSync(compiler, ['--version'], {
    encoding: 'utf8',
    timeout: 60_000,
    input: '',
  });
  return /^ea (\d[\w.+-]{0,40})\s*$/.exec(stdout || '')?.[1] ?? UNKNOWN;
}
