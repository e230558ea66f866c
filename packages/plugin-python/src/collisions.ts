// Projects whose bindings cannot be on one path, or their wheels in one environment.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { quote, type Diagnostic } from '@ea/core';
import { modulesOf, type Project } from '@ea/core/nx';
import { importName } from './generate/names';
import { packageFolder } from './generate/package';
import { OWN_CODE_FOLDER } from './layout';
import { bindTarget, declaredPackage } from './packages';

/** A warning for each of `others` that claims a name which `project` claims too. */
export function collisions(
  workspaceRoot: string,
  project: Project,
  others: readonly Project[],
  outcome: string,
): Diagnostic[] {
  const own = claimsOf(workspaceRoot, project);
  return others.flatMap((other): Diagnostic[] => {
    if (other.root === project.root) return [];
    const shared = claimsOf(workspaceRoot, other).flatMap((theirs) =>
      own.flatMap((ours) => (holds(ours, theirs) ? ours : holds(theirs, ours) ? theirs : [])),
    );
    if (shared.length === 0) return [];
    return [
      {
        severity: 'warning',
        message: `the projects ${quote(project.name)} and ${quote(other.name)} both give Python ${shared.map(quote).join(' and ')}, so ${outcome}`,
        hint: 'give each a package of its own, with the `package` option of `bind-python`',
      },
    ];
  });
}

/** Each two of these that collide, once. */
export function collisionsAmong(workspaceRoot: string, projects: readonly Project[]): Diagnostic[] {
  const sorted = projects.toSorted((one, other) => (one.name < other.name ? -1 : 1));
  return sorted.flatMap((project, index) =>
    collisions(workspaceRoot, project, sorted.slice(index + 1), 'only one can be imported'),
  );
}

/** Its modules, or its package, from the outermost level that is no namespace for others to share. */
function claimsOf(workspaceRoot: string, project: Project): string[] {
  if (!bindTarget(project.targets)) return [];
  const name = declaredPackage(project);
  if (name === undefined) return modulesOf(project).map((each) => importName(each.name));
  const source = join(workspaceRoot, project.root, OWN_CODE_FOLDER);
  const levels = name.split('.').map((_, index, parts) => parts.slice(0, index + 1).join('.'));
  return [
    levels.find((each) => existsSync(join(source, packageFolder(each), '__init__.py'))) ?? name,
  ];
}

function holds(outer: string, inner: string): boolean {
  return `${inner}.`.startsWith(`${outer}.`);
}
