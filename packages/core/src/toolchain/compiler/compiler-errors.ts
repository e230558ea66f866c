import { absentHint, newerHint } from '../../body/newer';
import { EaError, placeIn, type Span } from '../../model/diagnostic';
import { SEE_INCLUDE } from '../../source/includes';
import type { SourceReading } from '../../source/read-source';
import { programFailure, type RunResult } from '../system/run';

const PLACED = /^.*?:(\d+):(\d+) {2}error\[\w+\]: ([^]*?)(?:\n {4}.*\n *(\^+))?\s*$/;
const UNPLACED = /^([^]*?\n)?error(?:\[\w+\])?: ([^]*?)\s*$/;
const FOR_X86 = /x86-only|on ARM|no NEON/;
const FUNCTION = /(?:function '|In function: )(\w+)/;

/** Whether the compiler refused, for ARM, a width or an intrinsic that it has for x86-64. */
export function isOnlyForX86({ stderr }: RunResult): boolean {
  return stderr.includes('error[codegen]') && FOR_X86.test(stderr);
}

/** Whether the compiler refused the source before it began to make code. */
export function isInSource({ stderr }: RunResult): boolean {
  return PLACED.test(stderr) && !stderr.includes('error[codegen]');
}

/** Restates the failure of the compiler, which read a copy, about the user's own file. */
export function compilerFailure(reading: SourceReading, result: RunResult): EaError {
  const [, line, column, placed, carets = '^'] = PLACED.exec(result.stderr) ?? [];
  if (placed !== undefined) {
    const start = offsetOf(reading.file.text, Number(line), Number(column));
    const span = { start, end: start + carets.length };
    const absent = absentHint(placed, reading.dialect);
    if (absent) return errorAt(reading, span, placed.replace(/\. Did you mean .*/, ''), absent);
    return errorAt(reading, span, placed, newerHint(reading, span) ?? architectureHint(placed));
  }
  const [, detail, unplaced] = UNPLACED.exec(result.stderr) ?? [];
  if (unplaced !== undefined) {
    const hint = detail && `LLVM said: ${detail.trim().replace(/\s*\n\s*/g, ' ')}`;
    return errorAt(
      reading,
      functionNamed(reading, result),
      unplaced,
      hint ?? architectureHint(unplaced),
    );
  }

  return programFailure('the Eä compiler crashed: it', result, {
    file: reading.file.name,
    hint: 'known causes are a struct that holds an `f16`, or a struct that is declared further down',
  });
}

/** What one architecture lacks need not stop a project from building for it. */
function architectureHint(message: string): string | undefined {
  const flag = /--(dotprod|i8mm|fp16)/.exec(message)?.[1];
  if (flag) return `under Nx, set \`${flag}\` in the options of \`compile\``;
  const only = FOR_X86.test(message) ? 'x86_64' : message.includes('ARM-only') && 'aarch64';
  return only
    ? `or keep it to one architecture, with \`#[cfg(${only})]\` above each \`func\` that needs it`
    : undefined;
}

/** The file itself has compiled, so this is our fault, or the compiler's. */
export function twinFailure({ file }: SourceReading, result: RunResult): EaError {
  return programFailure('the guarded twins did not compile: the Eä compiler', result, {
    file: file.name,
    hint: 'please report this; until it is mended, `// @unchecked` above an export leaves its twin out',
  });
}

export function mendFailure({ file }: SourceReading, result: RunResult): EaError {
  return programFailure('the mended exports did not compile: the Eä compiler', result, {
    file: file.name,
    hint: 'please report this, with the kernel',
  });
}

function errorAt(
  reading: SourceReading,
  span: Span | undefined,
  message: string,
  hint?: string,
): EaError {
  // What an ignored `@include` would have declared is the likely cause.
  const ignored = reading.diagnostics.filter(({ see }) => see === SEE_INCLUDE.see);
  return new EaError([
    ...ignored,
    placeIn(reading.file)({ severity: 'error', message, hint }, span),
  ]);
}

function functionNamed({ declarations }: SourceReading, { stderr }: RunResult): Span | undefined {
  const [, name] = FUNCTION.exec(stderr) ?? [];
  return declarations.find((each) => each.kind === 'function' && each.name.text === name)?.name;
}

/** The compiler counts a column in bytes. */
export function offsetOf(text: string, line: number, column: number): number {
  const lines = text.split('\n', Math.max(line, 1));
  const before = Buffer.from(lines.pop() ?? '').toString('utf8', 0, Math.max(column - 1, 0));
  const start = lines.reduce((sum, each) => sum + each.length + 1, 0);
  return Math.min(start + before.length, text.trimEnd().length);
}
