import { quote, type Complaint, type Span } from '../diagnostic';

/** The keys that lead to a value in a Document. */
export type Path = readonly (string | number)[];

export interface Fault extends Complaint {
  readonly path: Path;
  /** The part at fault, where the value is the text of an expression. */
  readonly within?: Span;
}

/** Records an error. */
export type Report = (path: Path, message: string, hint?: string, within?: Span) => void;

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
