// What the targets that compile share.
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { isNative } from '../../../model/cpus';
import { failure } from '../../../model/diagnostic';
import { forAll } from '../../../model/for-all';
import { anticipate, type CompileOptions } from '../../../toolchain/compiler/compile';
import { readSourceFile } from '../../../toolchain/modules';
import { digest } from '../../../toolchain/system/digest';
import { shown } from '../../../toolchain/system/files';
import { chosenCompiler } from '../../../toolchain/system/host';
import { requireLinux } from '../../../toolchain/system/linux';
import { chosenPlatform, isHost } from '../../../toolchain/system/platform';
import { run } from '../../../toolchain/system/run';
import { nodeProbeInput, probeInput, type ProbeRequest } from '../../inference/inputs';
import { hasOwnTools } from '../../inference/platform-targets';
import type { KernelModule } from '../../layout';
import { SHELL_PROBE } from '../../probe/request';
import { updateLibraries, type Compiled } from '../../reuse';
import type { Task } from '../../task';

/** Brings the task's libraries up to date, with `make` for each module that is not. */
export async function compileModules<Options extends CompileOptions>(
  given: Options,
  task: Task,
  make: (module: KernelModule, options: Options) => Promise<Compiled> | Compiled,
): Promise<void> {
  const options = { ...given, compiler: chosenCompiler(given.compiler, task.workspaceRoot) };
  if (task.modules.some(({ kind }) => kind === 'source')) {
    if (given.platform)
      requireLinux(`no cache has these kernels for ${given.platform}: compiling them`);
    checkKey(given, task);
    await checkIncludes(task);
    anticipate(options);
  }
  const made = await updateLibraries(task, settingsOf(options), async (module) =>
    make(module, options),
  );
  task.log(summary(made, task));
}

/** A library that was made from a file outside the workspace must not reach the cache. */
async function checkIncludes({ modules, projectRoot, workspaceRoot }: Task): Promise<void> {
  const sources = modules.filter(({ kind }) => kind === 'source');
  await forAll(sources, ({ path }) => readSourceFile(join(projectRoot, path), workspaceRoot));
}

function isForThisCpu(options: CompileOptions): boolean {
  return !options.platform && isNative(options.cpu) && isHost(chosenPlatform(options));
}

/** The options, and the facts that the task's own key has. Where there is no shell, nothing compiles. */
async function settingsOf(options: CompileOptions): Promise<string> {
  const requests = [
    ['compiler', options.compiler ?? ''],
    ...(isForThisCpu(options) ? [['cpu']] : []),
  ];
  const facts = await Promise.all(
    requests.map((each) => run('sh', [SHELL_PROBE, ...each]).catch(() => randomUUID())),
  );
  return digest(JSON.stringify([options, facts]));
}

/** What is cached under a key that omits a fact could be restored where that fact is another. */
function checkKey(options: CompileOptions, task: Task): void {
  if (!task.target.cache) return;
  if (isForThisCpu(options) && !hashes(task, ['cpu'])) {
    const needed = JSON.stringify(probeInput(task.workspaceRoot, ['cpu']));
    throw failure("a `native` build would be cached without this machine's CPU in its key", {
      hint: `declare \`cpu\` in the target's options or a configuration, or add the input ${needed}`,
    });
  }
  if (options.platform && !options.compiler && hasOwnTools() && !hashes(task, ['compiler', ''])) {
    throw failure('this would be cached without the files of EA_COMPILER and EA_ZIG in its key', {
      hint: 'run `npx nx reset`, as the daemon has not seen those variables',
    });
  }
}

function hashes(
  { context, projectName, target, workspaceRoot }: Task,
  request: ProbeRequest,
): boolean {
  const named = {
    ...context.nxJsonConfiguration.namedInputs,
    ...context.projectsConfigurations.projects[projectName]?.namedInputs,
  };
  const inputs = (target.inputs ?? []).flatMap((each) =>
    typeof each === 'string' ? (named[each] ?? []) : [each],
  );
  // A workspace that lists the inputs itself may ask through Node.
  const ways = [probeInput, nodeProbeInput].map((way) =>
    JSON.stringify(way(workspaceRoot, request)),
  );
  return inputs.some((each) => ways.includes(JSON.stringify(each)));
}

/** As in "Built libk.so in k/dist/lib; 5 other modules were up to date". */
function summary(made: readonly Compiled[], { modules, libraries }: Task): string {
  if (made.length === 0) return `${shown(libraries)} is up to date`;
  const done = `Built ${made.map(({ files }) => files[0]?.path).join(', ')} in ${shown(libraries)}`;
  const others = modules.length - made.length;
  if (others === 0) return done;
  return `${done}; ${others === 1 ? '1 other module was' : `${others} other modules were`} up to date`;
}
