// The project's own Python code, which goes in one package with its bindings.
import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { EaError, PLATFORMS, quote, type Diagnostic } from '@ea/core';
import { readFolder, shown, type OutputFile } from '@ea/core/toolchain';
import { SHARED_MODULE } from './generate/module';
import { importName } from './generate/names';
import { extensionFileName } from './generate/native/layout';
import { packageFolder } from './generate/package';
import { OWN_CODE_FOLDER } from './layout';

const LEFT_OUT = /(^|\/)(\.|__pycache__\/)|\.ea(\.json)?$/;

export function topOf(name: string): string {
  return name.replace(/\..*/, '');
}

/** What is in `src/<top>` of a package `<top>` or `<top>.<more>`, by its path from `src`. */
export function ownCode(
  projectRoot: string,
  name: string,
  modules: readonly string[],
): OutputFile[] {
  const folder = join(projectRoot, OWN_CODE_FOLDER, topOf(name));
  if (!existsSync(folder)) return [];
  // Left by a build by hand, these would be loaded in place of the new ones.
  const built = modules.flatMap((each) => [
    ...PLATFORMS.flatMap(({ name: platform, files: { prefix, library, archive } }) => [
      prefix + each + library,
      prefix + each + archive,
      extensionFileName(each, platform),
    ]),
  ]);
  return readFolder(folder)
    .filter(({ path }) => !LEFT_OUT.test(path) && !built.includes(basename(path)))
    .map((file) => ({ ...file, path: `${topOf(name)}/${file.path}` }));
}

/** Refuses what Python would import in place of a binding, or of a package on the way to one. */
export function checkOwnCode(
  projectRoot: string,
  name: string,
  modules: readonly string[],
  own: readonly OutputFile[],
): void {
  const folder = packageFolder(name);
  const generated = new Set(
    [SHARED_MODULE, ...modules.map(importName)].map((each) => `${folder}/${each}`),
  );
  const faults = own.flatMap(({ path }): Diagnostic[] => {
    const [, stem = '', ending] =
      /^([^.]+?)(\/__init__\.py|\.py|(?:\.[\w-]+)?\.(?:so|pyd))$/.exec(path) ?? [];
    const hidesPackage = ending !== '/__init__.py' && `${folder}/`.startsWith(`${stem}/`);
    if (!generated.has(stem) && !hidesPackage) return [];
    const message = `${quote(stem.replaceAll('/', '.'))} is also the name of what \`bind-python\` generates`;
    const file = shown(join(projectRoot, OWN_CODE_FOLDER, path));
    return [{ severity: 'error', file, message, hint: 'rename one of the two' }];
  });
  const flat = join(projectRoot, topOf(name));
  if (existsSync(join(flat, '__init__.py'))) {
    faults.push({
      severity: 'error',
      file: shown(flat),
      message: "this would be imported in place of the bindings' package",
      hint: `move it to \`${OWN_CODE_FOLDER}/${topOf(name)}\`, where it becomes part of that package`,
    });
  }
  if (faults.length > 0) throw new EaError(faults);
}
