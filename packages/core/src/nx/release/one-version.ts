import type { ProjectConfiguration } from '@nx/devkit';
import { failure, quote } from '../../model/diagnostic';
import { targetsOf } from './from-workspace';

/** Throws if a package would keep a version of its own, whatever is released. */
export function checkHasOneVersion(name: string, project: ProjectConfiguration): void {
  const fixed = targetsOf(project, 'package').find(({ options }) => options.version !== undefined);
  if (!fixed) return;
  throw failure(`${quote(`${name}:${fixed.name}`)} sets \`version\`, which no release can change`, {
    hint: 'remove that option',
    see: 'releasing.md#the-version',
  });
}
