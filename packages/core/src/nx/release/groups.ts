import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { programFailure } from '../../toolchain/system/run';
import type { Task } from '../task';
import { runNx } from './from-workspace';

/**
 * Whether this project is in the release group that is being published. An npm package's task also
 * starts that of each project which it depends on, and hands it none of the command's options.
 */
export async function isBeingReleased({
  context,
  projectName,
  projectRoot,
}: Task): Promise<boolean> {
  const { tasks = {}, dependencies = {} } = context.taskGraph ?? {};
  // Before Nx 24, an edge is just the id.
  const edges: (string | { id: string })[] = Object.values(dependencies).flat();
  const needed = new Set(edges.map((edge) => (typeof edge === 'string' ? edge : edge.id)));
  const asked = Object.values(tasks).flatMap(({ id, target }) =>
    needed.has(id) ? [] : target.project,
  );
  if (asked.length === 0 || asked.includes(projectName)) return true;

  const { groups, projects } = context.nxJsonConfiguration.release ?? {};
  const lists = groups
    ? Object.values(groups).map((each) => each.projects)
    : projects && [projects];
  if (!lists) return existsSync(join(projectRoot, 'package.json'));
  for (const patterns of lists) {
    const args = ['show', 'projects', '--json', '--projects', ...[patterns].flat()];
    const result = await runNx(context.root, args);
    if (!result.ok) throw programFailure('`nx show projects`', result);
    const members = JSON.parse(result.stdout) as string[];
    if (members.includes(projectName)) return asked.every((name) => members.includes(name));
  }
  return false;
}
