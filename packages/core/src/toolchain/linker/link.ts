import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { printExports } from '../../link/exports';
import { printStandIns } from '../../link/libc';
import { archiveFileName, type Platform } from '../../model/platform';
import type { OutputFile } from '../system/files';
import { together } from '../system/run';
import { objectMaker } from './objects';
import { compileSupport, kept } from './support';
import { runZig, type Linking } from './tools';

const FLAGS: Readonly<Record<Platform['format'], readonly string[]>> = {
  elf: ['-shared', '--no-undefined', '--as-needed', '--eh-frame-hdr', '-znow', '--threads=1'],
};

export function libraryOf(job: Linking): Promise<OutputFile> {
  return link(job, objectMaker(job)('library'));
}

export function libraryAndArchive(job: Linking): Promise<[OutputFile, OutputFile]> {
  const objectsOf = objectMaker(job);
  return together(link(job, objectsOf('library')), archive(job, objectsOf('archive')));
}

async function link(job: Linking, compiling: Promise<string[]>): Promise<OutputFile> {
  const { folder, module, platform } = job;
  const [objects, libc] = await together(compiling, findLibc(job));
  writeFileSync(join(folder, 'exports.ld'), printExports(job));
  const args = [
    ...FLAGS[platform.format],
    `--soname=${module.library}`,
    ...objects,
    'exports.ld',
    ...libc,
  ];
  await runZig(job, `link ${module.library}`, ['ld.lld', ...args, '-o', 'linked.so']);
  const content = readFileSync(join(folder, 'linked.so'));
  return { path: module.library, content, executable: true };
}

/** The linker's arguments for the stand-ins of glibc, and for half.c if it is called. */
async function findLibc(job: Linking): Promise<string[]> {
  const [half, ...libraries] = await together(
    compileSupport(job, 'halves', '#include "half.c"\n', '-O2'),
    ...printStandIns(job).map(({ library, text, script }) =>
      kept(job, library, [text, script], async () => {
        const map = `${library}.map`;
        writeFileSync(join(job.folder, map), script);
        const flags = ['-shared', `--soname=${library}`, `--version-script=${map}`, '-o', library];
        await runZig(job, 'link', ['ld.lld', ...flags, await compileSupport(job, library, text)]);
      }),
    ),
  );
  return ['--start-lib', half, '--end-lib', ...libraries];
}

async function archive(job: Linking, compiling: Promise<string[]>): Promise<OutputFile> {
  const path = archiveFileName(job.module.library);
  await runZig(job, `make ${path}`, ['ar', 'qcsD', 'linked.a', ...(await compiling)]);
  return { path, content: readFileSync(join(job.folder, 'linked.a')) };
}
