import type { Reading } from '../model/build';
import { EaError, inOrder, type Diagnostic, type Finding } from '../model/diagnostic';
import { LIMITS } from '../model/limits';

export interface ReviewOptions {
  /** Turns warnings into errors. */
  readonly strict?: boolean;
}

/**
 * Joins what reading a file found with what later passes found in its module, in the file's order.
 * Returns the warnings, or throws one EaError with everything if anything is an error.
 */
export function review(
  reading: Reading,
  findings: readonly Finding[],
  { strict = false }: ReviewOptions = {},
): Diagnostic[] {
  const all = [...reading.diagnostics, ...findings.map(reading.locate)].map((each): Diagnostic =>
    strict ? { ...each, severity: 'error' } : each,
  );
  const diagnostics = shortened(all);
  if (all.some(isError)) throw new EaError(diagnostics);
  return diagnostics;
}

/** Where there are too many to show, errors are kept before warnings. */
function shortened(all: readonly Diagnostic[]): Diagnostic[] {
  const ranked = [...all.filter(isError), ...all.filter((each) => !isError(each))];
  const shown = inOrder(ranked.slice(0, LIMITS.diagnostics));
  const next = ranked[LIMITS.diagnostics];
  if (!next) return shown;
  return [
    ...shown,
    { severity: next.severity, file: next.file, message: 'there are more, which are not shown' },
  ];
}

function isError({ severity }: Diagnostic): boolean {
  return severity === 'error';
}
