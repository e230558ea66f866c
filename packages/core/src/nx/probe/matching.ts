import { readdirSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import { Minimatch } from 'minimatch';

const NEVER_SEARCHED = ['node_modules', '.git', '.nx'];

/** The files in `folder` that match a glob and none that starts with `!`, whatever git ignores. */
export function matchingFiles(folder: string, patterns: readonly string[]): string[] {
  const globs = patterns.map((each) => new Minimatch(each, { dot: true, flipNegate: true }));
  const wanted = globs.filter(({ negate }) => !negate);
  const unwanted = globs.filter(({ negate }) => negate);
  const search = (parent: string): string[] =>
    readdirSync(join(folder, parent), { withFileTypes: true }).flatMap((entry) => {
      const path = posix.join(parent, entry.name);
      if (!entry.isDirectory()) return wanted.some((glob) => glob.match(path)) ? path : [];
      const mayHold = wanted.some((glob) => glob.match(path, true));
      return mayHold && !NEVER_SEARCHED.includes(entry.name) ? search(path) : [];
    });
  // A pattern may be a plain path that leaves the folder, or leads through a link.
  return [...new Set([...search('.'), ...wanted.map(({ pattern }) => pattern)])]
    .filter((path) => !unwanted.some((glob) => glob.match(path)))
    .filter((path) => statSync(join(folder, path), { throwIfNoEntry: false })?.isFile())
    .sort();
}
