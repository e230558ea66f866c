import { programOf } from '../body/program';
import { placeIn, type Diagnostic } from '../model/diagnostic';
import { candidatesOf } from '../rewrite/mend';
import { unrollHints } from '../rewrite/mend/copy';
import type { SourceReading } from '../source/read-source';

/** For code that the compiler has made by itself: a warning at the first place that it gets wrong. */
export function unmendedIn(reading: SourceReading, hint: string, unrolls = true): Diagnostic[] {
  const program = programOf(reading);
  const reach = candidatesOf(reading, program).flatMap((each) => each.reach);
  const flaws = reach.flatMap((name) => program.body(name)?.flaws ?? []);
  const [first] = [...flaws, ...(unrolls ? unrollHints(reading) : [])];
  const message = 'the compiler gets this wrong, and here it is not mended';
  return first ? [placeIn(reading.file)({ severity: 'warning', message, hint }, first)] : [];
}
