export type Severity = 'error' | 'warning';

/** A file's name, as it should be shown, and its decoded text. */
export interface TextFile {
  readonly name: string;
  readonly text: string;
  /** @internal Present if the text is joined from several files. This one comes last. */
  readonly parts?: readonly Part[];
}

/** @internal Where one file lies in a joined text. */
export interface Part extends Span {
  readonly name: string;
  /** Of an included file, from the source's folder. Unlike its name, it is the same on every machine. */
  readonly path?: string;
  /** The files that it includes, at any depth. */
  readonly reaches?: ReadonlySet<Part>;
}

/** @internal */
export function partsOf({ name, text, parts }: TextFile): readonly Part[] {
  return parts ?? [{ name, start: 0, end: text.length }];
}

/** @internal The file that an offset is in. */
export function partAt(file: TextFile, offset: number): Part {
  const { name, text, parts } = file;
  return parts?.findLast(({ start }) => start <= offset) ?? { name, start: 0, end: text.length };
}

/** @internal The source's own part of its text. */
export function ownPart(file: TextFile): Part {
  return partAt(file, Infinity);
}

/** A stretch of a file's text, in UTF-16 code units. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A section of the manual, as a link in `docs` would name it: `guards.md#faults`. */
export type ManualSection = `${string}.md#${string}`;

/** What is wrong and how to mend it, without a place. */
export interface Problem {
  readonly message: string;
  readonly hint?: string;
  /** Where the manual explains it. */
  readonly see?: ManualSection;
}

export interface Complaint extends Problem {
  readonly severity: Severity;
}

/** A complaint about part of a Module, which has no positions. Its reader can place it. */
export interface Finding extends Complaint {
  readonly export?: string;
  readonly param?: string;
}

export interface Excerpt {
  readonly line: number;
  readonly column: number;
  readonly length: number;
  /** The whole line. */
  readonly text: string;
}

export interface Diagnostic extends Complaint {
  readonly file?: string;
  readonly excerpt?: Excerpt;
}

/** Says that something is slower than it could be, and what to write. It never fails a build. */
export interface Note extends Omit<Diagnostic, 'severity'> {
  readonly severity: 'note';
}

/** An error, a warning or a note. */
export type Remark = Diagnostic | Note;

/** Bad input, as opposed to a bug: it is shown without a stack trace. */
export class EaError extends Error {
  override readonly name = 'EaError';

  constructor(readonly diagnostics: readonly Diagnostic[]) {
    super(diagnostics.map(formatDiagnostic).join('\n\n'));
  }
}

/** An error with one cause. */
export function failure(
  message: string,
  details: { hint?: string; file?: string; see?: ManualSection } = {},
): EaError {
  return new EaError([{ severity: 'error', message, ...details }]);
}

/** Returns the function that places complaints in `file`, or in the included file that they are about. */
export function placeIn(file: TextFile): (complaint: Complaint, span?: Span) => Diagnostic {
  let lineStarts: number[] | undefined;
  return ({ severity, message, hint, see }, span) => {
    const diagnostic = { severity, message, hint, see, file: file.name };
    if (!span) return diagnostic;

    lineStarts ??= startsOfLines(file.text);
    const index = lastAtMost(lineStarts, span.start);
    const start = lineStarts[index] ?? 0;
    const text = file.text.slice(start, lineStarts[index + 1]).trimEnd();
    const length = Math.max(1, Math.min(span.end, start + text.length) - span.start);
    const part = partAt(file, span.start);
    const line = index - lastAtMost(lineStarts, part.start) + 1;
    return {
      ...diagnostic,
      file: part.name,
      excerpt: { line, column: span.start - start + 1, length, text },
    };
  };
}

/** @internal As in "line 3", or "line 3 of ../maths.ea" in an included file. */
export function lineNamer(file: TextFile): (span: Span) => string {
  const place = placeIn(file);
  return (span) => {
    const { excerpt } = place({ severity: 'error', message: '' }, span);
    return `line ${excerpt?.line ?? 0}${ofFile(partAt(file, span.start).path)}`;
  };
}

/** @internal What follows the number of a line that is in an included file. */
export function ofFile(path: string | undefined): string {
  return path === undefined ? '' : ` of ${path}`;
}

/** @internal By line, with those of each file together, after those of none. */
export function inOrder<Each extends Remark>(remarks: readonly Each[]): Each[] {
  const files = [undefined, ...new Set(remarks.map(({ file }) => file))];
  return remarks.toSorted(
    (a, b) =>
      files.indexOf(a.file) - files.indexOf(b.file) ||
      (a.excerpt?.line ?? 0) - (b.excerpt?.line ?? 0),
  );
}

/** The same words at the same place, as a note. */
export function asNote(diagnostic: Diagnostic): Note {
  return { ...diagnostic, severity: 'note' };
}

function startsOfLines(text: string): number[] {
  const starts = [0];
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) starts.push(at + 1);
  return starts;
}

/** The index of the last number that is at most `limit`, or else 0. */
export function lastAtMost(sorted: readonly number[], limit: number): number {
  let [low, high] = [0, sorted.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if ((sorted[middle] ?? 0) <= limit) low = middle;
    else high = middle - 1;
  }
  return low;
}

export function formatDiagnostic(diagnostic: Diagnostic): string {
  return formatRemark(diagnostic);
}

export function formatRemark(remark: Remark): string {
  const { severity, message, file, excerpt } = remark;
  const place = [file, excerpt?.line, excerpt?.column].filter((part) => part !== undefined);
  return printable([
    `${place.length > 0 ? `${place.join(':')}: ` : ''}${severity}: ${message}`,
    ...(excerpt ? formatExcerpt(excerpt) : []),
    ...adviceOf(remark).map((line) => `  ${line}`),
  ]);
}

/** The message and how to mend it, for a program that shows the place by itself. */
export function withAdvice(problem: Problem): string {
  return printable([problem.message, ...adviceOf(problem)]);
}

function adviceOf({ hint, see }: Problem): string[] {
  // A command, since no path to the installed manual holds from every folder and on every machine.
  const command = see && `npx ea docs ${see.replace('.md#', ' ')}`;
  return [...(hint ? [`hint: ${hint}`] : []), ...(command ? [`see: ${command}`] : [])];
}

/** A file's control characters must not reach the terminal. */
function printable(lines: readonly string[]): string {
  return lines.join('\n').replace(/[^\P{Cc}\n\t]/gu, '\uFFFD');
}

const EXCERPT_WIDTH = 160;

function formatExcerpt({ line, column, length, text }: Excerpt): string[] {
  const from = column > EXCERPT_WIDTH ? column - EXCERPT_WIDTH / 2 : 0;
  const shown = text.slice(from, from + EXCERPT_WIDTH);
  const lead = shown.slice(0, column - 1 - from).replace(/[^\t]/g, ' ');
  const carets = '^'.repeat(Math.max(1, Math.min(length, shown.length - lead.length)));
  return [`  ${line} | ${shown}`, `  ${' '.repeat(String(line).length)} | ${lead}${carets}`];
}

/** A value from the user's file, shortened if need be, for use in a message. */
export function quote(text: string): string {
  return `\`${text.length > 80 ? `${text.slice(0, 77)}...` : text}\``;
}

/** As in "1 file" and "2 files". */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** By name, since a plugin may have loaded another copy of core. */
export function isEaError(error: unknown): error is EaError {
  return error instanceof Error && error.name === 'EaError';
}
