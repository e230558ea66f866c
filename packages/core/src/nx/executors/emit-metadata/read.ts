import { join } from 'node:path';
import type { Reading } from '../../../model/build';
import { formatDiagnostic } from '../../../model/diagnostic';
import { libraryFileName } from '../../../model/platform';
import type { ReviewOptions } from '../../../plan/review';
import type { SourceReading } from '../../../source/read-source';
import { emitMetadata, loadMetadata, loadSourceOf } from '../../../toolchain/modules';
import type { KernelModule } from '../../layout';
import type { Emitted } from '../../reuse';
import type { Task } from '../../task';

export function readAndEmit(module: KernelModule, options: ReviewOptions, task: Task): Emitted {
  return asEmitted(read(module, task), options);
}

export function asEmitted(reading: Reading | SourceReading, options?: ReviewOptions): Emitted {
  const { file, warnings } = emitMetadata(reading, options);
  const notes = 'notes' in reading ? (reading.notes?.length ?? 0) : 0;
  return { file, warnings: warnings.map(formatDiagnostic), notes };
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
