import { createRequire } from 'node:module';
import type * as PluginC from '@ea/plugin-c';

/** The C plugin, if it is installed. The targets then carry its header too. */
export function pluginC(): typeof PluginC | undefined {
  const load = createRequire(__filename);
  try {
    load.resolve('@ea/plugin-c/package.json');
  } catch {
    return undefined;
  }
  return load('@ea/plugin-c') as typeof PluginC;
}
