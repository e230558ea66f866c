import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { archiveFileName, linkedSymbol } from '../../model/linking';
import type { OutputFile } from '../system/files';
import { together } from '../system/run';
import { runZig, type LinkJob } from './job';
import { findLibc, shadowedIn } from './libc';
import { objectMaker } from './objects';

const FLAGS = [
  '-shared',
  '--no-undefined',
  '--as-needed',
  '--eh-frame-hdr',
  '-znow',
  '--threads=1',
];

export function libraryOf(job: LinkJob): Promise<OutputFile> {
  return link(job, objectMaker(job)('library'));
}

export function libraryAndArchive(job: LinkJob): Promise<[OutputFile, OutputFile]> {
  const objectsOf = objectMaker(job);
  return together(link(job, objectsOf('library')), archive(job, objectsOf('archive')));
}

async function link(job: LinkJob, compiling: Promise<string[]>): Promise<OutputFile> {
  const { folder, module } = job;
  const [objects, libc] = await together(compiling, findLibc(job));
  writeFileSync(join(folder, 'exports.ld'), printExports(job));
  const args = [...FLAGS, `--soname=${module.library}`, ...objects, 'exports.ld', ...libc];
  await runZig(job, `link ${module.library}`, ['ld.lld', ...args, '-o', 'linked.so']);
  const content = readFileSync(join(folder, 'linked.so'));
  return { path: module.library, content, executable: true };
}

/** The linker's script that shows each export under its plain name, and hides the prefixed one. */
function printExports(job: LinkJob): string {
  const { module, units } = job;
  const names = units.flatMap(({ exports }) => exports);
  // With no version of its own, an export would also answer the library's call of glibc's.
  const shadows = shadowedIn(job).map((name) => `"${name}";`);
  const head = shadows.length > 0 ? `EA { global: ${shadows.join(' ')}` : '{';
  return [
    ...names.map((name) => `"${name}" = ${linkedSymbol(module, name)};`),
    `VERSION { ${head} local: ${linkedSymbol(module, '*')}; }; }\n`,
  ].join('\n');
}

async function archive(job: LinkJob, compiling: Promise<string[]>): Promise<OutputFile> {
  const path = archiveFileName(job.module.library);
  await runZig(job, `make ${path}`, ['ar', 'qcsD', 'linked.a', ...(await compiling)]);
  return { path, content: readFileSync(join(job.folder, 'linked.a')) };
}
