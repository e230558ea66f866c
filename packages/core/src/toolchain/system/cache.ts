import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { cacheFolder } from './cache-folder';
import { fileFailure } from './files';

export { cacheFolder };

/**
 * The cache's folder `name`, made by `fill` if it is not there. It is filled under another name
 * and then renamed, so it is either whole or absent; the lock only saves doing the work twice.
 */
export function cached(name: string, fill: (staging: string) => Promise<void>): Promise<string> {
  return cachedWhole(name, existsSync, fill);
}

/** The same, and made again unless it `isWhole`: a cleaner of old files leaves their folders. */
export async function cachedWhole(
  name: string,
  isWhole: (folder: string) => boolean,
  fill: (staging: string) => Promise<void>,
): Promise<string> {
  const root = cacheFolder();
  const folder = join(root, name);
  if (isWhole(folder)) return folder;

  const release = await acquire(root, folder);
  let staging: string | undefined;
  try {
    if (isWhole(folder)) return folder;
    const prefix = `${name}.staging-`;
    // Whatever is there was left by a task that was killed.
    for (const each of readdirSync(root)) if (each.startsWith(prefix)) remove(join(root, each));
    staging = mkdtempSync(join(root, prefix));
    await fill(staging);
    if (isWhole(folder)) return folder;
    remove(folder);
    renameSync(staging, folder);
    return folder;
  } finally {
    if (staging) remove(staging);
    // Releasing fails only if the lock was lost, as after a suspend, which did no harm.
    await release().catch(() => undefined);
  }
}

async function acquire(root: string, folder: string): Promise<() => Promise<void>> {
  // It is slow to load, and a full cache has no need of it.
  const { lock } = await import('proper-lockfile');
  for (let tries = 0; ; tries++) {
    try {
      mkdirSync(root, { recursive: true });
      return await lock(folder, { realpath: false, stale: 10_000, onCompromised: () => undefined });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ELOCKED') {
        throw fileFailure('write', root, error, 'set EA_CACHE_DIR to a folder that you can write');
      }
    }
    if (tries === 20) console.error(`Waiting for another task that is preparing ${folder}`);
    await setTimeout(100);
  }
}

function remove(path: string): void {
  rmSync(path, { recursive: true, force: true });
}
