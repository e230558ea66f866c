// `@include`. A source and all that it includes become one text, which is all that later steps see.
// `placeIn` leads back from an offset in it to a line of a file.
import { posix } from 'node:path';
import {
  EaError,
  placeIn,
  quote,
  type Part,
  type Problem,
  type TextFile,
} from '../model/diagnostic';
import { LIMITS, SEE_LIMITS } from '../model/limits';
import { isIncludable } from '../model/names';
import type { SourceFault } from './faults';
import { COMMENT, STRING, tokenAfter, type Phrase } from './tokens';

export const SEE_INCLUDE = { see: 'rules.md#sharing-code' } as const;

/** A file that has been read. */
export interface OpenFile extends TextFile {
  /** The same by whichever path the file was reached. */
  readonly id: string;
}

/** Finds what a path in a file leads to. */
export type Opener = (path: string, from: OpenFile) => OpenFile | Problem;

/** A second `//` starts a remark. */
const INCLUDE = /^\/+\s*@include\s*"([^"]+\.ea)"\s*(\/\/.*)?$/di;

/** The paths that a file's opening comment includes, as they are written, up to one beyond the limit. */
export function includesOf(text: string): Phrase[] {
  const first = tokenAfter({ text, start: 0, end: text.length }, 0);
  const opening = first.kind === 'end' ? text : text.slice(0, first.start);
  if (!opening.includes('@include')) return [];
  const paths: Phrase[] = [];
  for (const { 0: comment, index } of opening.matchAll(new RegExp(COMMENT, 'g'))) {
    const [from, to] = INCLUDE.exec(comment)?.indices?.[1] ?? [];
    if (from === undefined || to === undefined) continue;
    paths.push({ text: comment.slice(from, to), start: index + from, end: index + to });
    if (paths.length > LIMITS.includes) break;
  }
  return paths;
}

/**
 * Warns of each comment that is meant as an `@include`, and is none. One that names no source may
 * be an older file's prose.
 */
export function* ignoredIncludes({ text, start }: Phrase): Generator<SourceFault> {
  if (!text.includes('@include')) return;
  const paths = includesOf(text);
  let next = 0;
  for (const { 0: line, index } of text.matchAll(new RegExp(`${COMMENT}|${STRING}`, 'g'))) {
    const end = index + line.length;
    if ((paths[next]?.start ?? end) < end) next++;
    else if (/^\/+\s*@include\b(.*\.ea\b|\s*"[./]*[^".]*")/i.test(line)) {
      const [why, hint] = INCLUDE.test(line)
        ? ['it is not in the opening comment', 'move it above the first declaration']
        : ['it cannot be read', 'write `// @include "../common/maths.ea"`'];
      const span = { start: start + index, end: start + end };
      const message = `this \`@include\` is ignored: ${why}`;
      yield { severity: 'warning', span, message, hint, ...SEE_INCLUDE };
    }
  }
}

/** A file on the way from the source to one that it includes. */
interface Step {
  readonly file: OpenFile;
  /** From the source's folder. */
  readonly path: string;
}

/**
 * Puts before a source each file that it includes, once, and after those that it includes in turn.
 * Throws EaError, placed at the `@include` that is at fault.
 */
export function joinIncludes(source: OpenFile, open: Opener): TextFile {
  const { name, text: own } = source;
  if (includesOf(own).length === 0) return { name, text: own };
  const parts = new Map<string, Part>();
  let [text, count, bytes] = ['', 0, Buffer.byteLength(own)];

  const add = (here: Step, above: readonly Step[]): Part => {
    if (above.length > 0) checkStrings(here.file);
    const chain = [...above, here];
    const reaches = new Set<Part>();
    for (const [index, written] of includesOf(here.file.text).entries()) {
      const refusal = (problem: Problem): EaError =>
        errorIn(here.file, { ...SEE_INCLUDE, ...problem }, written);
      const path = posix.join(posix.dirname(here.path), written.text);
      if (!isIncludable(written.text)) throw refusal(NOT_PORTABLE);
      const file = open(written.text, here.file);
      if ('message' in file) throw refusal(file);
      const again = chain.findIndex((each) => each.file.id === file.id);
      if (again >= 0) throw refusal(cycle([...chain.slice(again).map((each) => each.file), file]));
      const known = parts.get(file.id);
      if (!known) [count, bytes] = [count + 1, bytes + Buffer.byteLength(file.text)];
      const excess = excessOf(known ? 0 : chain.length, Math.max(count, index + 1), bytes);
      if (excess) throw refusal({ message: excess, hint: 'include less', ...SEE_LIMITS });
      const part = known ?? add({ file, path }, chain);
      if (!reaches.has(part)) for (const each of [part, ...(part.reaches ?? [])]) reaches.add(each);
    }
    // A blank line keeps one file's last comment from the next one's first declaration.
    if (parts.size > 0) text += '\n\n';
    const [start, end] = [text.length, text.length + here.file.text.length];
    const path = above.length > 0 ? here.path : undefined;
    const part = { name: here.file.name, path, start, end, reaches };
    parts.set(here.file.id, part);
    text += here.file.text;
    return part;
  };
  add({ file: source, path: '.' }, []);
  return { name, text, parts: [...parts.values()] };
}

const NOT_PORTABLE = {
  message: 'this path would not lead to the same file on every machine',
  hint: 'give it from the folder of this file, with `/` between folders and none of `\\:*?<>|`',
};

function cycle(files: readonly TextFile[]): Problem {
  return {
    message: `this makes a cycle: ${files.map(({ name }) => quote(name)).join(' -> ')}`,
    hint: 'move what they share into a file of its own',
  };
}

function excessOf(depth: number, files: number, bytes: number): string | undefined {
  const { includeDepth, includes, sourceBytes } = LIMITS;
  if (depth > includeDepth) return `includes are nested more than ${includeDepth} deep`;
  if (files > includes) return `the source includes more than ${includes} files`;
  if (bytes <= sourceBytes) return undefined;
  return `with this, the source has more than ${sourceBytes / 2 ** 20} MiB`;
}

/** The compiler would read on into the next file. */
function checkStrings(file: TextFile): void {
  for (const { 0: mark, index } of file.text.matchAll(new RegExp(`${COMMENT}|${STRING}|"`, 'g'))) {
    if (mark !== '"') continue;
    const problem = { message: 'this string is never closed', hint: 'add a `"`' };
    throw errorIn(file, problem, { text: mark, start: index, end: index + 1 });
  }
}

function errorIn(file: TextFile, problem: Problem, span: Phrase): EaError {
  return new EaError([placeIn(file)({ ...problem, severity: 'error' }, span)]);
}
