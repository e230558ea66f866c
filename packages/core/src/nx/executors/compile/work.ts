import { rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Reading } from '../../../model/build';
import { isEaError } from '../../../model/diagnostic';
import { archiveFileName, binaryNames, libraryFileName } from '../../../model/platform';
import { compileThen, type CompileOptions } from '../../../toolchain/compiler/compile';
import { cpuNotes } from '../../../toolchain/cpu-notes';
import { libraryAndArchive } from '../../../toolchain/linker/link';
import { loadSourceToCompile, skipNote } from '../../../toolchain/modules';
import { notesSummary } from '../../../toolchain/notes';
import { readBytes, shown } from '../../../toolchain/system/files';
import { isLinux } from '../../../toolchain/system/linux';
import { chosenPlatform } from '../../../toolchain/system/platform';
import { together } from '../../../toolchain/system/run';
import { batchExecutor } from '../../batch';
import type { KernelModule } from '../../layout';
import { checkingOptions } from '../../options';
import type { Compiled, Emitted } from '../../reuse';
import { executor, type Task } from '../../task';
import { asEmitted } from '../emit-metadata/read';
import { borrowLibraries } from './borrow';
import { compileModules } from './modules';
import schema from './schema.json';

async function compile(given: CompileOptions, task: Task): Promise<void> {
  const hasSources = task.modules.some(({ kind }) => kind === 'source');
  if (hasSources && !isLinux() && !given.platform) {
    borrowLibraries(task);
    return;
  }
  await compileModules(given, task, (module, options) => binariesOf(module, task, options));
  // Those of another system, from an earlier run, would be cached as this one's.
  for (const { name } of task.modules) {
    const library = libraryFileName(name, chosenPlatform(given));
    const others = binaryNames(name).filter(
      (each) => ![library, archiveFileName(library)].includes(each),
    );
    for (const file of others) rmSync(join(task.libraries, file), { force: true });
  }
}

/** The library, and for a source its archive, which any later task may ask for. */
async function binariesOf(
  module: KernelModule,
  { projectRoot }: Task,
  options: CompileOptions,
): Promise<Compiled> {
  if (module.kind === 'source') {
    const source = join(projectRoot, module.path);
    const reading = loadSourceToCompile(source, options);
    return compileThen(reading, options, async (job) => {
      const [files, emitted] = await together(
        libraryAndArchive(job),
        Promise.resolve(reading).then(emittedFor),
      );
      // The other notes are counted by `emit-metadata`, which knows no CPU.
      const [notes] = notesSummary([[shown(source), cpuNotes(reading, job).length]], options);
      return { files, note: skipNote(reading) ?? notes, emitted };
    });
  }
  const hint = `put the library that \`${module.path}\` names beside it`;
  const content = readBytes(join(projectRoot, module.library), hint);
  const path = libraryFileName(module.name, chosenPlatform(options));
  return { files: [{ path, content, executable: true }] };
}

function emittedFor(reading: Reading): Emitted | undefined {
  try {
    return asEmitted(reading);
  } catch (error) {
    // It is for `emit-metadata` to report.
    if (isEaError(error)) return undefined;
    throw error;
  }
}

const work = checkingOptions(schema, compile);

export const single = executor(work);
export const batch = batchExecutor(work);
