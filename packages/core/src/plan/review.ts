import type { Reading } from '../model/build';
import { EaError, type Diagnostic, type Finding } from '../model/diagnostic';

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
  const diagnostics = [...reading.diagnostics, ...findings.map(reading.locate)]
    .map((each): Diagnostic => (strict ? { ...each, severity: 'error' } : each))
    .sort((a, b) => (a.excerpt?.line ?? 0) - (b.excerpt?.line ?? 0));
  if (diagnostics.some(({ severity }) => severity === 'error')) throw new EaError(diagnostics);
  return diagnostics;
}
