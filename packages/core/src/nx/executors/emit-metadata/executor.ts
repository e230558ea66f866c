import { join } from 'node:path';
import { forAll } from '../../../model/for-all';
import type { ReviewOptions } from '../../../plan/review';
import { notesSummary } from '../../../toolchain/notes';
import { shown, writeFiles } from '../../../toolchain/system/files';
import { batchExecutor } from '../../batch';
import { deferred } from '../../deferred';
import { ignoredKernels } from '../../ignored';
import { checkingOptions } from '../../options';
import { emittedAhead } from '../../reuse';
import { executor, type Task } from '../../task';
import schema from './schema.json';

// Loading them takes longer than all else here.
const readers = deferred(__filename, './read', () => import('./read'));

async function emit(options: ReviewOptions, task: Task): Promise<void> {
  (await ignoredKernels(task)).forEach(task.log);
  const ahead = emittedAhead(task);
  const emitted = await forAll(task.modules, async (module) => {
    const known = ahead.get(module.name);
    const holds = known && !(options.strict && known.warnings.length > 0);
    const source = shown(join(task.projectRoot, module.path));
    return { source, ...(holds ? known : (await readers()).readAndEmit(module, options, task)) };
  });
  const files = emitted.map(({ file }) => file);
  writeFiles(task.libraries, files);
  emitted.flatMap(({ warnings }) => warnings).forEach(task.log);
  notesSummary(emitted.map(({ source, notes }) => [source, notes])).forEach(task.log);
  task.log(`Wrote ${files.map(({ path }) => path).join(', ')} in ${shown(task.libraries)}`);
}

const work = checkingOptions(schema, emit);

export default executor(work);
export const batch = batchExecutor(work);
