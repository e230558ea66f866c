import { join, resolve } from 'node:path';
import { fillTemplate, render, type GeneratedFile } from '@ea/core';
import { textAt } from '@ea/core/inference';
import { consumerGenerator, type Consumer, type ConsumerOptions } from '@ea/core/nx';
import {
  detectPackageManager,
  installPackagesTask,
  type GeneratorCallback,
  type TargetConfiguration,
  type Tree,
} from '@nx/devkit';
import { PLUGIN } from '../../generate/layout';
import { namespacesOf, packageName, printJson } from '../../generate/package';
import { readOwnFile } from '../../generate/support';
import { LAYOUT } from '../../generate/syntax';
import { linkPackage } from '../../links';
import { addVitest, joinWorkspaces, waitByDefault } from './workspace';

export interface JsConsumerOptions extends ConsumerOptions {
  readonly skipInstall?: boolean;
}

export default async function generator(
  tree: Tree,
  options: JsConsumerOptions,
): Promise<GeneratorCallback> {
  const manager = detectPackageManager(tree.root);
  let link = (): void => undefined;
  await consumerGenerator('js', [PLUGIN], (consumer) => {
    const { root, bindings } = consumer;
    const folder = join(tree.root, root);
    link = () => linkPackage(folder, bindingsName(consumer), resolve(folder, bindings));
    joinWorkspaces(tree, root, manager);
    addVitest(tree);
    // Only Linux can compile an addon, and WebAssembly does the same.
    waitByDefault(tree, bindTarget(consumer)?.[0] ?? 'bind-js');
    // To pnpm and Yarn, `file:` asks for a copy, which a kernel's edit would not reach.
    return files(consumer, ['pnpm', 'yarn'].includes(manager) ? 'link' : 'file');
  })(tree, options);
  return () => {
    if (!options.skipInstall) installPackagesTask(tree, true);
    link();
  };
}

/** There is none until the plugin is registered. */
function bindTarget({ kernels }: Consumer): [string, TargetConfiguration] | undefined {
  const targets = Object.entries(kernels.targets ?? {});
  return targets.find(([, { executor }]) => executor === `${PLUGIN}:bind`);
}

function bindingsName(consumer: Consumer): string {
  const [, bind] = bindTarget(consumer) ?? [];
  return textAt(bind?.options, 'package') ?? packageName(consumer.kernels.name);
}

function files(consumer: Consumer, protocol: string): GeneratedFile[] {
  const { name, bindings, modules, starter } = consumer;
  const [own, kernels] = [packageName(name), bindingsName(consumer)];
  const manifest = {
    name: own === kernels ? `${own}-app` : own,
    version: '0.1.0',
    private: true,
    type: 'module',
    dependencies: { [kernels]: `${protocol}:${bindings}` },
  };
  const compilerOptions = {
    ...{ target: 'es2023', module: 'preserve', moduleResolution: 'bundler' },
    ...{ strict: true, noEmit: true, skipLibCheck: true },
  };
  const scope = namespacesOf(modules);
  const values = {
    PACKAGE: kernels,
    MODULE: `${kernels}/${starter?.name ?? ''}`,
    CHECKS: modules.map(
      (each) => `expect(['native', 'wasm']).toContain(kernels.${scope.of(each.name)}.BACKEND);`,
    ),
  };
  const source = (file: string): GeneratedFile => {
    const template = readOwnFile(`templates/starter/${file}.template`);
    return { path: `src/${file}`, text: render(fillTemplate(template, values, LAYOUT), LAYOUT) };
  };
  return [
    { path: '.gitignore', text: 'node_modules/\n' },
    { path: 'package.json', text: printJson(manifest) },
    { path: 'tsconfig.json', text: printJson({ compilerOptions, include: ['src'] }) },
    source('bindings.test.ts'),
    ...(starter
      ? [source('index.ts'), source('index.test.ts')]
      : [{ path: 'src/index.ts', text: `export * from '${kernels}';\n` }]),
  ];
}
