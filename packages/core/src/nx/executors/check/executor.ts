import { join } from 'node:path';
import type { ExecutorContext, PromiseExecutor } from '@nx/devkit';
import { failure, quote, type Remark } from '../../../model/diagnostic';
import { checkFiles, type CheckOptions } from '../../../toolchain/check';
import { FORMATS } from '../../../toolchain/formats';
import { chosenCompiler } from '../../../toolchain/system/host';
import { kernelsOf, modulesOf } from '../../layout';
import { optionsOf } from '../../siblings';
import { executor, reportingFaults, type Task } from '../../task';
import { lostTasks } from './wiring';

interface Options {
  readonly strict?: boolean;
  readonly format?: string;
}

const checkKernels = executor(async (options: Options, task: Task) => {
  const compiling: CheckOptions = optionsOf(task, '@ea/core:compile');
  const { strict } = { ...optionsOf(task, '@ea/core:emit-metadata'), ...options };
  const compiler = chosenCompiler(compiling.compiler, task.workspaceRoot);
  const files = [
    ...task.modules.map(({ path }) => join(task.projectRoot, path)),
    ...helpersOf(task.context),
  ];
  const remarks = await checkFiles(files, {
    ...compiling,
    compiler,
    strict,
    workspace: task.workspaceRoot,
  });
  report([...remarks, ...lostTasks(task.context)], files, options);
});

function helpersOf({ root, projectName = '', projectsConfigurations }: ExecutorContext): string[] {
  const project = projectsConfigurations.projects[projectName];
  if (!project) return [];
  return (kernelsOf(project)?.helpers ?? []).map((path) => join(root, project.root, path));
}

function report(
  remarks: readonly Remark[],
  files: readonly string[],
  { format = 'text' }: Options,
): void {
  const print = new Map(Object.entries(FORMATS)).get(format);
  if (!print)
    console.error(`note: there is no format ${quote(format)} for kernels, so this is text`);
  console.log((print ?? FORMATS.text)(remarks, files));
  if (remarks.some(({ severity }) => severity === 'error')) throw failure('the check has failed');
}

const check: PromiseExecutor<Options> = async (options, context) => {
  const project = context.projectsConfigurations.projects[context.projectName ?? ''];
  if (project && modulesOf(project).length > 0) return checkKernels(options, context);
  const work = async (): Promise<void> => {
    const files = helpersOf(context);
    const remarks = await checkFiles(files, { strict: options.strict, workspace: context.root });
    report([...remarks, ...lostTasks(context)], files, options);
  };
  return { success: await reportingFaults(console.log, work) };
};

export default check;
