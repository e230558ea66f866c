import { Command } from 'commander';
import { formatRemark, type Remark } from '../model/diagnostic';

/** A command that throws on bad usage, leaving the exit code to `main`. */
export function command(name: string): Command {
  return new Command(name).exitOverride().configureOutput({
    writeOut: (text) => console.log(text.trimEnd()),
    writeErr: (text) => console.error(text.trimEnd()),
  });
}

/** Ends a command that has already printed why it fails. */
export class ReportedFailure extends Error {}

/** Languages that build on each other may give one warning twice. */
export function printWarnings(warnings: readonly Remark[]): void {
  for (const text of new Set(warnings.map(formatRemark))) console.error(`${text}\n`);
}
