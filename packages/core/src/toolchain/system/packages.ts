// Nx's inference loads this, so it imports nothing heavy.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import satisfies from 'semver/functions/satisfies';
import isAbove from 'semver/ranges/gtr';
import validRange from 'semver/ranges/valid';
import { failure } from '../../model/diagnostic';

export interface Package {
  readonly name: string;
  readonly version: string;
  readonly folder: string;
  /** The `@ea` packages that it builds on, each with the range of versions that it works with. An optional one counts if it is installed. */
  readonly bases: ReadonlyMap<string, string>;
}

interface Manifest {
  readonly name?: string;
  readonly version?: string;
  readonly dependencies?: Readonly<Record<string, string>>;
  readonly peerDependencies?: Readonly<Record<string, string>>;
  readonly peerDependenciesMeta?: Readonly<Record<string, { readonly optional?: boolean }>>;
  /** Peers that are optional only so that no package manager fetches them from a registry. */
  readonly ea?: { readonly needs?: readonly string[] };
}

/** The package that holds `folder`. */
export function packageAt(folder: string): Package {
  const path = join(folder, 'package.json');
  if (!existsSync(path) && dirname(folder) !== folder) return packageAt(dirname(folder));
  const manifest = JSON.parse(readFileSync(path, 'utf8')) as Manifest;
  const { name = '', version = '', dependencies, peerDependencies } = manifest;
  const ranges = Object.entries({ ...dependencies, ...peerDependencies });
  const isUsed = (base: string): boolean =>
    !manifest.peerDependenciesMeta?.[base]?.optional ||
    manifest.ea?.needs?.includes(base) === true ||
    folderOf(base, folder) !== undefined;
  const bases = new Map(ranges.filter(([base]) => base.startsWith('@ea/') && isUsed(base)));
  return { name, version, folder, bases };
}

/**
 * A package and all that it builds on. Throws if one of them is missing or outside a stated range:
 * a plugin that misread the plans of another version of core could print a wrong binding.
 * `loaded` stands in for the copy of that package which lies beside the others.
 */
export function withBases(start: Package, loaded?: Package): Package[] {
  const found = new Map([[start.name, start]]);
  for (const user of found.values()) {
    for (const [name, range] of user.bases) {
      const base =
        found.get(name) ?? (name === loaded?.name ? loaded : findBase(user, name, range));
      checkRange(user, base, range);
      found.set(name, base);
    }
  }
  return [...found.values()];
}

const HINT = 'install all the @ea packages from one release';

function findBase(user: Package, name: string, range: string): Package {
  const folder = folderOf(name, user.folder);
  if (folder) return packageAt(folder);
  throw failure(`${needs(user, name, range)}, which is not installed`, { hint: HINT });
}

/** Undefined if that package is not installed for those in `from`. */
function folderOf(name: string, from: string): string | undefined {
  try {
    return dirname(require.resolve(`${name}/package.json`, { paths: [from] }));
  } catch {
    return undefined;
  }
}

function checkRange(user: Package, { name, version }: Package, range: string): void {
  // What is no range, such as `workspace:*`, names the very copy that was installed.
  if (!validRange(range) || satisfies(version, range, { includePrerelease: true })) return;
  // Our API only grows, so another's plugin outlives its range. Ours share more than the API.
  if (!user.name.startsWith('@ea/') && isAbove(version, range)) return;
  throw failure(`${needs(user, name, range)}, but ${version} is installed`, { hint: HINT });
}

function needs(user: Package, name: string, range: string): string {
  return `${`${user.name} ${user.version}`.trim()} needs ${name} ${range}`;
}
