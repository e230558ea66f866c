import { join } from 'node:path';
import type { Reading } from '../../../model/build';
import { libraryFileName } from '../../../model/names';
import type { ReviewOptions } from '../../../plan/review';
import { shown, writeFiles } from '../../../toolchain/system/files';
import { emitMetadata, forAll, loadMetadata, loadSourceOf } from '../../../toolchain/modules';
import { batchExecutor } from '../../batch';
import type { KernelModule } from '../../layout';
import { checkingOptions } from '../../options';
import { executor, type Task } from '../../task';
import schema from './schema.json';

async function emit(options: ReviewOptions, task: Task): Promise<void> {
  const emitted = await forAll(task.modules, (module) => emitMetadata(read(module, task), options));
  const files = emitted.map(({ file }) => file);
  writeFiles(task.libraries, files);
  emitted.flatMap(({ warnings }) => warnings).forEach(task.log);
  task.log(`Wrote ${files.map(({ path }) => path).join(', ')} in ${shown(task.libraries)}`);
}

function read({ kind, name, path }: KernelModule, { projectRoot, libraries }: Task): Reading {
  if (kind === 'source') {
    // The exports and their proofs depend on the target and the compiler that `compile` has used.
    return loadSourceOf(join(projectRoot, path), join(libraries, libraryFileName(name)));
  }
  // `compile` copies a prebuilt library under the usual name.
  const reading = loadMetadata(join(projectRoot, path));
  return { ...reading, module: { ...reading.module, library: libraryFileName(name) } };
}

const work = checkingOptions(schema, emit);

export default executor(work);
export const batch = batchExecutor(work);
