// Which Python package a project's bindings are in.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { generatedNotice } from '@ea/core';
import type { Project } from '@ea/core/nx';
import { SHARED_MODULE } from './generate/module';
import { packageName, type PackageOption } from './generate/package';

/** As the project's configuration has it, whether or not anything is built. */
export function declaredPackage({ name, targets = {} }: Project): string | undefined {
  const bind = bindTarget(targets) ?? targets['bind-python'];
  const chosen: unknown = bind?.configurations?.[bind.defaultConfiguration ?? '']?.package;
  const option = chosen ?? (bind?.options as { package?: unknown } | undefined)?.package;
  const isValid = typeof option === 'string' || typeof option === 'boolean';
  return packageName(isValid ? (option satisfies PackageOption) : undefined, name);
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
