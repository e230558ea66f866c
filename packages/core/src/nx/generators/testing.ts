import { createProjectGraphAsync, type ProjectGraph, type Tree } from '@nx/devkit';
import { createTreeWithEmptyWorkspace } from '@nx/devkit/testing';
import { vi } from 'vitest';
import { lastPart, moduleName } from '../../model/names';

/** A virtual workspace with these kernels, by project folder. The test must mock `@nx/devkit`. */
export function treeWith(projects: Readonly<Record<string, readonly string[]>>): Tree {
  const tree = createTreeWithEmptyWorkspace();
  const nodes = Object.entries(projects).map(([root, paths]) => {
    for (const path of paths) tree.write(`${root}/${path}`, '// Mine.');
    const modules = paths.map((path) => ({ kind: 'source', name: moduleName(path), path }));
    return [root, { name: lastPart(root), data: { root, metadata: { ea: { modules } } } }] as const;
  });
  const graph = { nodes: Object.fromEntries(nodes) } as unknown as ProjectGraph;
  vi.mocked(createProjectGraphAsync).mockResolvedValue(graph);
  return tree;
}
