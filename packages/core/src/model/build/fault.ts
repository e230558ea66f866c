import { quote, type Complaint, type Span } from '../diagnostic';
import { LIMITS } from '../limits';

/** The keys that lead to a value in a Document. */
export type Path = readonly (string | number)[];

export interface Fault extends Complaint {
  readonly path: Path;
  /** The part at fault, where the value is the text of an expression. */
  readonly within?: Span;
}

/** Records an error. */
export type Report = (path: Path, message: string, hint?: string, within?: Span) => void;

class TooManyFaults extends Error {}

/** Adds what `check` reports to `faults`, and cuts it short once there are more than are shown. */
export function collectFaults(faults: Fault[], check: (report: Report) => void): void {
  try {
    check((path, message, hint, within) => {
      if (faults.push({ severity: 'error', path, message, hint, within }) > LIMITS.diagnostics) {
        throw new TooManyFaults();
      }
    });
  } catch (error) {
    if (!(error instanceof TooManyFaults)) throw error;
  }
}

/** Reports every item whose name an earlier one has. */
export function reportRepeats(
  items: readonly { readonly name: string }[],
  what: string,
  path: Path,
  report: Report,
): void {
  const seen = new Set<string>();
  items.forEach(({ name }, index) => {
    if (seen.has(name)) {
      report([...path, index, 'name'], `${what} ${quote(name)} is declared twice`, 'rename one');
    }
    seen.add(name);
  });
}
