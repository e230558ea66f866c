import { Command } from 'commander';
import { formatDiagnostic, type Diagnostic } from '../model/diagnostic';

/** A command that throws on bad usage, leaving the exit code to `main`. */
export function command(name: string): Command {
  return new Command(name).exitOverride().configureOutput({
    writeOut: (text) => console.log(text.trimEnd()),
    writeErr: (text) => console.error(text.trimEnd()),
  });
}

/** Languages that build on each other may give one warning twice. */
export function printWarnings(warnings: readonly Diagnostic[]): void {
  for (const text of new Set(warnings.map(formatDiagnostic))) console.error(`${text}\n`);
}
