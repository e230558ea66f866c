import { join } from 'node:path';
import type { Reading } from '../../../model/build';
import { formatDiagnostic } from '../../../model/diagnostic';
import { libraryFileName, type Platform } from '../../../model/platform';
import type { ReviewOptions } from '../../../plan/review';
import type { SourceReading } from '../../../source/read-source';
import { emitMetadata, loadMetadata, loadSourceOf } from '../../../toolchain/modules';
import { isLinux } from '../../../toolchain/system/linux';
import {
  chosenPlatform,
  runningPlatform,
  type PlatformChoice,
} from '../../../toolchain/system/platform';
import type { KernelModule } from '../../layout';
import type { Emitted } from '../../reuse';
import { optionsOf } from '../../siblings';
import type { Task } from '../../task';

export function readAndEmit(module: KernelModule, options: ReviewOptions, task: Task): Emitted {
  return asEmitted(read(module, task), options);
}

export function asEmitted(reading: Reading | SourceReading, options?: ReviewOptions): Emitted {
  const { file, warnings } = emitMetadata(reading, options);
  const notes = 'notes' in reading ? (reading.notes?.length ?? 0) : 0;
  return { file, warnings: warnings.map(formatDiagnostic), notes };
}

function read({ kind, name, path }: KernelModule, task: Task): Reading {
  const [file, library] = [join(task.projectRoot, path), libraryFileName(name, compiledFor(task))];
  // The exports and their proofs depend on the target and the compiler that `compile` has used.
  if (kind === 'source') return loadSourceOf(file, join(task.libraries, library), library);
  // `compile` copies a prebuilt library under the usual name.
  const reading = loadMetadata(file);
  return { ...reading, module: { ...reading.module, library } };
}

function compiledFor(task: Task): Platform {
  const choice: PlatformChoice = optionsOf(task, '@ea/core:compile');
  const isBorrowed =
    !isLinux() && !choice.platform && task.modules.some(({ kind }) => kind === 'source');
  return (isBorrowed ? runningPlatform() : undefined) ?? chosenPlatform(choice);
}
