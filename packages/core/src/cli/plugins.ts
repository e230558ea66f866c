import { readdirSync, readFileSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { failure, quote } from '../model/diagnostic';
import type { Language } from '../print/language';
import type { NativeBuilder } from '../toolchain/bind';
import type { Packager } from '../toolchain/package';
import { packageAt, withBases } from '../toolchain/system/packages';

/** The flags of the specification, so that a missing plugin can be named. */
export const KNOWN_FLAGS: Readonly<Record<string, string>> = {
  python: '@ea/plugin-python',
  rust: '@ea/plugin-rust',
  cpp: '@ea/plugin-cpp',
  pytorch: '@ea/plugin-torch',
  cmake: '@ea/plugin-cmake',
  c: '@ea/plugin-c',
  js: '@ea/plugin-js',
};

interface Manifest {
  readonly name?: string;
  readonly description?: string;
  readonly exports?: Readonly<Record<string, unknown>>;
  readonly ea?: { readonly flag?: string };
}

export interface InstalledPlugin {
  readonly folder: string;
  readonly manifest: Manifest;
}

export interface LoadedPlugin {
  readonly language: Language;
  readonly buildNative?: NativeBuilder;
  /** Present if it can build for another target than this machine's. */
  readonly buildNativeFor?: (targetTriple: string) => NativeBuilder;
}

/** The installed plugins by flag, without loading any. Those beside core come first. */
export function findPlugins(): Map<string, InstalledPlugin> {
  const found = new Map<string, InstalledPlugin>();
  const places = new Set([__dirname, resolve('.')].flatMap(ancestors));
  for (const folder of [...places].flatMap((each) => candidates(join(each, 'node_modules')))) {
    const manifest = readManifest(folder);
    const flag = manifest.ea?.flag;
    if (flag && /^[a-z][a-z\d-]*$/.test(flag) && !found.has(flag)) {
      found.set(flag, { folder, manifest });
    }
  }
  return found;
}

/** Its builder is loaded only if `native` is set. */
export function loadPlugin(plugin: InstalledPlugin, native = false): LoadedPlugin {
  const { language } = loadEntry(plugin, '.');
  if (!language) throw failure(`${nameOf(plugin)} does not export \`language\``);
  const { buildNative, buildNativeFor } = native ? loadEntry(plugin, './native') : {};
  return { language, buildNative, buildNativeFor };
}

export function loadPackager(plugin: InstalledPlugin): Packager {
  const { buildPackage } = loadEntry(plugin, './package');
  if (buildPackage) return buildPackage;
  throw failure(`${nameOf(plugin)} makes no package with this command`, {
    hint: 'for C and C++, use --cmake; for PyTorch, the target `package-torch`',
  });
}

type Entry = Partial<LoadedPlugin & { readonly buildPackage: Packager }>;

/** Empty if the plugin has no such entry. */
function loadEntry(plugin: InstalledPlugin, entry: string): Entry {
  const { folder, manifest } = plugin;
  const { name = folder, exports } = manifest;
  if (entry !== '.' && !exports?.[entry]) return {};
  // Its ranges are checked first, as it may not even load beside another version of core.
  withBases(packageAt(realpathSync(folder)), packageAt(__dirname));
  // A package with `exports` can be required by its name from inside itself.
  const require = createRequire(join(realpathSync(folder), 'package.json'));
  try {
    return require(exports ? name + entry.slice(1) : './') as Entry;
  } catch (error) {
    const [cause = ''] = (error as Error).message.split('\n');
    throw failure(`cannot load ${nameOf(plugin)}: ${cause}`, { hint: 'install or build it again' });
  }
}

function nameOf({ folder, manifest }: InstalledPlugin): string {
  return quote(manifest.name ?? folder);
}

function ancestors(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...ancestors(dirname(folder))];
}

function candidates(modules: string): string[] {
  return list(modules)
    .flatMap((name) =>
      name.startsWith('@') ? list(join(modules, name)).map((each) => `${name}/${each}`) : name,
    )
    .filter((name) => /^(@ea\/|(@[^/]+\/)?ea-)plugin-/.test(name))
    .map((name) => join(modules, name));
}

function list(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}

function readManifest(folder: string): Manifest {
  try {
    return JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as Manifest;
  } catch {
    // A dangling link or a half-installed package is simply not a plugin.
    return {};
  }
}
