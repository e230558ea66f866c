import { join } from 'node:path';
import type { Reading } from '../../../model/build';
import { formatDiagnostic } from '../../../model/diagnostic';
import { libraryFileName } from '../../../model/names';
import type { ReviewOptions } from '../../../plan/review';
import { compilerVersion } from '../../../toolchain/compiler/versions';
import { originOf } from '../../../toolchain/linker/binaries';
import { emitMetadata, loadMetadata, loadSourceOf } from '../../../toolchain/modules';
import { batchExecutor } from '../../batch';
import { ignoredKernels } from '../../ignored';
import type { KernelModule } from '../../layout';
import { checkingOptions } from '../../options';
import { summary, updateModules } from '../../reuse';
import { executor, type Task } from '../../task';
import schema from './schema.json';

async function emit(options: ReviewOptions, task: Task): Promise<void> {
  (await ignoredKernels(task)).forEach(task.log);
  const made = await updateModules(task, {
    stage: 'emit-metadata',
    inputs: ({ name }) => [options, originOf(libraryOf(name, task)), compilerVersion()],
    make: (module) => {
      const { file, warnings } = emitMetadata(read(module, task), options);
      return Promise.resolve({ files: [file], messages: warnings.map(formatDiagnostic) });
    },
  });
  task.log(summary('Wrote', made, task));
}

function read({ kind, name, path }: KernelModule, task: Task): Reading {
  // The exports and their proofs depend on the target and the compiler that `compile` has used.
  if (kind === 'source') return loadSourceOf(join(task.projectRoot, path), libraryOf(name, task));
  // `compile` copies a prebuilt library under the usual name.
  const reading = loadMetadata(join(task.projectRoot, path));
  return { ...reading, module: { ...reading.module, library: libraryFileName(name) } };
}

function libraryOf(module: string, { libraries }: Task): string {
  return join(libraries, libraryFileName(module));
}

const work = checkingOptions(schema, emit);

export const single = executor(work);
export const batch = batchExecutor(work);
