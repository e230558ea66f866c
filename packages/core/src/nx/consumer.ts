import { join } from 'node:path';
import type { ExecutorContext, PromiseExecutor } from '@nx/devkit';
import { failure, formatDiagnostic, quote, type Diagnostic } from '../model/diagnostic';
import { requireLinux } from '../toolchain/system/linux';
import type { Project } from './generate';
import { languageWork, searchFirst, type LanguageTask } from './language';
import {
  BUILD_FOLDER,
  consumptionOf,
  LIBRARY_FOLDER,
  modulesOf,
  outputFolder,
  stageOf,
  type Consumption,
} from './layout';
import { executor, reportingFaults } from './task';

/** The tests of one manifest that uses other projects' bindings. Its folders are absolute. */
export interface ConsumerTask extends Pick<LanguageTask, 'workspaceRoot' | 'buildFolder' | 'env'> {
  /** Holds the manifest. */
  readonly folder: string;
  /** The folders of the bindings that it uses. */
  readonly bindings: readonly string[];
  readonly log: (message: string) => void;
}

export interface TestWork<Options> {
  readonly kernels: (options: Options, task: LanguageTask) => Promise<void>;
  readonly consumer: (options: Options, task: ConsumerTask) => Promise<void>;
}

/** The `test` executor of a language that has consumers. Both kinds of project share its options. */
export function testExecutor<Options>(
  language: string,
  work: TestWork<Options>,
): PromiseExecutor<Options> {
  const testKernels = executor(languageWork(language, work.kernels));
  const testConsumer = async (
    options: Options,
    consumes: Consumption,
    root: string,
  ): Promise<void> => {
    requireLinux('running tests');
    for (const task of tasksOf(consumes, language, root)) await work.consumer(options, task);
  };
  return async (options, context) => {
    const project = context.projectsConfigurations.projects[context.projectName ?? ''];
    const consumes = project && consumptionOf(project, language);
    if (!consumes) return testKernels(options, context);
    const { missing = [], unknown = [] } = consumes;
    for (const path of missing) console.log(formatDiagnostic(noSuchBindings(path)));
    if (missing.length > 0) return { success: false };

    const { success } =
      modulesOf(project).length > 0
        ? await testKernels(options, context)
        : {
            success: await reportingFaults(console.log, () =>
              testConsumer(options, consumes, context.root),
            ),
          };
    // Another workspace may have installed it, so only a failure says that it is gone.
    for (const name of success ? [] : unknown) {
      console.log(`note: no project of this workspace has the module ${quote(name)}`);
    }
    return { success };
  };
}

function noSuchBindings(path: string): Diagnostic {
  return {
    severity: 'error',
    message: `this project uses ${quote(path)}, and no kernel project writes that`,
    hint: 'if its kernels have moved, correct the path in the manifest',
  };
}

/** The kernel projects whose bindings the task's project has or uses. */
export function projectsMeetingIn(
  { projectsConfigurations: { projects }, projectName = '' }: ExecutorContext,
  language: string,
): Project[] {
  const own = projects[projectName];
  const uses = (own && consumptionOf(own, language)?.uses) ?? [];
  const roots = [
    own?.root,
    ...uses.filter(({ output }) => output !== 'lib').map(({ root }) => root),
  ];
  return Object.entries(projects)
    .map(([name, project]) => ({ ...project, name }))
    .filter((project) => roots.includes(project.root) && modulesOf(project).length > 0);
}

function tasksOf(consumes: Consumption, language: string, workspaceRoot: string): ConsumerTask[] {
  const { folders, uses, ambiguous } = consumes;
  if (ambiguous.length > 0) {
    throw failure(`several projects have a module ${ambiguous.map(quote).join(' or ')}`, {
      hint: `name the one that you mean, by the path of its \`${outputFolder(language, 'bind')}\``,
    });
  }
  const bindings = uses
    .filter(({ output }) => output !== 'lib')
    .map(({ root, output }) =>
      join(workspaceRoot, root, outputFolder(stageOf(output).language, 'bind')),
    );
  // Bindings find their own libraries. Two projects' may share a name, so no search path has them.
  const libraries = uses
    .filter(({ output }) => output === 'lib')
    .map(({ root }) => join(workspaceRoot, root, LIBRARY_FOLDER));
  return folders.map((folder) => ({
    workspaceRoot,
    folder: join(workspaceRoot, folder),
    bindings: [...new Set(bindings)],
    buildFolder: join(workspaceRoot, folder, BUILD_FOLDER, language),
    env: { EA_LIBRARY_PATH: searchFirst('EA_LIBRARY_PATH', ...libraries) },
    log: console.log,
  }));
}
