import {
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { getSystemErrorMap } from 'node:util';
import { decodeText } from '../../model/decode';
import { failure, type EaError, type TextFile } from '../../model/diagnostic';
import { removingAfter, temporaryPath } from './leftovers';
import { isForRoom, lackOfRoom } from './room';
import { behindLinks, statOfFile, writeLike } from './staging';

export interface OutputFile {
  /** Relative to the output folder. */
  readonly path: string;
  readonly content: string | Uint8Array;
  readonly executable?: boolean;
}

/** A path as messages give it: from the working folder, if it lies inside. */
export function shown(path: string): string {
  const inside = relative('.', path);
  return inside.startsWith('..') || isAbsolute(inside) ? path : inside || '.';
}

/** Turns an error of the file system into one for the user. */
export function fileFailure(verb: string, path: string, error: unknown, hint?: string): EaError {
  return failure(`cannot ${verb} this: ${causeOf(error)}`, { file: shown(path), hint });
}

/** What an error of the file system says, without the path. */
export function causeOf(error: unknown): string {
  const { errno, message } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno ?? 0)?.[1] ?? message;
}

export function readBytes(path: string, hint?: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw fileFailure('read', path, error, hint);
  }
}

export function readTextFile(path: string): TextFile {
  return { name: shown(path), text: decodeText(readBytes(path)) };
}

/** Every file in and below a folder, in order. */
export function readFolder(folder: string): OutputFile[] {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .sort()
    .flatMap((path) => {
      const stats = statSync(join(folder, path));
      const executable = (stats.mode & 0o100) !== 0;
      return stats.isFile() ? { path, content: readBytes(join(folder, path)), executable } : [];
    });
}

/**
 * Writes the files that differ from what is there, and returns their paths. All are staged before
 * any is renamed into place, so a failure changes nothing and a loaded library stays intact. A file
 * keeps its mode, and is written through a symbolic link. A hard link keeps the old content.
 */
export function writeFiles(folder: string, files: readonly OutputFile[]): string[] {
  const staged: { path: string; real: string; staging: string }[] = [];
  let path = folder;
  try {
    for (const { content, executable, ...file } of files) {
      path = join(folder, file.path);
      mkdirSync(dirname(path), { recursive: true });
      const old = statOfFile(path);
      if (old && readFileSync(path).equals(Buffer.from(content))) continue;
      const real = behindLinks(path);
      const staging = temporaryPath(dirname(real), '.staging');
      staged.push({ path, real, staging });
      if (old) writeLike(old, staging, content);
      else writeFileSync(staging, content, { flag: 'wx', mode: executable ? 0o777 : 0o666 });
    }
    for (const each of staged) {
      ({ path } = each);
      renameSync(each.staging, each.real);
    }
    return [...new Set(staged.map((each) => each.path))];
  } catch (error) {
    for (const { staging } of staged) rmSync(staging, { force: true });
    throw fileFailure('write', path, error);
  }
}

/** Like `writeFiles`, for a folder that one task owns: all else in it is then removed. */
export function replaceFolder(folder: string, files: readonly OutputFile[]): string[] {
  const written = writeFiles(folder, files);
  if (!statSync(folder, { throwIfNoEntry: false })) return written;
  const root = realpathSync.native(folder);
  const paths = files.map(({ path }) => join(root, path));
  sweep(root, new Set([...paths, ...paths.map(behindLinks)]));
  return written;
}

function sweep(folder: string, kept: ReadonlySet<string>): void {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) {
      sweep(path, kept);
      if (readdirSync(path).length === 0) rmdirSync(path);
    } else if (!kept.has(path)) {
      rmSync(path);
    }
  }
}

/** Lends `work` an empty folder, which is removed afterwards. */
export function inScratch<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
  const unusable = (cause: unknown): EaError => {
    const hint = `set TMPDIR to a folder that ${isForRoom(cause) ? 'has more room' : 'you can write'}`;
    return fileFailure('write', tmpdir(), cause, hint);
  };
  // Tools run in it, where a relative path would lead elsewhere.
  const folder = temporaryPath(resolve(tmpdir()), 'ea');
  return removingAfter(folder, async () => {
    try {
      mkdirSync(folder, { mode: 0o700 });
    } catch (error) {
      throw unusable(error);
    }
    try {
      return await work(folder);
    } catch (error) {
      const lack = lackOfRoom(folder, error);
      throw lack ? unusable(lack) : error;
    }
  });
}
