import { existsSync, mkdirSync, readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { beforeEach, expect, it, vi } from 'vitest';
import { cached, cachedWhole, cacheFolder } from './cache';
import { filesIn, refusal, workIn } from '../testing';

beforeEach(() => {
  workIn({ file: '' });
  vi.stubEnv('EA_CACHE_DIR', 'cache');
});

async function fill(folder) {
  await setTimeout(100);
  writeFileSync(join(folder, 'tool'), '');
}

it('is EA_CACHE_DIR, else under XDG_CACHE_HOME, else under the home folder', () => {
  vi.stubEnv('XDG_CACHE_HOME', '/shared');
  expect(cacheFolder()).toBe(join(process.cwd(), 'cache'));
  vi.stubEnv('EA_CACHE_DIR', '');
  expect(cacheFolder()).toBe('/shared/ea-bindings');
  vi.stubEnv('XDG_CACHE_HOME', '');
  expect(cacheFolder()).toBe(join(homedir(), '.cache/ea-bindings'));
});

it('fills an entry once when several ask at the same time', async () => {
  const counted = vi.fn(fill);
  const folders = await Promise.all([1, 2, 3].map(() => cached('entry', counted)));
  expect(counted).toHaveBeenCalledOnce();
  expect(folders.map(filesIn)).toEqual([['tool'], ['tool'], ['tool']]);
});

it('fills a damaged entry again, and once', async () => {
  mkdirSync('cache/entry/rest', { recursive: true });
  const counted = vi.fn(fill);
  const isWhole = (folder: string) => existsSync(join(folder, 'tool'));
  await Promise.all([1, 2].map(() => cachedWhole('entry', isWhole, counted)));
  expect(counted).toHaveBeenCalledOnce();
  expect(readdirSync('cache/entry')).toEqual(['tool']);
});

it('keeps nothing of a fill that fails', async () => {
  const failing = (folder) => fill(folder).then(() => Promise.reject(new Error('cut off')));
  await expect(cached('entry', failing)).rejects.toThrow('cut off');
  expect(readdirSync('cache')).toEqual([]);
});

it('takes over the lock and clears the leavings of a task that was killed', async () => {
  mkdirSync('cache/entry.staging-abc', { recursive: true });
  mkdirSync('cache/entry.lock');
  utimesSync('cache/entry.lock', 0, 0);
  await cached('entry', fill);
  expect(readdirSync('cache')).toEqual(['entry']);
});

it('says what to do if the cache cannot be written', async () => {
  vi.stubEnv('EA_CACHE_DIR', 'file/cache');
  expect(await refusal(cached('entry', fill))).toBe(
    'file/cache: error: cannot write this: not a directory\n' +
      '  hint: set EA_CACHE_DIR to a folder that you can write',
  );
});
