// The plugins of `nx.json`. Nx starts a process for each entry, so core's own entry may list the
// language plugins in its `plugins` option, and they then run in its process.
import type { ExpandedPluginConfiguration, NxJsonConfiguration } from '@nx/devkit';
import { CORE_PLUGIN } from './layout';

type Entry = NonNullable<NxJsonConfiguration['plugins']>[number];

export interface HostOptions {
  /** Language plugins, written as in `nx.json`. They share core's `include` and `exclude`. */
  readonly plugins?: readonly (string | { readonly plugin: string; readonly options?: unknown })[];
}

export function expanded(entry: Entry): ExpandedPluginConfiguration {
  return typeof entry === 'string' ? { plugin: entry } : entry;
}

/** Every plugin that is registered, by an entry of its own or in core's. */
export function registered({ plugins = [] }: NxJsonConfiguration): ExpandedPluginConfiguration[] {
  return plugins.map(expanded).flatMap((entry) => [entry, ...hostedBy(entry).map(expanded)]);
}

/** Moves the entries of our own language plugins into core's, if they see the same files. */
export function withHosted(
  plugins: readonly Entry[],
  isWanted: (name: string) => boolean = () => true,
): Entry[] {
  let result = [...plugins];
  for (const entry of plugins) {
    const { plugin, options } = expanded(entry);
    if (!/^@ea\/plugin-[\w-]+\/plugin$/.test(plugin) || !isWanted(plugin)) continue;
    const core = result.find(
      (each) => expanded(each).plugin === CORE_PLUGIN && scopeOf(each) === scopeOf(entry),
    );
    if (!core) continue;
    const host = expanded(core);
    const hosted = [...hostedBy(host), options === undefined ? plugin : { plugin, options }];
    const grown = { ...host, options: { ...(host.options as object), plugins: hosted } };
    result = result.flatMap((each) => (each === entry ? [] : each === core ? grown : each));
  }
  return result;
}

function hostedBy({ plugin, options }: ExpandedPluginConfiguration): readonly Entry[] {
  const plugins = plugin === CORE_PLUGIN ? (options as HostOptions | undefined)?.plugins : [];
  return Array.isArray(plugins) ? (plugins as Entry[]) : [];
}

/** A text that two entries share if they see the same files. */
export function scopeOf(entry: Entry): string {
  const { include = [], exclude = [] } = expanded(entry);
  return JSON.stringify([include, exclude]);
}
