import { randomBytes } from 'node:crypto';
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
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
  const { errno, message } = error as NodeJS.ErrnoException;
  const cause = getSystemErrorMap().get(errno ?? 0)?.[1] ?? message;
  return failure(`cannot ${verb} this: ${cause}`, { file: shown(path), hint });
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
 * any is renamed into place, so a failure changes nothing and a loaded library stays intact.
 */
export function writeFiles(folder: string, files: readonly OutputFile[]): string[] {
  const staged = new Map<string, string>();
  let target = folder;
  try {
    for (const { path, content, executable } of files) {
      target = join(folder, path);
      mkdirSync(dirname(target), { recursive: true });
      if (holds(target, content)) continue;
      const staging = join(dirname(target), `.staging-${randomBytes(6).toString('hex')}`);
      staged.set(target, staging);
      writeFileSync(staging, content, { mode: executable ? 0o777 : 0o666 });
    }
    for (const [path, staging] of staged) renameSync(staging, (target = path));
    return [...staged.keys()];
  } catch (error) {
    for (const staging of staged.values()) rmSync(staging, { force: true });
    throw fileFailure('write', target, error);
  }
}

function holds(path: string, content: string | Uint8Array): boolean {
  if (!statSync(path, { throwIfNoEntry: false })) return false;
  return readFileSync(path).equals(typeof content === 'string' ? Buffer.from(content) : content);
}

/** Like `writeFiles`, for a folder that one task owns: all else in it is then removed. */
export function replaceFolder(folder: string, files: readonly OutputFile[]): string[] {
  const written = writeFiles(folder, files);
  const kept = new Set(files.map(({ path }) => resolve(folder, path)));
  if (statSync(folder, { throwIfNoEntry: false })) sweep(resolve(folder), kept);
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
export async function inScratch<Result>(
  work: (folder: string) => Promise<Result>,
): Promise<Result> {
  let folder: string;
  try {
    // Tools run in it, where a relative path would lead elsewhere.
    folder = mkdtempSync(resolve(tmpdir(), 'ea-'));
  } catch (error) {
    throw fileFailure('write', tmpdir(), error, 'set TMPDIR to a folder that you can write');
  }
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
