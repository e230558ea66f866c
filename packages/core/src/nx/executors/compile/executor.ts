import { join } from 'node:path';
import { failure } from '../../../model/diagnostic';
import { libraryFileName } from '../../../model/names';
import { compileWithArchive, type CompileOptions } from '../../../toolchain/compiler/compile';
import { readBytes, shown, writeFiles, type OutputFile } from '../../../toolchain/system/files';
import { chosenCompiler, isNative } from '../../../toolchain/system/host';
import { forAll, loadSourceToCompile, skipNote } from '../../../toolchain/modules';
import { platformFor } from '../../../toolchain/system/platform';
import { batchExecutor } from '../../batch';
import { probeInput } from '../../inference/inputs';
import type { KernelModule } from '../../layout';
import { checkingOptions } from '../../options';
import { executor, type Task } from '../../task';
import schema from './schema.json';

async function compile(options: CompileOptions, task: Task): Promise<void> {
  if (task.modules.some(({ kind }) => kind === 'source')) checkCpuIsHashed(options, task);
  const compiler = chosenCompiler(options.compiler, task.workspaceRoot);
  const built = await forAll(task.modules, (module) =>
    binariesOf(module, task, { ...options, compiler }),
  );
  writeFiles(task.libraries, built.flat());
  task.log(`Built ${built.map(([{ path }]) => path).join(', ')} in ${shown(task.libraries)}`);
}

/** The library, and for a source its archive, which any later task may ask for. */
async function binariesOf(
  module: KernelModule,
  { projectRoot, log }: Task,
  options: CompileOptions,
): Promise<[OutputFile, ...OutputFile[]]> {
  if (module.kind === 'source') {
    const reading = loadSourceToCompile(join(projectRoot, module.path), options);
    const note = skipNote(reading);
    if (note) log(note);
    return compileWithArchive(reading, options);
  }
  const hint = `put the library that \`${module.path}\` names beside it`;
  const content = readBytes(join(projectRoot, module.library), hint);
  return [{ path: libraryFileName(module.name), content, executable: true }];
}

/** Native code cached under a key that omits the CPU could be restored on one that cannot run it. */
function checkCpuIsHashed({ cpu, targetTriple }: CompileOptions, task: Task): void {
  if (!isNative(cpu) || platformFor(targetTriple).crossTriple || !task.target.cache) return;
  const { nxJsonConfiguration, projectsConfigurations } = task.context;
  const named = {
    ...nxJsonConfiguration.namedInputs,
    ...projectsConfigurations.projects[task.projectName]?.namedInputs,
  };
  const inputs = (task.target.inputs ?? []).flatMap((each) =>
    typeof each === 'string' ? (named[each] ?? []) : [each],
  );
  const needed = JSON.stringify(probeInput(task.workspaceRoot, ['cpu']));
  if (inputs.some((each) => JSON.stringify(each) === needed)) return;
  throw failure("a `native` build would be cached without this machine's CPU in its key", {
    hint: `declare \`cpu\` in the target's options or a configuration, or add the input ${needed}`,
  });
}

const work = checkingOptions(schema, compile);

export default executor(work);
export const batch = batchExecutor(work);
