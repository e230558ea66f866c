import { existsSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Tree } from '@nx/devkit';
import { fileFailure } from '../toolchain/system/files';
import { temporaryPath } from '../toolchain/system/leftovers';
import { isForRoom } from '../toolchain/system/room';

/**
 * Nx writes a generator's files straight over the old ones, which a full disk would cut short. So
 * each generator ends with this, which throws unless a copy of all of them fits beside the old.
 */
export function checkRoomFor(tree: Tree): void {
  if (process.env.NX_DRY_RUN === 'true' || !existsSync(tree.root)) return;
  const copies: string[] = [];
  try {
    for (const { path, content } of tree.listChanges()) {
      if (!content) continue;
      const file = join(tree.root, path);
      const copy = temporaryPath(folderHolding(file), '.staging');
      copies.push(copy);
      tryWriting(copy, content, file);
    }
  } finally {
    for (const copy of copies) rmSync(copy, { force: true });
  }
}

/** The nearest that exists. A project, or the file behind a link, may be on a disk of its own. */
function folderHolding(path: string): string {
  if (existsSync(path)) return dirname(realpathSync(path));
  return existsSync(dirname(path)) ? dirname(path) : folderHolding(dirname(path));
}

function tryWriting(copy: string, content: Buffer, path: string): void {
  try {
    writeFileSync(copy, content, { mode: 0o600 });
  } catch (error) {
    // Any other fault is the copy's own, such as a folder that is read-only.
    if (isForRoom(error)) throw fileFailure('write', path, error, 'nothing was changed');
  }
}
