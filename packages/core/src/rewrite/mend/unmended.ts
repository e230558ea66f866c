// Warnings about code that the compiler makes by itself, with no mends.
import { isMiscompiled } from '../../body/flaws';
import { programOf } from '../../body/program';
import { placeIn, type Diagnostic, type Span } from '../../model/diagnostic';
import type { SourceReading } from '../../source/read-source';
import { candidatesOf } from '.';
import { unrollHints, wholeCopy } from './copy';

/** For a library that was built from the source as it stands. */
export function unmendedIn(reading: SourceReading, hint: string): Diagnostic[] {
  return warnAtFirst(reading, [...flawsOf(reading), ...unrollHints(reading)], hint);
}

/** What to give the compiler for a job of its own, such as `--emit-asm`. */
export function copyToPassOn(reading: SourceReading): { text: string; warnings: Diagnostic[] } {
  const warnings = warnAtFirst(reading, flawsOf(reading), 'only `--lib` mends it');
  return { text: wholeCopy(reading), warnings };
}

function flawsOf(reading: SourceReading): Span[] {
  const program = programOf(reading);
  const reach = candidatesOf(reading).flatMap((each) => each.reach);
  return reach.flatMap((name) => program.body(name)?.flaws.filter(isMiscompiled) ?? []);
}

function warnAtFirst(
  { file }: SourceReading,
  [first]: readonly Span[],
  hint: string,
): Diagnostic[] {
  const message = 'the compiler gets this wrong, and here it is not mended';
  return first
    ? [
        placeIn(file)(
          { severity: 'warning', message, hint, see: 'mends.md#what-is-not-mended' },
          first,
        ),
      ]
    : [];
}
