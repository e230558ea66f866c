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
  const root = process.env.EA_TEST_SHARED;
  if (!root) throw new Error('vitest has not run its global setup');
  const folder = join(root, name);
  if (existsSync(folder)) return folder;
  const staging = mkdtempSync(`${folder}-`);
  fill(staging);
  try {
    renameSync(staging, folder);
  } catch (error) {
    // Another worker may have been quicker.
    if (!existsSync(folder)) throw error;
  }
  return folder;
}
