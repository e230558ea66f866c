// A file's new content, written beside it, to take its place in one step.
import {
  chmodSync,
  chownSync,
  lstatSync,
  readlinkSync,
  realpathSync,
  statSync,
  writeFileSync,
  type Stats,
} from 'node:fs';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';

/** The file that a path leads to, which need not exist yet. Renaming onto a link would replace it. */
export function behindLinks(path: string): string {
  // This refuses a circle of links.
  if (statSync(path, { throwIfNoEntry: false })) return realpathSync.native(path);
  const folder = realpathSync.native(dirname(path));
  if (!lstatSync(path, { throwIfNoEntry: false })) return join(folder, basename(path));
  const target = readlinkSync(path);
  return behindLinks(isAbsolute(target) ? target : folder + sep + target);
}

/** Throws for a device or a pipe, which a rename would destroy and a read may wait on for ever. */
export function statOfFile(path: string): Stats | undefined {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats && !stats.isFile() && !stats.isDirectory()) throw new Error('it is not a regular file');
  return stats;
}

/** Writes a new file with the mode of `old` and, if this process may, its owner. Says whether it may. */
export function writeLike(
  old: Stats,
  path: string,
  content: string | Uint8Array,
  flush = false,
): boolean {
  writeFileSync(path, content, { flag: 'wx', mode: 0o600, flush });
  const { uid, gid, mode } = statSync(path);
  const isOwned = (uid === old.uid && gid === old.gid) || giveTo(path, old.uid, old.gid);
  if (!isOwned) giveTo(path, -1, old.gid);
  // Another owner's file must not come to run as us.
  const wanted = old.mode & (isOwned ? 0o7777 : 0o777);
  // Some file systems have one mode for all files, and refuse to set any.
  if ((mode & 0o7777) !== wanted) chmodSync(path, wanted);
  return isOwned;
}

function giveTo(path: string, uid: number, gid: number): boolean {
  try {
    chownSync(path, uid, gid);
    return true;
  } catch {
    return false;
  }
}
