// The files behind `@include`. Nx loads this for every command, so it must stay light.
import { readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { decodeText } from '../model/decode';
import { quote, type Problem, type TextFile } from '../model/diagnostic';
import { LIMITS, SEE_LIMITS } from '../model/limits';
import { isIncludable } from '../model/names';
import { isHelperText } from '../source/helper-file';
import { includesOf, joinIncludes, type OpenFile } from '../source/includes';
import { causeOf, shown } from './system/files';
import { stampOf } from './system/stamp';

/** Joins the text of the source at `path` with all that it includes, which must lie in the `workspace`. */
export function withIncludes(file: TextFile, path: string, workspace?: string): TextFile {
  const root = workspace && realOf(workspace);
  const opened = new Map<string, Contents | Problem>();
  return joinIncludes({ ...file, id: realOf(path) }, (written, from) => {
    const target = targetOf(written, from.id);
    if (root && leaves(root, written, from.id)) {
      const hint = 'move the file into it: no cache, and no other machine, would see it';
      return { message: `${quote(written)} is outside the workspace`, hint };
    }
    const found = opened.get(target) ?? read(target);
    opened.set(target, found);
    if ('message' in found) {
      return { ...found, message: `cannot include ${quote(written)}: ${found.message}` };
    }
    return { ...found, name: isAbsolute(from.name) ? shown(found.id) : relative('.', found.id) };
  });
}

/** Whether the source has no export, and so is no module. One that cannot be read is a module. */
export function isHelper(path: string): boolean {
  return outlineOf(path).isHelper;
}

/**
 * The absolute paths of all that a source includes, at any depth, even if they lead nowhere. This is
 * for deciding when to build, so it never fails: building says what is wrong.
 */
export function includedBy(source: string): string[] {
  const direct = (path: string): string[] =>
    outlineOf(path).includes.map((written) => targetOf(written, realOf(path)));
  const all = new Set(direct(source));
  for (const each of all) for (const next of direct(each)) all.add(next);
  return [...all];
}

/** Those of the sources that are helpers, and that one of the others includes. */
export function includedHelpers(sources: readonly string[]): Set<string> {
  const reached = sources.map((each) => ({ each, all: includedBy(each).map(realOf) }));
  // One in a cycle includes itself, and is left for its own build to refuse.
  const included = new Set(
    reached.flatMap(({ each, all }) => (all.includes(realOf(each)) ? [] : all)),
  );
  return new Set(sources.filter((each) => isHelper(each) && included.has(realOf(each))));
}

interface Outline {
  readonly isHelper: boolean;
  readonly includes: readonly string[];
}

/** Each plugin asks about every source for each graph, and `--watch` ten times a second. */
const outlines = new Map<string, Outline & { readonly stamp: string }>();

function outlineOf(path: string): Outline {
  const [stamp, known] = [stampOf(path), outlines.get(path)];
  if (known?.stamp === stamp.text) return known;
  const file = read(path);
  if ('message' in file) return { isHelper: false, includes: [] };
  const includes = includesOf(file.text)
    .map(({ text }) => text)
    .filter(isIncludable);
  const outline = { isHelper: isHelperText(file.text), includes };
  if (stamp.isSettled) outlines.set(path, { ...outline, stamp: stamp.text });
  return outline;
}

/** From where the file really is, so that it means the same through any link. */
function targetOf(written: string, real: string): string {
  return resolve(dirname(real), written);
}

/** A path that goes out and comes back would depend on the name of the workspace's folder. */
function leaves(root: string, written: string, from: string): boolean {
  const paths = [
    join(relative(root, dirname(from)), written),
    relative(root, realOf(targetOf(written, from))),
  ];
  return paths.some((each) => each.startsWith(`..${sep}`) || isAbsolute(each));
}

type Contents = Omit<OpenFile, 'name'>;

function read(path: string): Contents | Problem {
  try {
    const stats = statSync(path);
    // A device or a pipe may not end.
    if (!stats.isFile()) return { message: 'it is not a regular file' };
    if (stats.size > LIMITS.sourceBytes) {
      return { message: `it has more than ${LIMITS.sourceBytes / 2 ** 20} MiB`, ...SEE_LIMITS };
    }
    return { id: realpathSync.native(path), text: decodeText(readFileSync(path)) };
  } catch (error) {
    return { message: causeOf(error), hint: 'the path starts in the folder of this file' };
  }
}

/** A path that leads nowhere is its own. */
export function realOf(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return resolve(path);
  }
}
