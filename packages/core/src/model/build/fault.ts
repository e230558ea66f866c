import { EaError, quote, type Complaint, type Diagnostic, type Span } from '../diagnostic';
import { LIMITS, SEE_LIMITS } from '../limits';

/** The keys that lead to a value in a Document. */
export type Path = readonly (string | number)[];

export interface Fault extends Complaint {
  readonly path: Path;
  /** The part at fault, where the value is the text of an expression. */
  readonly within?: Span;
  /** The value is beyond a limit. */
  readonly excess?: boolean;
}

/** Where the builder's errors go. Both ways of telling one may end the build. */
export interface Faults {
  readonly count: () => number;
  readonly report: (path: Path, message: string, hint?: string, within?: Span) => void;
  /** For what is beyond a limit. The file may be huge, so all of it is given up at once. */
  readonly giveUp: (path: Path, message: string, hint?: string, within?: Span) => never;
}

class TooManyFaults extends Error {}

/** Returns what `build` reports, and cuts it short once there is more than is shown. */
export function collectFaults(
  place: (fault: Fault) => Diagnostic,
  build: (faults: Faults) => void,
): Diagnostic[] {
  const found: Diagnostic[] = [];
  try {
    build({
      count: () => found.length,
      report: (path, message, hint, within) => {
        found.push(place({ severity: 'error', path, message, hint, within }));
        if (found.length > LIMITS.diagnostics) throw new TooManyFaults();
      },
      giveUp: (path, message, hint, within) => {
        throw new EaError([
          place({ severity: 'error', path, message, hint, within, excess: true, ...SEE_LIMITS }),
        ]);
      },
    });
  } catch (error) {
    if (!(error instanceof TooManyFaults)) throw error;
  }
  return found;
}

/** Reports every item whose name an earlier one has. */
export function reportRepeats(
  items: readonly { readonly name: string }[],
  what: string,
  path: Path,
  { report }: Faults,
): void {
  const seen = new Set<string>();
  items.forEach(({ name }, index) => {
    if (seen.has(name)) {
      report([...path, index, 'name'], `${what} ${quote(name)} is declared twice`, 'rename one');
    }
    seen.add(name);
  });
}
