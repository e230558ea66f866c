import { existsSync, readdirSync, statSync, writeFileSync, type Dirent } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Command } from 'commander';
import { annotate, formatReports, formatTotals, type ExportReport } from '../annotate';
import { failure } from '../model/diagnostic';
import { LIMITS } from '../model/limits';
import { compilerVersion } from '../toolchain/compiler/versions';
import { forAll, readInput } from '../toolchain/modules';
import { fileFailure, readBytes, shown } from '../toolchain/system/files';
import { hostArchitecture } from '../toolchain/system/host';
import { command } from './command';

interface AnnotateFlags {
  readonly write?: boolean;
}

/** What these folders hold is not the author's. Hidden ones are passed over too. */
const FOREIGN = new Set(['dist', 'node_modules']);

export function annotateCommand(): Command {
  return command('ea annotate')
    .description('Prints, as a diff, the annotations that the bodies of the exports support.')
    .argument('<path...>', '.ea files, or folders to search for them')
    .option('--write', 'add them to the files')
    .action(annotateAll);
}

async function annotateAll(paths: string[], { write = false }: AnnotateFlags): Promise<void> {
  const found = (await forAll(paths, sourcesAt)).flat();
  const files = new Map(found.map((path) => [resolve(path), path]));
  const reports = (await forAll([...files.values()], (path) => annotateFile(path, write))).flat();

  const count = reports.filter(({ annotated }) => annotated).length;
  const exports = `${count} of ${reports.length} export${reports.length === 1 ? '' : 's'}`;
  if (count === 0) console.log('There is nothing to add.');
  else if (write) console.log(`Annotated ${exports}. ${formatTotals(reports)}`);
  else console.log(`With --write, this annotates ${exports}. ${formatTotals(reports)}`);
}

function sourcesAt(path: string): string[] {
  if (isFolder(path)) {
    const sources = sourcesIn(path);
    if (sources.length > 0) return sources;
    throw failure('this folder has no `.ea` file', { file: shown(path) });
  }
  if (path.endsWith('.ea')) return [path];
  // A mistyped folder is the likelier cause, and gets its own message.
  if (!existsSync(path)) readBytes(path);
  throw failure('only a `.ea` file can be annotated', { file: shown(path) });
}

function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}

function sourcesIn(folder: string): string[] {
  let entries: Dirent[];
  try {
    entries = readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    throw fileFailure('read', folder, error);
  }
  return entries
    .filter(({ name }) => !name.startsWith('.') && !FOREIGN.has(name))
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) return sourcesIn(path);
      return entry.name.endsWith('.ea') ? path : [];
    });
}

function annotateFile(path: string, write: boolean): readonly ExportReport[] {
  const { name } = readInput(path, LIMITS.sourceBytes);
  const options = { architecture: hostArchitecture(), compilerVersion: compilerVersion() };
  const { bytes, diff, reports } = annotate(name, readBytes(path), options);
  try {
    // In place, so that a link, the file's owner and its mode all stay.
    if (write && diff) writeFileSync(path, bytes);
  } catch (error) {
    throw fileFailure('write', path, error);
  }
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
