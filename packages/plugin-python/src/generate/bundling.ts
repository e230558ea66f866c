import { indented, libraryNames, type Code, type ModulePlan } from '@ea/core';
import type { Globals } from './globals';
import { importName } from './names';
import { extensionName } from './native/layout';
import { isReserved } from './syntax';

/**
 * Imports that never run. A bundler takes along each `.so` file that it sees imported, and unlike
 * a hook this needs no setting up. A module that is not known to be in a package may yet be put in
 * one, as it is in a wheel.
 */
export function printBundling(plan: ModulePlan, inPackage: boolean, globals: Globals): Code {
  const library = /^([A-Za-z_]\w*)\.so$/.exec(libraryNames(plan.library).linux)?.[1];
  const isImportable = library && !isReserved(library) && library !== importName(plan.name);
  const names = [extensionName(plan.name), ...(isImportable ? [library] : [])].sort();
  const relative = `from . import ${names.join(', ')}`;
  const either = [
    'try:',
    indented(relative),
    `except ${globals.use('ImportError')}:`,
    indented(names.map((name) => `import ${name}`)),
  ];
  return [
    '# This never runs. It shows PyInstaller the binaries that lie beside this file.',
    `if ${globals.use('sys')}.platform == "bundler":`,
    indented(inPackage ? relative : either, '', `del ${names.join(', ')}`),
  ];
}
