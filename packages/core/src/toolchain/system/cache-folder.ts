import { homedir } from 'node:os';
import { isAbsolute, join, resolve } from 'node:path';

/** Where downloaded and installed tools are kept, for all of the user's workspaces. */
export function cacheFolder(): string {
  const { EA_CACHE_DIR: chosen, XDG_CACHE_HOME: shared } = process.env;
  if (chosen) return resolve(chosen);
  return join(shared && isAbsolute(shared) ? shared : join(homedir(), '.cache'), 'ea-bindings');
}
