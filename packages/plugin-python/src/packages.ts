// Which Python package a project's bindings are in.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { generatedNotice } from '@ea/core';
import { at } from '@ea/core/inference';
import type { Project } from '@ea/core/nx';
import { SHARED_MODULE } from './generate/module';
import { packageName } from './generate/package';

/** As the project's configuration has it, whether or not anything is built. */
export function declaredPackage({ name, targets = {} }: Project): string | undefined {
  const bind = bindTarget(targets) ?? targets['bind-python'];
  const option =
    at(bind, 'configurations', bind?.defaultConfiguration ?? '', 'package') ??
    at(bind, 'options', 'package');
  return packageName(typeof option === 'string' ? option : option === true, name);
}

type Targets = NonNullable<Project['targets']>;

export function bindTarget(targets: Targets = {}): Targets[string] | undefined {
  return Object.values(targets).find(({ executor }) => executor === '@ea/plugin-python:bind');
}

/** As `bind-python` has written it, which may have been under a configuration. */
export function boundPackage(bindings: string): string | undefined {
  const notice = `# ${generatedNotice('@ea/plugin-python')}`;
  const shared = readdirSync(bindings, { recursive: true, encoding: 'utf8' }).find(
    (path) =>
      posix.basename(path) === `${SHARED_MODULE}.py` &&
      readFileSync(join(bindings, path), 'utf8').startsWith(notice),
  );
  return shared && dirname(shared).replaceAll('/', '.');
}
