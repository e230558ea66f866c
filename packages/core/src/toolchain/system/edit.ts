// Changing a file that the user wrote, and that nothing could make again.
import {
  appendFileSync,
  closeSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { fileFailure } from './files';
import { temporaryPath } from './leftovers';
import { behindLinks, writeLike } from './staging';

/** The folder is read-only or sticky, or the file is mounted by itself, as in a container. */
const CANNOT_REPLACE = ['EACCES', 'EPERM', 'EROFS', 'EBUSY'];

/** Gives a file its new content, or else leaves it as it was. Its mode, owner and links stay. */
export function editFile(path: string, content: Uint8Array): void {
  try {
    const real = behindLinks(path);
    // A rename would get past a file's being read-only.
    closeSync(openSync(real, 'r+'));
    const staging = temporaryPath(dirname(real), '.staging');
    try {
      if (!replace(real, staging, content)) overwrite(real, content);
    } finally {
      rmSync(staging, { force: true });
    }
  } catch (error) {
    throw fileFailure('write', path, error);
  }
}

/** False if a new file cannot take the old one's place, or would lose its other names or its owner. */
function replace(path: string, staging: string, content: Uint8Array): boolean {
  const old = statSync(path);
  try {
    if (!writeLike(old, staging, content, true) || old.nlink > 1) return false;
    renameSync(staging, path);
    return true;
  } catch (error) {
    if (CANNOT_REPLACE.includes((error as NodeJS.ErrnoException).code ?? '')) return false;
    throw error;
  }
}

/** The file grows to its new length first, so that a full disk shows before any byte has changed. */
function overwrite(path: string, content: Uint8Array): void {
  const old = readFileSync(path);
  const put = (bytes: Uint8Array): void => {
    writeFileSync(path, bytes, { flag: 'r+', flush: true });
    truncateSync(path, bytes.length);
  };
  try {
    appendFileSync(path, content.subarray(old.length), { flush: true });
    put(content);
  } catch (error) {
    truncateSync(path, old.length);
    if (!readFileSync(path).equals(old)) put(old);
    throw error;
  }
}
