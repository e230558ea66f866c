import { printToml } from '@ea/core';
import { run, type RunResult } from '@ea/core/toolchain';
import { EDITION, LIBLOADING } from '../../../packages/plugin-rust/src/versions';
import { fill } from '../../testing/files';
import { succeeds } from '../../testing/results';

export interface Package {
  readonly name?: string;
  /** Otherwise it is a workspace of its own. */
  readonly isMember?: boolean;
  readonly dependencies?: object;
  readonly files: Readonly<Record<string, string>>;
}

/** Writes a package. Unless told otherwise, it needs `libloading`. */
export function writePackage(
  folder: string,
  { name = 'program', isMember, dependencies = { libloading: LIBLOADING }, files }: Package,
): void {
  const workspace = isMember ? undefined : {};
  const manifest = printToml({ package: { name, edition: EDITION }, dependencies, workspace });
  fill(folder, { ...files, 'Cargo.toml': manifest });
}

/** Runs Cargo with nothing of the caller's that would say where a library or a product is. */
export function cargo(
  args: readonly string[],
  cwd: string,
  env: Readonly<Record<string, string>> = {},
): Promise<RunResult> {
  const clean = { EA_LIBRARY_PATH: undefined, CARGO_TARGET_DIR: undefined };
  return run('cargo', args, { cwd, env: { ...clean, CARGO_TERM_COLOR: 'never', ...env } });
}

/** The same, for a run that must succeed. Returns its standard output. */
export function cargoChecked(...given: Parameters<typeof cargo>): Promise<string> {
  return succeeds(cargo(...given));
}
