import type { ExecutorContext } from '@nx/devkit';
import { filesIn, workIn } from '../toolchain/testing';
import { createNodes } from './plugin';

/** A workspace with these files, and the context that Nx would give an executor of `a` in it. */
export async function contextFor(
  files: Record<string, string>,
  targetName = 'compile',
): Promise<Partial<ExecutorContext>> {
  const root = workIn(files);
  const nxJsonConfiguration = {};
  const matched = filesIn('.').filter((path) => /\.(ea|json)$/.test(path));
  const nodes = await createNodes[1](matched, {}, { workspaceRoot: root, nxJsonConfiguration });
  const projects = Object.fromEntries(
    nodes.flatMap(([, node]) =>
      Object.entries(node.projects ?? {}).map(
        ([root, project]) => [project.name ?? root, { ...project, root }] as const,
      ),
    ),
  );
  const projectsConfigurations = { version: 2, projects };
  return { root, projectName: 'a', targetName, nxJsonConfiguration, projectsConfigurations };
}
