// A later `dependsOn` replaces the one with which `build` and `test` reach our targets, with no word.
import { join } from 'node:path';
import type { ExecutorContext, TargetConfiguration } from '@nx/devkit';
import { quote, type Diagnostic } from '../../../model/diagnostic';
import { at, readJson } from '../../../toolchain/system/json';
import { coreOptions } from '../../inference/core-targets';
import { matchesGlob } from '../../inference/declared';

/** What the project's `build` and `test` should run, and do not. */
export function lostTasks(context: ExecutorContext): Diagnostic[] {
  const project = context.projectsConfigurations.projects[context.projectName ?? ''];
  const { root = '.', targets = {} } = project ?? {};
  const { buildTargetName, testTargetName } = coreOptions(context);
  const own = (name: string): unknown =>
    at(readJson(join(context.root, root, 'project.json')), 'targets', name, 'dependsOn') ??
    at(readJson(join(context.root, root, 'package.json')), 'nx', 'targets', name, 'dependsOn');

  return Object.entries({ bind: buildTargetName, test: testTargetName }).flatMap(
    ([stage, name]) => {
      if (!name) return [];
      const reached = reachedFrom(name, targets);
      const lost = Object.entries(targets)
        .filter(([, each]) => each.metadata?.technologies?.includes('ea'))
        .filter(([part, each]) => each.executor?.endsWith(`:${stage}`) && !reached.has(part))
        .map(([part]) => quote(part));
      if (lost.length === 0) return [];
      return {
        // The project's own list may leave a test out on purpose. One from elsewhere knows nothing of it.
        severity: stage === 'test' && !own(name) ? 'error' : 'warning',
        message: `${quote(`${context.projectName ?? ''}:${name}`)} does not run ${lost.join(' or ')}`,
        hint: `add \`"..."\` to its \`dependsOn\` in project.json or \`targetDefaults\`, or name them there`,
        see: 'targets.md#build-test-and-lint',
      };
    },
  );
}

function reachedFrom(start: string, targets: Record<string, TargetConfiguration>): Set<string> {
  const reached = new Set([start]);
  for (const name of reached) {
    for (const each of targets[name]?.dependsOn ?? []) {
      const isOwn = typeof each === 'string' || !(each.projects ?? each.dependencies);
      const glob = typeof each === 'string' ? each : each.target;
      for (const other of Object.keys(targets))
        if (isOwn && matchesGlob(other, glob)) reached.add(other);
    }
  }
  return reached;
}
