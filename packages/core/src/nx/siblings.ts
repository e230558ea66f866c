// What a task may know of its project's other targets. Nx hashes all their options into its key.
import type { Task } from './task';

/**
 * The options of the target that has this executor. Its configuration is that in which it has run
 * before this task, and otherwise this task's own.
 */
export function optionsOf(task: Task, executor: string): Record<string, unknown> {
  const { context, projectName } = task;
  const targets = context.projectsConfigurations.projects[projectName]?.targets ?? {};
  const [name = '', target] =
    Object.entries(targets).find(([, each]) => each.executor === executor) ?? [];
  const before = task.target.dependsOn?.includes(name)
    ? Object.values(context.taskGraph?.tasks ?? {})
    : [];
  const run = before.find(
    (each) => each.target.project === projectName && each.target.target === name,
  );
  const [configured] = [
    run ? run.target.configuration : task.configuration,
    target?.defaultConfiguration,
  ].flatMap((each) => (target?.configurations?.[each ?? ''] as object | undefined) ?? []);
  return { ...(target?.options as object | undefined), ...configured };
}
