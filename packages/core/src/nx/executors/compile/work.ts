import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import type { Reading } from '../../../model/build';
import { isNative } from '../../../model/cpus';
import { failure, isEaError } from '../../../model/diagnostic';
import { libraryFileName } from '../../../model/platform';
import { anticipate, compileThen, type CompileOptions } from '../../../toolchain/compiler/compile';
import { cpuNotes } from '../../../toolchain/cpu-notes';
import { libraryAndArchive } from '../../../toolchain/linker/link';
import { loadSourceToCompile, skipNote } from '../../../toolchain/modules';
import { notesSummary } from '../../../toolchain/notes';
import { digest } from '../../../toolchain/system/digest';
import { readBytes, shown } from '../../../toolchain/system/files';
import { chosenCompiler } from '../../../toolchain/system/host';
import { findPlatform, isHost, platformOfTriple } from '../../../toolchain/system/platform';
import { run, together } from '../../../toolchain/system/run';
import { batchExecutor } from '../../batch';
import { nodeProbeInput, probeInput } from '../../inference/inputs';
import type { KernelModule } from '../../layout';
import { checkingOptions } from '../../options';
import { SHELL_PROBE } from '../../probe/request';
import { updateLibraries, type Compiled, type Emitted } from '../../reuse';
import { executor, type Task } from '../../task';
import { asEmitted } from '../emit-metadata/read';
import schema from './schema.json';

async function compile(given: CompileOptions, task: Task): Promise<void> {
  const hasSources = task.modules.some(({ kind }) => kind === 'source');
  if (hasSources) checkCpuIsHashed(given, task);
  const options = { ...given, compiler: chosenCompiler(given.compiler, task.workspaceRoot) };
  if (hasSources) anticipate(options);
  const made = await updateLibraries(task, settingsOf(options), (module) =>
    binariesOf(module, task, options),
  );
  task.log(summary(made, task));
}

/** The options, and the facts that the task's own key has. Where there is no shell, nothing compiles. */
async function settingsOf(options: CompileOptions): Promise<string> {
  const { compiler = '', targetTriple } = options;
  const requests = [
    ['compiler', compiler],
    ...(isHost(findPlatform(targetTriple)) ? [['cpu']] : []),
  ];
  const facts = await Promise.all(
    requests.map((each) => run('sh', [SHELL_PROBE, ...each]).catch(() => randomUUID())),
  );
  return digest(JSON.stringify([options, facts]));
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
  return { files: [{ path: libraryFileName(module.name), content, executable: true }] };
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

/** As in "Built libk.so in k/dist/lib; 5 other modules were up to date". */
function summary(made: readonly Compiled[], { modules, libraries }: Task): string {
  if (made.length === 0) return `${shown(libraries)} is up to date`;
  const done = `Built ${made.map(({ files }) => files[0]?.path).join(', ')} in ${shown(libraries)}`;
  const others = modules.length - made.length;
  if (others === 0) return done;
  return `${done}; ${others === 1 ? '1 other module was' : `${others} other modules were`} up to date`;
}

/** Native code cached under a key that omits the CPU could be restored on one that cannot run it. */
function checkCpuIsHashed({ cpu, targetTriple }: CompileOptions, task: Task): void {
  if (!isNative(cpu) || !isHost(platformOfTriple(targetTriple)) || !task.target.cache) return;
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
