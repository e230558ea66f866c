import { stringify } from 'smol-toml';

/** A TOML document. Keys whose value is undefined are left out. */
export function printToml(document: Readonly<Record<string, unknown>>): string {
  // The library pads its arrays, which neither Cargo nor Python's tools do.
  return `${stringify(document).trimEnd()}\n`.replace(/^([\w-]+ = \[) (.*) \]$/gm, '$1$2]');
}
