// What several test files need, and only one has to make.
import { existsSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Vitest's `globalSetup`: a folder that lasts for one run. */
export function setup(): () => void {
  const folder = (process.env.EA_TEST_SHARED = mkdtempSync(join(tmpdir(), 'ea-shared-')));
  return () => rmSync(folder, { recursive: true, force: true });
}

/** A folder that `fill` makes for the first test to ask. It is for reading and copying only. */
export function sharedFolder(name: string, fill: (folder: string) => void): string {
  const folder = placeOf(name);
  if (existsSync(folder)) return folder;
  const staging = mkdtempSync(`${folder}-`);
  fill(staging);
  return publish(staging, folder);
}

/** The same, for a `fill` that has to be waited for. */
export async function sharedFolderAsync(
  name: string,
  fill: (folder: string) => Promise<unknown>,
): Promise<string> {
  const folder = placeOf(name);
  if (existsSync(folder)) return folder;
  const staging = mkdtempSync(`${folder}-`);
  await fill(staging);
  return publish(staging, folder);
}

function placeOf(name: string): string {
  const root = process.env.EA_TEST_SHARED;
  if (!root) throw new Error('vitest has not run its global setup');
  return join(root, name);
}

function publish(staging: string, folder: string): string {
  try {
    renameSync(staging, folder);
  } catch (error) {
    // Another worker may have been quicker.
    if (!existsSync(folder)) throw error;
  }
  return folder;
}
