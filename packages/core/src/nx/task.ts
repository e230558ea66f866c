import { join } from 'node:path';
import type { ExecutorContext, PromiseExecutor, TargetConfiguration } from '@nx/devkit';
import { EaError, failure, formatDiagnostic, quote, type Diagnostic } from '../model/diagnostic';
import { checkModuleNames } from '../toolchain/many';
import { CORE_PLUGIN, LIBRARY_FOLDER, modulesOf, type KernelModule } from './layout';
import { recordOutputs } from './leftovers';

/** One run of a target on a kernel project. Its folders are absolute. */
export interface Task {
  readonly workspaceRoot: string;
  readonly projectName: string;
  readonly projectRoot: string;
  /** Holds `lib<name>.so` and `<name>.ea.json` for each module. */
  readonly libraries: string;
  readonly modules: readonly KernelModule[];
  readonly target: TargetConfiguration;
  /** That of the target which is run, if any. */
  readonly configuration?: string;
  readonly context: ExecutorContext;
  /** Writes to this task's own output, also in a batch. */
  readonly log: (message: string | Diagnostic) => void;
}

/** An executor's work. It fails by throwing an EaError, which is shown without a stack trace. */
export type Work<Options> = (options: Options, task: Task) => Promise<void>;

/** For an executor's `implementation`. */
export function executor<Options>(work: Work<Options>): PromiseExecutor<Options> {
  return async (options, context) => {
    const target = {
      project: context.projectName ?? '',
      target: context.targetName ?? '',
      configuration: context.configurationName,
    };
    return { success: await attempt(work, options, target, context, console.log) };
  };
}

/** Does one task's work, and says whether it succeeded. It never throws. */
export function attempt<Options>(
  work: Work<Options>,
  options: Options,
  names: { readonly project: string; readonly target: string; readonly configuration?: string },
  context: ExecutorContext,
  print: (line: string) => void,
): Promise<boolean> {
  return reportingFaults(print, async () => {
    const project = context.projectsConfigurations.projects[names.project];
    const modules = project ? modulesOf(project) : [];
    if (!project || modules.length === 0) {
      throw failure(
        `the project ${quote(names.project)} has no .ea or .ea.json file with an export`,
        {
          hint: `if it has, see that nx.json lists \`${CORE_PLUGIN}\` and does not exclude it`,
        },
      );
    }
    const projectRoot = join(context.root, project.root);
    checkModuleNames(modules.map(({ path }) => join(projectRoot, path)));
    await work(options, {
      workspaceRoot: context.root,
      projectName: names.project,
      projectRoot,
      libraries: join(projectRoot, LIBRARY_FOLDER),
      modules,
      target: project.targets?.[names.target] ?? {},
      configuration: names.configuration,
      context,
      log: (message) => print(typeof message === 'string' ? message : formatDiagnostic(message)),
    });
    recordOutputs(context.root, project, names.target);
  });
}

/** Says whether `work` succeeded, and prints why not. */
export async function reportingFaults(
  print: (line: string) => void,
  work: () => Promise<void>,
): Promise<boolean> {
  try {
    await work();
    return true;
  } catch (error) {
    // Even a bug fails only its own task, not the rest of a batch.
    print(error instanceof EaError ? error.message : String((error as Error).stack ?? error));
    return false;
  }
}
