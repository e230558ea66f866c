// The modules of one Python package, which share their support code.
import {
  failure,
  generatedNotice,
  moduleName,
  quote,
  render,
  separated,
  type Code,
  type Finding,
  type GeneratedFile,
  type Language,
  type Module,
} from '@ea/core';
import { posix } from 'node:path';
import { distributionName } from '../distribution';
import { FEATURES } from './features';
import { Globals } from './globals';
import { printBinding, SHARED_MODULE } from './module';
import { importName, moduleFileName } from './names';
import { ownerOf } from './standard-modules';
import { pythonSupport } from './support';
import { docstring, isReserved, LAYOUT } from './syntax';

/** The `package` option: a name such as `acme.image`, or `true` for one made from the project's. */
export type PackageOption = string | boolean | undefined;

export function packageName(option: PackageOption, project: string): string | undefined {
  if (option !== true) return option === false ? undefined : option;
  const name = moduleName(distributionName(project)).toLowerCase();
  if (name.startsWith('_')) return `kernels${name}`;
  return isReserved(name) || ownerOf(name) ? `${name}_kernels` : name;
}

export function packageFolder(name: string): string {
  return name.replaceAll('.', '/');
}

/** Bindings that are imported as `from <name> import <module>`. */
export function packageLanguage(name: string): Language {
  checkPackageName(name);
  const folder = packageFolder(name);
  return {
    name: 'python',
    features: FEATURES,
    generate: (module, options) => printBinding(module, options, folder),
    assemble: () => commonFiles().map((file) => ({ ...file, path: posix.join(folder, file.path) })),
    review,
  };
}

export function checkPackageName(name: string): void {
  const parts = name.split('.');
  const [top = ''] = parts;
  if (!/^[A-Za-z]\w*(\.[A-Za-z_]\w*)*$/.test(name) || parts.some(isReserved)) {
    throw failure(`${quote(name)} cannot be the name of a Python package`, {
      hint: 'start with a letter, and use letters, digits, `_` and dots, but no keyword: `acme.image_ops`',
    });
  }
  const owner = ownerOf(top);
  if (owner) {
    throw failure(`the package ${quote(top)} would shadow ${owner}, or be shadowed by it`, {
      hint: `choose another name, such as \`${top}_kernels\``,
    });
  }
}

function review({ name }: Module): Finding[] {
  if (importName(name) !== SHARED_MODULE) return [];
  const message = `${quote(moduleFileName(name))} is where a package keeps its support code`;
  return [{ severity: 'error', message, hint: 'rename the file' }];
}

/** All the helpers, used or not: a module that is reloaded may need more of them than it did. */
function commonFiles(): GeneratedFile[] {
  const support = pythonSupport();
  const globals = new Globals([], support);
  for (const { name } of support.helpers) globals.use(name);
  const { imports, helpers } = globals.preamble();
  const head = (doc: string): Code => [
    `# ${generatedNotice('@ea/plugin-python')}`,
    docstring([doc]),
  ];
  const top = separated([head('What the bindings of this package share.'), imports]);
  return [
    { path: '__init__.py', text: render(head('Bindings for Eä kernels.'), LAYOUT) },
    { path: `${SHARED_MODULE}.py`, text: render(separated([top, helpers], ['', '']), LAYOUT) },
    { path: 'py.typed', text: '' },
  ];
}
