import { run, writeFiles, type RunResult } from '@ea/core/toolchain';
import { manifest, type Table } from '@ea/plugin-rust';
import { LIBLOADING } from '../../../packages/plugin-rust/src/versions';

export interface Package {
  readonly name?: string;
  /** Otherwise it is a workspace of its own. */
  readonly isMember?: boolean;
  readonly dependencies?: Table[1];
  readonly files: Readonly<Record<string, string>>;
}

/** Writes a package. Unless told otherwise, it needs `libloading`. */
export function writePackage(
  folder: string,
  { name = 'program', isMember, dependencies = { libloading: LIBLOADING }, files }: Package,
): void {
  const toml = manifest([
    ['[package]', { name }],
    ['[dependencies]', dependencies],
    ...(isMember ? [] : [['[workspace]', {}] as const]),
  ]);
  const all = Object.entries({ ...files, 'Cargo.toml': toml });
  writeFiles(
    folder,
    all.map(([path, content]) => ({ path, content })),
  );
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
export async function cargoChecked(...given: Parameters<typeof cargo>): Promise<string> {
  const { ok, stdout, stderr } = await cargo(...given);
  if (!ok) throw new Error(`cargo ${given[0].join(' ')} failed:\n${stdout}${stderr}`);
  return stdout;
}
