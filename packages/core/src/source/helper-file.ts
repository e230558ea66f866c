import { parseDeclarations } from './declarations';
import { SourceFaults, SyntaxFault } from './faults';
import { COMMENT, STRING } from './tokens';

/**
 * Whether a text is only there to be included: it has no export, for any architecture. One that
 * cannot be read may have been meant to have one, so it stays a module, whose build says what is wrong.
 */
export function isHelperText(text: string): boolean {
  for (const [mark] of text.matchAll(
    new RegExp(String.raw`${COMMENT}|${STRING}|\bexport\b`, 'g'),
  )) {
    if (mark === 'export') return false;
  }
  const faults = new SourceFaults();
  try {
    parseDeclarations([{ text, start: 0, end: text.length }], faults);
    return faults.counts.error === 0;
  } catch (error) {
    if (error instanceof SyntaxFault) return false;
    throw error;
  }
}
