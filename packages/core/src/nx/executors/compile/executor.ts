import { join } from 'node:path';
import { failure } from '../../../model/diagnostic';
import { libraryFileName } from '../../../model/names';
import { compileLibrary, type CompileOptions } from '../../../toolchain/compiler/compile';
import { compilerVersion } from '../../../toolchain/compiler/versions';
import { readBytes, shown, writeFiles, type OutputFile } from '../../../toolchain/system/files';
import { chosenCompiler, isNative } from '../../../toolchain/system/host';
import { forAll, loadSourceFor } from '../../../toolchain/modules';
import { batchExecutor } from '../../batch';
import { probeInput } from '../../inference/inputs';
import type { KernelModule } from '../../layout';
import { checkingOptions } from '../../options';
import { executor, type Task } from '../../task';
import schema from './schema.json';

async function compile(options: CompileOptions, task: Task): Promise<void> {
  if (task.modules.some(({ kind }) => kind === 'source')) checkCpuIsHashed(options, task);
  const compiler = chosenCompiler(options.compiler, task.workspaceRoot);
  const libraries = await forAll(task.modules, (module) =>
    libraryOf(module, task, { ...options, compiler }),
  );
  writeFiles(task.libraries, libraries);
  task.log(`Built ${libraries.map(({ path }) => path).join(', ')} in ${shown(task.libraries)}`);
}

async function libraryOf(
  module: KernelModule,
  { projectRoot }: Task,
  options: CompileOptions,
): Promise<OutputFile> {
  if (module.kind === 'source') {
    const version = compilerVersion(options.compiler);
    return compileLibrary(loadSourceFor(version, join(projectRoot, module.path)), options);
  }
  const hint = `put the library that \`${module.path}\` names beside it`;
  const content = readBytes(join(projectRoot, module.library), hint);
  return { path: libraryFileName(module.name), content, executable: true };
}

/** Native code cached under a key that omits the CPU could be restored on one that cannot run it. */
function checkCpuIsHashed({ cpu }: CompileOptions, task: Task): void {
  if (!isNative(cpu) || !task.target.cache) return;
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
