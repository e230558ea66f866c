import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { archiveFileName } from '../../model/platform';
import type { OutputFile } from '../system/files';
import { together } from '../system/run';
import { LINKERS } from './linkers';
import { objectMaker } from './objects';
import { runZig, type Linking } from './tools';

export function libraryOf(job: Linking): Promise<OutputFile> {
  return link(job, objectMaker(job)('library'));
}

export function libraryAndArchive(job: Linking): Promise<[OutputFile, OutputFile]> {
  const objectsOf = objectMaker(job);
  return together(link(job, objectsOf('library')), archive(job, objectsOf('archive')));
}

async function link(job: Linking, compiling: Promise<string[]>): Promise<OutputFile> {
  const { folder, module, platform } = job;
  const [objects, argumentsFor] = await together(compiling, LINKERS[platform.format](job));
  // A DLL records the name that it is written under.
  const output = join('linked', module.library);
  mkdirSync(join(folder, 'linked'));
  await runZig(job, `link ${module.library}`, argumentsFor(objects, output));
  const content = readFileSync(join(folder, output));
  return { path: module.library, content, executable: true };
}

async function archive(job: Linking, compiling: Promise<string[]>): Promise<OutputFile> {
  const path = archiveFileName(job.module.library);
  await runZig(job, `make ${path}`, ['ar', 'qcsD', 'linked.a', ...(await compiling)]);
  return { path, content: readFileSync(join(job.folder, 'linked.a')) };
}
