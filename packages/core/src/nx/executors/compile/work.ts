import { join } from 'node:path';
import { failure } from '../../../model/diagnostic';
import { libraryFileName } from '../../../model/names';
import { compileWithArchive, type CompileOptions } from '../../../toolchain/compiler/compile';
import { readBytes } from '../../../toolchain/system/files';
import { chosenCompiler, isNative } from '../../../toolchain/system/host';
import { loadSourceToCompile, skipNote } from '../../../toolchain/modules';
import { platformFor } from '../../../toolchain/system/platform';
import { runChecked } from '../../../toolchain/system/run';
import { batchExecutor } from '../../batch';
import { nodeProbeInput, probeInput } from '../../inference/inputs';
import type { KernelModule } from '../../layout';
import { checkingOptions } from '../../options';
import { SHELL_PROBE } from '../../probe/request';
import { summary, updateModules, type Made } from '../../reuse';
import { executor, type Task } from '../../task';
import schema from './schema.json';

async function compile(given: CompileOptions, task: Task): Promise<void> {
  const hasSources = task.modules.some(({ kind }) => kind === 'source');
  if (hasSources) checkCpuIsHashed(given, task);
  const options = { ...given, compiler: chosenCompiler(given.compiler, task.workspaceRoot) };
  const tools = hasSources && process.platform === 'linux' ? await toolsFor(options) : [];
  const made = await updateModules(task, {
    stage: 'compile',
    inputs: () => [options, tools],
    make: (module) => binariesOf(module, task, options),
  });
  task.log(summary('Built', made, task));
}

/** The facts that the task's own key has. */
function toolsFor({ compiler = '', targetTriple }: CompileOptions): Promise<string[]> {
  const { crossTriple, cc } = platformFor(targetTriple);
  const requests = [['compiler', compiler], crossTriple ? ['cross', cc] : ['cpu']];
  return Promise.all(
    requests.map((each) => runChecked('look at the tools', 'sh', [SHELL_PROBE, ...each])),
  );
}

/** The library, and for a source its archive, which any later task may ask for. */
async function binariesOf(
  module: KernelModule,
  { projectRoot }: Task,
  options: CompileOptions,
): Promise<Made> {
  if (module.kind === 'source') {
    const reading = loadSourceToCompile(join(projectRoot, module.path), options);
    const note = skipNote(reading);
    return { files: await compileWithArchive(reading, options), messages: note ? [note] : [] };
  }
  const hint = `put the library that \`${module.path}\` names beside it`;
  const content = readBytes(join(projectRoot, module.library), hint);
  const files = [{ path: libraryFileName(module.name), content, executable: true }];
  return { files, messages: [] };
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
  // A workspace that lists the inputs itself may ask through Node.
  const ways = [probeInput, nodeProbeInput].map((way) =>
    JSON.stringify(way(task.workspaceRoot, ['cpu'])),
  );
  if (inputs.some((each) => ways.includes(JSON.stringify(each)))) return;
  const [needed = ''] = ways;
  throw failure("a `native` build would be cached without this machine's CPU in its key", {
    hint: `declare \`cpu\` in the target's options or a configuration, or add the input ${needed}`,
  });
}

const work = checkingOptions(schema, compile);

export const single = executor(work);
export const batch = batchExecutor(work);
