// The files that make one npm package of a project's modules.
import {
  commaList,
  failure,
  generatedNotice,
  quote,
  render,
  separated,
  planFor,
  type Code,
  type GeneratedFile,
  type Module,
} from '@ea/core';
import { isBuiltin } from 'node:module';
import { FEATURES } from './features';
import { INDEX, PLUGIN, SUPPORT_FILE } from './layout';
import { MEMORY_FUNCTIONS, moduleScope, Names, type Scope } from './names';
import { printSharedSupport } from './support';
import { LAYOUT } from './syntax';

const PACKAGE_NAME = /^(@[a-z\d~-][a-z\d._~-]*\/)?[a-z\d~-][a-z\d._~-]*$/;

/** A name that npm takes, and that Node does not keep for a module of its own. */
export function packageName(project: string): string {
  const lower = project.toLowerCase();
  const name = PACKAGE_NAME.test(lower)
    ? lower
    : lower.replace(/[^a-z\d._-]+/g, '-').replace(/^[._-]+|-+$/g, '') || 'kernels';
  return isBuiltin(name) ? `${name}-kernels` : name;
}

export function checkPackageName(name: string): void {
  if (PACKAGE_NAME.test(name)) return;
  throw failure(`${quote(name)} cannot be the name of an npm package`, {
    hint: 'use small letters, digits and hyphens, with or without a scope such as `@acme/`',
  });
}

/** Each subpath of the package, and the stem of its files. */
export function entriesOf(modules: readonly Module[]): [subpath: string, stem: string][] {
  return [['.', INDEX], ...modules.map(({ name }): [string, string] => [`./${name}`, name])];
}

/** What both the workspace's package and the shipped one say. */
export function manifestOf(name: string, modules: readonly Module[]): Record<string, unknown> {
  const exports = entriesOf(modules).map(([subpath, stem]) => [
    subpath,
    { types: `./${stem}.d.mts`, default: `./${stem}.mjs` },
  ]);
  return {
    name,
    type: 'module',
    sideEffects: false,
    exports: { ...Object.fromEntries(exports), './package.json': './package.json' },
    // For a resolver that knows nothing of `exports`.
    main: `./${INDEX}.mjs`,
    types: `./${INDEX}.d.mts`,
    typesVersions: {
      '*': Object.fromEntries(modules.map((each) => [each.name, [`./${each.name}.d.mts`]])),
    },
  };
}

export function printJson(value: unknown): string {
  return `${JSON.stringify(value, undefined, 2)}\n`;
}

export function assemblePackage(name: string, modules: readonly Module[]): GeneratedFile[] {
  checkPackageName(name);
  const notice = generatedNotice(PLUGIN);
  const index = render(separated([`// ${notice}`, printIndex(modules)]), LAYOUT);
  const manifest = { '//': notice, ...manifestOf(name, modules), version: '0.0.0', private: true };
  return [
    { path: 'package.json', text: printJson(manifest) },
    { path: `${INDEX}.mjs`, text: index },
    { path: `${INDEX}.d.mts`, text: index },
    { path: SUPPORT_FILE, text: render(separated([`// ${notice}`, printSharedSupport()]), LAYOUT) },
  ];
}

/** The names under which the package's root exports its modules. */
export function namespacesOf(modules: readonly Module[]): Scope {
  return moduleScope(modules.map(({ name }) => name));
}

function printIndex(modules: readonly Module[]): Code {
  const scope = namespacesOf(modules);
  const [first] = modules;
  if (!first) return 'export {};';
  const { own } = new Names(planFor(first, FEATURES));
  const shared = [...MEMORY_FUNCTIONS, 'backend' as const].map((key) => {
    const outer = scope.fresh(key === 'backend' ? 'BACKEND' : key);
    return outer === own[key] ? outer : `${own[key]} as ${outer}`;
  });
  return [
    modules.map(({ name }) => `export * as ${scope.of(name)} from './${name}.mjs';`),
    commaList('export { ', shared, ` } from './${first.name}.mjs';`),
  ];
}
