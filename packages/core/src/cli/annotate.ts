import type { Command } from 'commander';
import { annotate, formatReports, formatTotals, type ExportReport } from '../annotate';
import { counted } from '../model/diagnostic';
import { forAll } from '../model/for-all';
import { LIMITS } from '../model/limits';
import { compilerVersion } from '../toolchain/compiler/versions';
import { withIncludes } from '../toolchain/includes';
import { readInput } from '../toolchain/modules';
import { editFile } from '../toolchain/system/edit';
import { readBytes } from '../toolchain/system/files';
import { hostArchitecture } from '../toolchain/system/host';
import { command } from './command';
import { findSources } from './sources';

interface AnnotateFlags {
  readonly write?: boolean;
}

export function annotateCommand(): Command {
  return command('ea annotate')
    .description('Prints, as a diff, the annotations that the bodies of the exports support.')
    .argument('<path...>', '.ea files, or folders to search for them')
    .option('--write', 'add them to the files')
    .action(annotateAll);
}

async function annotateAll(paths: string[], { write = false }: AnnotateFlags): Promise<void> {
  const files = findSources(paths, 'annotated');
  const reports = (await forAll(files, (path) => annotateFile(path, write))).flat();

  const count = reports.filter(({ annotated }) => annotated).length;
  const exports = `${count} of ${counted(reports.length, 'export')}`;
  if (count === 0) console.log('There is nothing to add.');
  else if (write) console.log(`Annotated ${exports}. ${formatTotals(reports)}`);
  else console.log(`With --write, this annotates ${exports}. ${formatTotals(reports)}`);
}

function annotateFile(path: string, write: boolean): readonly ExportReport[] {
  const { name } = readInput(path, LIMITS.sourceBytes);
  const options = { architecture: hostArchitecture(), compilerVersion: compilerVersion() };
  const { bytes, diff, reports } = annotate(name, readBytes(path), options, (file) =>
    withIncludes(file, path),
  );
  if (write && diff) editFile(path, bytes);
  const paragraphs = formatReports(reports);
  if (diff) console.log(withoutControls(diff));
  else if (paragraphs.length > 0) console.log(`${name}\n`);
  for (const paragraph of paragraphs) console.log(`${paragraph}\n`);
  return reports;
}

/** A file's control characters must not reach the terminal. */
function withoutControls(text: string): string {
  return process.stdout.isTTY ? text.replace(/[^\P{Cc}\n\t]/gu, '\uFFFD') : text;
}
